"""`quadhedge fit`: a model's estimates, and its state today."""

from __future__ import annotations

import warnings
from argparse import ArgumentParser, Namespace

from .._fitting.fit import fit
from .._models.registry import changes_daily
from .._models.storage import save
from ._arguments import add_model, add_prices
from ._inputs import all_fit_options, model_of, prices_of, source_of
from ._output import Result

EXAMPLES = (
    "prices.csv",
    "prices.csv --model adaptive --implied vix.csv",
    "prices.csv --model ngarch --innovations t --save model.json",
)


def add_arguments(parser: ArgumentParser) -> None:
    group = add_model(parser, "auto")
    group.add_argument("--save", metavar="FILE.json", help="write the model, for --model")
    add_prices(parser)


def run(arguments: Namespace) -> Result:
    model = model_of(arguments)
    name, options = (model, {}) if isinstance(model, str) else model._refit()
    prices = prices_of(arguments)
    fitted = fit(prices, name, **options | all_fit_options(arguments))
    if arguments.save is not None:
        new = fitted.model if isinstance(model, str) else model._in_same_form(fitted.model)
        save(new, arguments.save)
        if changes_daily(fitted.name):
            warnings.warn(
                f"a saved {fitted.name} model keeps today's level of volatility and filters its "
                f"state as a plain {type(new).__name__}, so even today it gives another hedge: to "
                f"trade, give --model {fitted.name} each day",
                UserWarning,
                stacklevel=2,
            )
    data = {
        "model": fitted.name,
        "model_description": str(fitted.model),
        "returns": fitted.nobs,
        "period": fitted._history.period,
        **{
            field: getattr(fitted, field)
            for field in ("params", "std_errors", "loglik", "aic", "bic", "converged", "state")
        },
        "ranking": None
        if fitted.ranking is None
        else fitted.ranking.reset_index().to_dict("records"),
    }
    # The warnings go to standard error.
    lines = [line for line in str(fitted).splitlines() if not line.startswith("warning:")]

    def write_report(path: str, doubts: list[str]) -> None:
        from .._fitting.page import write_fit

        write_fit(fitted, source_of(arguments), doubts, path)

    return Result("\n".join(lines), data, write_report)
