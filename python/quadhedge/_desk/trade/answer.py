"""What the seller of one option does today, in numbers and in words."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from ..._base.wording import argument
from ..._claims.contracts import American
from ..._claims.dates import dates_in
from ..._claims.payoffs import DigitalCall, DigitalPut, Payoff
from ..._claims.words import in_words
from ..._hedging.analysis.exercise import exercise_remarks
from ..._hedging.analysis.implied import implied_volatility
from ..._hedging.hedge import Hedge
from ..._show.words import counted, fixed, significant
from ..levels import levels
from ..today import Life, Today

if TYPE_CHECKING:
    from ..frontier import Frontier

#: A wealth or a holding so many times the hedge's own is likelier that of a lot of options.
_LOT = 5
#: A payoff with more is named, and not spelt out.
_MOST_DATES = 12
#: Shares of the spot, and of a digital's payout. Past errors can leave the wealth this far off.
_DRIFTED, _DRIFTED_DIGITAL = 0.02, 0.5
#: Levels that look like percent, and the spots at which they could be prices all the same.
_LIKE_PERCENT, _NEAR_SPOTS = {"strike": (80, 120), "barrier": (50, 150)}, (20, 500)


Row = tuple[str, str, str]


class Mark(NamedTuple):
    """A deal's price in agreement with a chain."""

    price: float
    uncertainty: float

    def rows(self, decimals: int, running: bool) -> list[Row]:
        meaning = "its value today" if running else "what to charge"
        return [
            ("price", fixed(self.price, decimals), f"{meaning}, in agreement with the chain"),
            ("+/-", fixed(self.uncertainty, decimals), "how far a second model moves that"),
        ]


def _options(payoff: Payoff) -> Iterator[Payoff]:
    """The calls, puts, digitals and lookbacks that it is made of."""
    for _, part, _ in payoff._terms():
        yield from _options(part.payoff) if hasattr(part, "payoff") else [part]


