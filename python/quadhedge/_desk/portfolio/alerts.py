"""What a desk must know of a plan beside its figures: what is near, doubtful or assumed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._base.wording import argument, either
from ..._marketdata.days import as_day
from ..._marketdata.splits import jump_warnings
from ..._portfolio.history import FEWEST_RETURNS
from ..._portfolio.holdings import Holding, some
from ..._portfolio.plan import Plan
from ..._portfolio.underlyings import Underlying
from ..._portfolio.watch import likely_exercised, off_surface, spot_gap, unchanged
from ..._show.words import counted
from .deal_alerts import deal_alerts

#: In trading days.
_NEAR = 5
#: The share of the variance from which a spot's slips are named.
_NOTABLE = 0.1


class Alert(NamedTuple):
    kind: str
    underlying: str
    #: When it happens. For a doubt or an assumption, the date of the marks.
    date: np.datetime64
    message: str


def urgent(plan: Plan) -> list[Alert]:
    """Those that the reader must act on before using the orders."""
    return [*_limit(plan), *_splits(plan), *_unquoted_instruments(plan)]


def alert_table(plan: Plan) -> pd.DataFrame:
    found = urgent(plan)
    for name, underlying in plan.trader.scenarios.underlyings.items():
        if name in plan.orders.after:
            after = plan.after(name)
            first, which = after.contracts.distinct()
            units = np.bincount(which, after.units)
            contracts = after.contracts[first[units != 0]]
            net = Holding(name, contracts, units[units != 0] / contracts.multiplier)
            found += [*_exercise(net, underlying), *_expiries(net, underlying)]
            found += [*_earnings(name, underlying), *_dividends(name, underlying)]
            found += _basis(plan, name) or _spot(net, underlying, plan.orders.risk.rmse)
        if name in plan.held:
            found += _quotes(plan, plan.held[name], underlying)
    found += [Alert("deal", *alert) for deal in plan.deals for alert in deal_alerts(deal, _NEAR)]
    found += [*_multipliers(plan), *_links(plan)]
    table = pd.DataFrame(found, columns=list(Alert._fields))
    return table.assign(date=np.array([alert.date for alert in found], dtype="M8[ns]"))


def _is_near(underlying: Underlying, date: np.datetime64) -> bool:
    surface = underlying.surface
    return bool(date >= surface.day and surface.sessions.count(surface.day, date) <= _NEAR)


def _limit(plan: Plan) -> Iterator[Alert]:
    preferences, rmse = plan.trader.preferences, plan.orders.risk.rmse
    if preferences.risk_limit is not None and rmse > preferences.risk_limit:
        remedy = f"Allow more {'instruments' if preferences.legs is None else argument('legs')}"
        if plan.orders.risk._slip >= preferences.risk_limit**2:
            remedy = "Give spots of the same moment as the quotes, whose slips alone pass it"
        yield Alert(
            "limit",
            "",
            plan.day,
            f"the risk limit of {preferences.risk_limit:,.2f} cannot be reached: the nearest is "
            f"an rmse of {rmse:,.2f}, by these orders, which cost {plan.orders.cost:,.2f}. "
            f"{remedy}, or raise {argument('risk_limit')}",
        )


def _splits(plan: Plan) -> Iterator[Alert]:
    """Since the date of the positions if they have one, and at least since the last chain."""
    stated = as_day("the date of positions", plan.positions.attrs.get("date") or plan.day)
    for name in plan.held:
        days, spots = plan.trader.scenarios.underlyings[name].past.spots
        first = max(min(int(np.searchsorted(days, stated, "right")) - 1, len(days) - 2), 0)
        for row in range(first + 1, len(days)):
            place = f"between {days[row - 1]} and {days[row]}"
            if jump_warnings(spots[row - 1 : row + 1], name, str):
                yield Alert(
                    "split",
                    name,
                    days[row],
                    f"{name or 'the spot'} goes from {spots[row - 1]:g} to {spots[row]:g} {place}, "
                    "which looks like a split: if it is one, the positions must have the strikes "
                    "and quantities from after it",
                )


def _unquoted_instruments(plan: Plan) -> Iterator[Alert]:
    for name, one in (plan.listed or {}).items():
        if names := [one.unquoted.name(row) for row in range(len(one.unquoted))]:
            yield Alert(
                "instrument",
                name,
                plan.day,
                f"instruments has {name} options with no quote on {plan.day}, which cannot be "
                f"traded: {some(names)}",
            )


def _exercise(net: Holding, underlying: Underlying) -> Iterator[Alert]:
    surface = underlying.surface
    dates = likely_exercised(surface, net.contracts)
    for row in np.flatnonzero(~np.isnat(dates) & (net.quantity < 0)):
        if _is_near(underlying, dates[row]):
            why = "it has no time value left"
            if dates[row] > surface.day:
                why = f"the dividend of {dates[row]} is worth more than its time value"
            message = f"the sold {net.name(row)} is likely to be exercised early: {why}"
            yield Alert("exercise", net.underlying, dates[row], message)


def _expiries(net: Holding, underlying: Underlying) -> Iterator[Alert]:
    contracts = net.contracts
    for expiry in np.unique(contracts.expiry[contracts.sign != 0]):
        if _is_near(underlying, expiry):
            names = [net.name(row) for row in np.flatnonzero(contracts.expiry == expiry)]
            message = f"the expiry of {expiry} ends {counted(len(names), 'option')}: {some(names)}"
            if expiry == underlying.surface.day:
                message += (
                    ". That is today, so each is marked at its payoff. In the money, an American "
                    "is taken to deliver shares, and a European to pay cash"
                )
            yield Alert("expiry", net.underlying, expiry, message)


def _earnings(name: str, underlying: Underlying) -> Iterator[Alert]:
    outlook = underlying.outlook
    for news in outlook.news:
        if not _is_near(underlying, news.first):
            continue
        move = f"a move of {np.sqrt(news.variance):.1%}"
        if news.declared:
            size = f"the quotes imply {move}"
            size = size if news.implied else f"the quotes cannot size it, so {move} is assumed"
            message = f"{name} has earnings on {news.first}: {size}"
        else:
            when = f"from {news.first} to" if news.first < news.last else "on"
            message = (
                f"the term structure of {name} shows undeclared news, such as earnings, "
                f"{when} {news.last}, with {move}"
            )
            if news.first <= outlook.next_day:
                message += f". The risk gives it a chance of {outlook.chance:.0%} by the next date"
            message += f". Declare its date in {either('earnings=', '--events')} if you know it"
        yield Alert("earnings", name, news.first, message)


def _dividends(name: str, underlying: Underlying) -> Iterator[Alert]:
    events = underlying.surface.events
    for date, cash in zip(events.ex_days, events.cash, strict=True):
        if date > underlying.surface.day and _is_near(underlying, date):
            yield Alert("dividend", name, date, f"{name} goes ex-dividend on {date}, by {cash:g}")


def _basis(plan: Plan, name: str) -> list[Alert]:
    scenarios, risk = plan.trader.scenarios, plan.orders.risk
    if risk._slips[name] <= _NOTABLE * risk.rmse**2:
        return []
    message = (
        f"the stated spot{name and ' of '}{name}, at which shares are marked, has slipped against "
        f"the quotes by {np.sqrt(scenarios.underlyings[name].basis):.2g} a day. The risk allows "
        f"for that, and would otherwise be {risk._without_slip(name):,.0f}. To be rid of the "
        "slip, give spots of the same moment as the quotes, and declare any dividend"
    )
    return [Alert("spot", name, plan.day, message)]


def _spot(net: Holding, underlying: Underlying, rmse: float) -> Iterator[Alert]:
    surface = underlying.surface
    gap = spot_gap(surface)
    money = abs(gap * net.quantity[net.contracts.sign == 0].sum())
    if money > rmse:
        yield Alert(
            "spot",
            net.underlying,
            surface.day,
            f"the options of {net.underlying or 'the chain'} imply a spot {abs(gap):.3g} "
            f"{'above' if gap > 0 else 'below'} the stated one, at which shares are marked. That "
            f"is {money:,.0f} on the shares held, and the risk leaves it out: give a spot of the "
            "same moment as the quotes, and declare any dividend",
        )


def _quotes(plan: Plan, held: Holding, underlying: Underlying) -> Iterator[Alert]:
    name, surface, contracts = held.underlying, underlying.surface, held.contracts
    marks = plan.marks[name]
    fitted = off_surface(surface, contracts)
    same = unchanged(surface, underlying.past.chain, contracts, marks.delta)
    for row in contracts.distinct()[0]:
        line, mark = held.name(row), f"{round(marks.mark[row], 6):.4g}"
        if contracts.expiry[row] > plan.day and not marks.quoted[row]:
            lack = (
                "is missing from the chain"
                if contracts.quote[row] < 0
                else "has no two-sided quote"
            )
            message = f"{line} {lack}, so it is marked by the surface, at {mark}"
            yield Alert("missing quote", name, plan.day, message)
        elif np.isfinite(fitted[row]):
            message = (
                f"the quote of {line} looks stale or wrong: it is marked at its mid, {mark}, "
                f"where the other quotes imply {fitted[row]:.4g}"
            )
            yield Alert("stale quote", name, plan.day, message)
        elif same[row]:
            message = (
                f"the quote of {line} looks stale: its bid and ask are those of the last chain. "
                f"It is marked at its mid, {mark}"
            )
            yield Alert("stale quote", name, plan.day, message)


def _multipliers(plan: Plan) -> Iterator[Alert]:
    held = set(plan.positions.loc[plan.positions["type"] != "shares", "underlying"])
    for name, size in plan.positions.attrs.get("assumed", {}).items():
        if name not in held:
            continue
        message = (
            f"no multiplier is given for the options{name and ' on '}{name}: {size:g} is assumed"
        )
        yield Alert("multiplier", name, plan.day, message)


def _links(plan: Plan) -> Iterator[Alert]:
    links = plan.trader.scenarios.links
    first, second = np.triu_indices(len(links.underlyings), 1)
    few = links.counts[first, second] < FEWEST_RETURNS
    if few.any():
        pairs = [
            f"{links.correlation[i, j]:.2f} for {links.underlyings[i]} and {links.underlyings[j]}"
            for i, j in zip(first[few], second[few], strict=True)
        ]
        yield Alert(
            "correlation",
            "",
            plan.day,
            f"with under {FEWEST_RETURNS} past returns in common, the correlation is assumed: "
            f"{some(pairs)}. Give closes in {either('prices=', '--prices')} to estimate it",
        )
