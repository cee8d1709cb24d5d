"""`quadhedge paper`: the paper's tables and figures, beside the values that it prints."""

from __future__ import annotations

from argparse import Namespace
from importlib import import_module

from ._output import Result


def run(arguments: Namespace) -> Result:
    given = {name: getattr(arguments, name) for name in ("paths", "seed")}
    reproduce = import_module(".._report.paper", __package__).reproduce
    paper = reproduce(**{name: value for name, value in given.items() if value is not None})
    return Result(str(paper), paper.to_dict(), lambda path, _: paper.to_html(path))