@dataclass(frozen=True, eq=False)
class Trade:
    today: Today
    hedge: Hedge
    #: As it was first sold. The hedge's payoff is what is left of it.
    sold: Payoff
    life: Life
    holding: float | None
    #: A fitted model's name, or a saved one's file.
    model_name: str
    #: What its past has done to a contract that is already running.
    past: Sequence[str] = ()
    #: It takes the place of the model's price.
    mark: Mark | None = None

    @property
    def _under_way(self) -> bool:
        return self.hedge._setup.capital is not None

    @property
    def _digital(self) -> bool:
        return all(isinstance(option, DigitalCall | DigitalPut) for option in _options(self.sold))

    @cached_property
    def frontier(self) -> Frontier | None:
        if not self.hedge.cost:
            return None
        from ..frontier import cost_frontier

        return cost_frontier(self.hedge)

    @cached_property
    def figures(self) -> dict[str, Any]:
        hedge, today = self.hedge, self.today
        holding = hedge._setup.holding if hedge.cost else self.holding
        trade = None if holding is None else hedge.shares - holding
        american = len(hedge.payoff._terms()) == 1 and hedge.payoff._has(American)
        wealth = self.mark.price if self.mark and not self._under_way else hedge.capital
        marked = {}
        if self.mark:
            price = self.mark.price + hedge.expected_cost
            wealth += hedge.expected_cost * (not self._under_way)
            marked = {**self.mark._asdict(), "price": price, "model_price": hedge.price}
        return {
            "price": hedge.price,
            "implied_volatility": None if self.mark else implied_volatility(hedge),
            "shares": hedge.shares,
            "rmse": hedge.rmse,
            "wealth": wealth,
            "cash": wealth - (hedge.shares + hedge.cost * abs(trade or 0)) * hedge.spot,
            "holding": holding,
            "trade": trade,
            "cost": hedge.cost,
            "risk_aversion": hedge.risk_aversion,
            "expected_cost": hedge.expected_cost,
            "band": hedge.band(0, hedge.spot, hedge.capital) if hedge.cost else None,
            "frontier": self.frontier and self.frontier.records(),
            "exercise_today": hedge.exercise_today if american else None,
            "spot": hedge.spot,
            "date": today.date,
            "payoff": str(hedge.payoff),
            "days": self.life.days,
            "expiry": self.life.expiry,
            "steps": hedge.steps,
            "maturity": hedge.maturity,
            "rate": float(today.outlook.rate_until(hedge.steps)),
            "dividend": float(today.outlook.yield_until(hedge.steps)),
            "events": ". ".join(today.events) or None,
            "model": self.model_name,
            "model_description": str(today.model),
            "state": today.state,
            "returns": len(today.history.prices) - 1,
            **marked,
        }

    def mistakes(self) -> Iterator[str]:
        """Inputs that are valid, but far more often in the wrong unit than meant."""
        hedge = self.hedge
        for name, level in levels(self.sold):
            # A note's initial price comes in a deal, which has checked it.
            low, high = _LIKE_PERCENT.get(name, (0, 0))
            if low <= level <= high and not _NEAR_SPOTS[0] <= hedge.spot <= _NEAR_SPOTS[1]:
                yield (
                    f"the {name} is {level:g} and the spot {hedge.spot:.7g}: here a {name} is a "
                    "price, and only backtest takes it in percent of the spot"
                )
        per_option = "per option sold, on one share, so divide a whole position's by its size"
        drifted = _DRIFTED_DIGITAL if self._digital else _DRIFTED * hedge.spot
        if abs(hedge.capital - hedge.price) > max(_LOT * abs(hedge.price), drifted):
            yield (
                f"{argument('wealth')} is {hedge.capital:g} and the price {hedge.price:.3g}: "
                f"wealth is {per_option}"
            )
        if abs(self.holding or 0) > _LOT * max(abs(hedge.shares), 1):
            yield (
                f"{argument('holding')} is {self.holding:g} and the hedge holds "
                f"{hedge.shares:.3g}: the holding is {per_option}"
            )

    def setting(self) -> list[str]:
        data, until = self.figures, f" until {self.life.expiry}" if self.life.expiry else ""
        basis = self.today.basis or f"on {data['returns']:,} returns"
        sold = in_words(self.sold) if len(dates_in(self.sold)) > _MOST_DATES else self.sold
        return [
            f"{sold} with {self.life.words} to run{until}, at a spot of "
            f"{data['spot']:.7g}{' on ' + data['date'] if data['date'] else ''}",
            f"Rate {data['rate']:.4g}, dividend yield {data['dividend']:.4g}, "
            f"{counted(data['steps'], 'trading date')}",
            *self.today.events,
            f"Model {data['model']}, {basis}: {data['model_description']}",
            *self.today.describe_state(),
            *self.past,
        ]

    def remarks(self) -> list[str]:
        return exercise_remarks(self.hedge)

    def order(self, decimals: int) -> str:
        """The trade in words."""
        trade, holding = self.figures["trade"], self.figures["holding"]
        if trade == 0 and self.hedge.cost:
            return f"do not trade: the {holding:g} held are inside the band"
        order = f"{'buy' if trade >= 0 else 'sell'} {abs(trade):.{decimals}f} shares"
        return f"{order}, from the {holding:g} held"

    def decimals(self, digits: int) -> tuple[int, int]:
        """Of money and of shares, for `digits` of the spot, or of a digital's payout of 1."""
        magnitude = math.floor(math.log10(self.hedge.spot))
        if self._digital:
            return digits - 1, max(2, digits + magnitude)
        return max(2, digits - magnitude), digits

    def rows(self, digits: int) -> list[Row]:
        """A name, an amount and its meaning."""
        data, (money, units) = self.figures, self.decimals(digits)

        def row(name: str, decimals: int, meaning: str) -> Row:
            return name, fixed(data[name], decimals), meaning

        meaning = "the option's value today" if self._under_way or self.past else "what to charge"
        if data["implied_volatility"] is not None:
            meaning += f": an implied volatility of {data['implied_volatility']:.2%}"
            meaning += " without the earnings" * bool(self.hedge._setup.earnings)
        rows = [row("price", money, meaning)]
        if self.mark:
            rows = self.mark._replace(price=data["price"]).rows(money, bool(self.past))
        if self._under_way:
            rows.append(row("wealth", money, "what the hedge is worth today"))
        rows.append(row("shares", units, "to hold for each option sold"))
        if data["trade"] is not None:
            rows.append(row("trade", units, self.order(units)))
        if data["band"]:
            band = " to ".join(fixed(end, units) for end in data["band"])
            aversion = f"a risk aversion of {data['risk_aversion']:.3g}"
            rows += [
                ("band", band, f"the holdings that need no trade, at {aversion}"),
                (
                    "cost",
                    significant([data["expected_cost"]], 3)[0],
                    "expected of all trades; the price includes it",
                ),
            ]
        rows.append(row("cash", money, "a loan" if data["cash"] < 0 else "a deposit"))
        seen = ", if the regime could be seen" if self.today.model._states.assume_seen else ""
        rows.append(row("rmse", money, f"the risk that remains (root mean square error){seen}"))
        return rows
