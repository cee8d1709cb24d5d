"""A hedge's value and position against the spot, and its risk against the trading dates."""

from __future__ import annotations

import math
import operator
import reprlib
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from matplotlib.ticker import NullLocator

from ... import _core
from ..._base.convert import Floats, Numbers, integer
from ..._claims.contracts import American, levels_of
from ..._show.canvas import GREY, label, legend, panels, pen
from ..setup import ByStep
from ..solution import Solution, warn_of_misses
from .exercise import exercise_boundary
from .notes import notes_in, positions_on_eves
from .summary import REGIME_SEEN

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_POINTS = 121
#: How far prices range: in deviations of the log price at maturity, and at most.
_DEVIATIONS, _WIDEST = 3.0, 1.2
#: How far beyond a barrier they range, as a multiple of its distance.
_MARGIN = 1.1
#: With more assets, all prices move together.
_MOST_ROWS = 3
_LEVEL_STYLES = {"barrier": ":", "coupon level": "-.", "call level": "--"}
_NAMES = ("optimal", "Black-Scholes")


class Curves(NamedTuple):
    """The optimal hedge, then Black-Scholes. NaN where the solve does not reach."""

    #: Of the prices that move, to their spots.
    ratios: Floats
    #: [hedge][point]
    values: Floats
    #: [hedge][point][asset]
    shares: Floats
    #: Whether Black-Scholes is known well enough to show the gap from it.
    exact: bool


def _barriers(hedge: Solution) -> list[float]:
    return sorted({level for levels in levels_of(hedge.payoff).values() for level in levels})


def curves(hedge: Solution, moved: list[int]) -> Curves:
    """At date 0 and from the optimal capital, as the prices of the `moved` assets vary."""
    variance = _core.covariance_to_maturity(hedge._core)[np.ix_(moved, moved)].mean()
    variance += sum(deviation**2 for _, deviation in hedge._setup.earnings)
    reach = min(_DEVIATIONS * np.sqrt(variance), _WIDEST)
    # A barrier stays in view, unless it is far.
    distances = [_MARGIN * abs(np.log(level / hedge.spot)) for level in _barriers(hedge)]
    reach = max([reach, *(distance for distance in distances if distance < 2 * reach)])
    if distances and any(notes_in(hedge.payoff)):  # which is flat or a line beyond its levels
        reach = min(reach, max(*distances, reach / _DEVIATIONS) + reach / _DEVIATIONS / 2)
    ratios = np.exp(reach * np.linspace(-1, 1, _POINTS))
    spots = np.tile(np.ravel(hedge.spot), (_POINTS, 1))
    spots[:, moved] *= ratios[:, None]
    hedge = hedge._costless() if hedge.cost else hedge
    values, shares = np.full((2, _POINTS), np.nan), np.full((2, *spots.shape), np.nan)
    values[1], shares[1], exact = _core.black_scholes_curve(hedge._core, spots)
    for i, spot in enumerate(spots):
        value, outside = hedge._core.value(0, spot, None)
        if not outside:
            values[0, i], shares[0, i] = value[0], hedge._core.position(0, spot, None, None)[0]
    return Curves(ratios, values, shares, exact)


def draw_pair(axes: Axes, spots: Floats, pair: Floats, title: str, x: str = "spot") -> None:
    """The optimal curve and that of Black-Scholes, with a dot at today's spot."""
    lines = axes.plot(spots, pair[0], marker="o", markevery=[_POINTS // 2], **pen(0))
    lines += axes.plot(spots, pair[1], "--", color=pen(1)["color"], zorder=4)
    label(axes, title, x)
    legend(axes, lines, _NAMES)


def draw_gap(axes: Axes, spots: Floats, pair: Floats) -> None:
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.plot(spots, pair[0] - pair[1], **pen(0))
    label(axes, x="spot", y="optimal less\nBlack-Scholes")


def draw_with_gaps(figure: Figure, columns: dict[str, tuple[Floats, Floats]]) -> None:
    """By title, the spots and a pair of curves, each pair above its difference."""
    grid = panels(figure, 4.8, 2, len(columns), sharex="col", height_ratios=[2.4, 1])
    for (above, below), (title, (spots, pair)) in zip(grid.T, columns.items(), strict=True):
        draw_pair(above, spots, pair, title, x="")
        draw_gap(below, spots, pair)


def draw_hedge(hedge: Solution, figure: Figure) -> None:
    assets = hedge.model.assets
    if assets > 1:
        (_draw_by_asset if assets <= _MOST_ROWS else _draw_together)(hedge, figure)
        return
    found = curves(hedge, [0])
    spots = hedge.spot * found.ratios
    columns = {"Value": (spots, found.values), "First position": (spots, found.shares[..., 0])}
    americans = sum(isinstance(term.payoff, American) for term in hedge.payoff._terms())
    note = None if americans == 1 else next(notes_in(hedge.payoff), None)
    eves = {} if note is None else positions_on_eves(hedge, note, spots)
    if found.exact and hedge.payoff._core.plain:
        draw_with_gaps(figure, columns)
    else:
        row = panels(figure, 3.8, 1, 2 + (americans == 1 or bool(eves)))[0]
        for axes, (title, column) in zip(row, columns.items(), strict=False):
            draw_pair(axes, *column, title)
    for axes in figure.axes[: 1 if hedge.cost else 2]:
        _draw_levels(axes, hedge, spots, list(_NAMES))
    if eves:
        for i, shares in enumerate(eves.values()):
            figure.axes[2].plot(spots, shares, **pen(2 + i))
        label(figure.axes[2], "Position on the eve of a date", "price")
        _draw_levels(figure.axes[2], hedge, spots, [f"date {eve}" for eve in eves])
    if hedge.cost:
        _draw_band(figure.axes[1], hedge, spots[np.isfinite(found.values[0])])
    if americans == 1:
        _draw_boundary(figure.axes[2], hedge)


def _draw_levels(
    axes: Axes, hedge: Solution, spots: Floats, names: list[str], more: dict[str, Any] | None = None
) -> None:
    """The barriers in view, and a legend for them and for the curves that have these `names`."""
    shown = dict(zip(names, axes.lines, strict=False))
    for name, levels in levels_of(hedge.payoff).items():
        for level in (level for level in levels if spots[0] < level < spots[-1]):
            shown[name] = axes.axvline(
                level, color=GREY, linestyle=_LEVEL_STYLES[name], linewidth=1
            )
    shown |= more or {}
    legend(axes, list(shown.values()), list(shown))


def _draw_band(axes: Axes, hedge: Solution, spots: Floats) -> None:
    (low, high), _ = hedge._core.band(0, spots, None, None)
    band = axes.fill_between(spots, low, high, color=pen(0)["color"], alpha=0.2, linewidth=0)
    _draw_levels(axes, hedge, spots, ["with no cost", _NAMES[1]], {"no-trade band": band})


def _draw_boundary(axes: Axes, hedge: Solution) -> None:
    boundary = exercise_boundary(hedge, None).dropna(axis=1, how="all")
    lines = [
        axes.plot(boundary[side], ".-", color=pen(2 + i)["color"])[0]
        for i, side in enumerate(boundary)
    ]
    lines.append(axes.axhline(hedge.spot, color=GREY, linestyle=":"))
    axes.set_xlim(0, hedge.steps)
    axes.locator_params("x", integer=True)
    stateful = hedge.model._states.exist
    label(axes, "Exercise boundary", "date" + ", at today's state" * stateful, "price")
    legend(axes, lines, [*(f"exercise {side}" for side in boundary), "spot"])


def _draw_by_asset(hedge: Solution, figure: Figure) -> None:
    assets = hedge.model.assets
    held = sorted(hedge._setup.tradable or range(assets))
    for asset, (left, right) in enumerate(panels(figure, 3.2 * assets, assets, 2)):
        found = curves(hedge, [asset])
        spots, x = hedge.spot[asset] * found.ratios, f"spot of asset {asset}"
        draw_pair(left, spots, found.values, f"Value, as asset {asset} moves alone", x)
        lines = []
        for other in held:
            lines += right.plot(spots, found.shares[0, :, other], **pen(2 + other))
        lines += right.plot(spots, found.shares[1][:, held], "k--", linewidth=0.8)[:1]
        label(right, "First positions", x)
        legend(right, lines, [*(f"in asset {other}" for other in held), _NAMES[1]])


def _draw_together(hedge: Solution, figure: Figure) -> None:
    assets = np.arange(hedge.model.assets)
    left, right = panels(figure, 3.8, 1, 2)[0]
    found = curves(hedge, assets.tolist())
    draw_pair(left, 100 * found.ratios, found.values, "Value", "all prices, in % of their spots")
    bars = [
        right.bar(assets + 0.4 * i - 0.2, shares, 0.4, color=pen(i)["color"])
        for i, shares in enumerate(found.shares[:, _POINTS // 2])
    ]
    right.set_xticks(assets[:: 1 + len(assets) // 16])
    right.margins(y=0.2)
    label(right, "First positions", "asset")
    legend(right, bars, _NAMES, ncols=2)


def rmse_by_steps(hedge: Solution, steps: Iterable[int] | None = None) -> dict[int, float]:
    """The RMSE of the same problem, solved with each number of trading dates."""
    if not hedge.payoff._core.plain:
        raise ValueError(
            "the payoff's dates are steps, so other numbers of steps would make it another "
            "contract: solve for each with dates to match"
        )
    if steps is None:
        steps = _default_steps(hedge)
    if not isinstance(steps, Iterable) or not (counts := list(steps)):
        raise TypeError(f"steps is {reprlib.repr(steps)}: give a list such as [1, 4, 12, 52]")
    counts = sorted({integer("an entry of steps", count) for count in counts})
    if not 1 <= counts[0] <= counts[-1] <= 10_000:
        raise ValueError(f"steps is {reprlib.repr(counts)}: give numbers from 1 to 10000")
    return {count: _with_steps(hedge, count).rmse for count in counts}


def _default_steps(hedge: Solution) -> list[int]:
    """About eight counts that the model allows, spread evenly on a logarithmic axis."""
    if hedge.model.period is None:
        finer = 4 if hedge.model.assets == 1 else 1
        allowed = np.arange(1, max(min(finer * hedge.steps, 256), hedge.steps, 4) + 1)
    else:
        moves = hedge.steps * _core.moves_per_step(hedge._core)
        allowed = np.array([n for n in range(1, min(moves, 10_000) + 1) if moves % n == 0])
    wanted = np.geomspace(1, allowed[-1], 8)
    nearest = allowed[np.abs(np.log(allowed / wanted[:, None])).argmin(axis=1)]
    apart = np.abs(np.log(nearest / hedge.steps)) > np.log(allowed[-1]) / 20
    return [hedge.steps, *nearest[apart].tolist()]


def _with_steps(hedge: Solution, steps: int) -> Solution:
    if steps == hedge.steps:
        return hedge
    setup = hedge._setup
    dividend = _resampled(setup.dividend, steps) if hedge.model.assets == 1 else setup.dividend
    other = hedge._again(
        steps=steps,
        rate=_resampled(setup.rate, steps),
        dividend=dividend,
        risk_aversion=hedge.risk_aversion,
        cash_dividends=_redated(setup.cash_dividends, setup.steps, steps, operator.add),
        earnings=_redated(setup.earnings, setup.steps, steps, math.hypot),
    )
    warn_of_misses([other])
    return other


def _resampled(rates: Numbers, steps: int) -> Numbers:
    """A rate for each of so many steps, which keeps the discount factor of every time."""
    if not isinstance(rates, tuple):
        return rates
    accrued = np.concatenate([[0], np.cumsum(rates)]) / len(rates)
    at_dates = np.interp(np.linspace(0, len(rates), steps + 1), range(len(rates) + 1), accrued)
    return tuple((np.diff(at_dates) * steps).tolist())


def _redated(amounts: ByStep, old: int, new: int, join: Callable[[float, float], float]) -> ByStep:
    """With `new` steps in place of `old`, each amount comes on the first date that is no sooner."""
    moved: dict[int, float] = {}
    for step, amount in amounts:
        date = -(-step * new // old)
        moved[date] = join(moved.get(date, 0.0), amount)
    return tuple(moved.items())


def draw_rmse_lines(axes: Axes, lines: dict[str, dict[int, float]], title: str) -> None:
    drawn = [
        axes.plot(list(line), list(line.values()), marker="o", markersize=4, **pen(i))[0]
        for i, line in enumerate(lines.values())
    ]
    counts = sorted({count for line in lines.values() for count in line})
    axes.set_xscale("log")
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xticks(counts, map(str, counts))
    axes.set_ylim(0, 1.08 * max(max(line.values()) for line in lines.values()) or 1)
    label(axes, title, "trading dates", "RMSE")
    if len(lines) > 1:
        legend(axes, drawn, list(lines))


def draw_rmse(hedge: Solution, line: dict[int, float], figure: Figure) -> None:
    axes = panels(figure, 3.4, 1, 1)[0, 0]
    seen = f" ({REGIME_SEEN})" if hedge.model._states.assume_seen else ""
    draw_rmse_lines(axes, {"optimal": line}, f"The risk that remains{seen}")
    if hedge.steps in line:
        (dot,) = axes.plot(hedge.steps, line[hedge.steps], "o", color=pen(1)["color"], zorder=4)
        legend(axes, [dot], ["this hedge"])
