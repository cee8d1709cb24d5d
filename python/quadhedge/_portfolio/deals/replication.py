"""The European options that hedge a payoff best, when the shares are traded too.

They are found by least squares on simulated paths. That is linear in the payoff, and a call or a
put at one of the payoff's own strikes is matched exactly, so a knock-in and its knock-out add up.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..._base.convert import Floats
from ..._claims.payoffs import Payoff
from .joint_law import JointLaw
from .payments import NEVER, Paths, payments
from .terms import Option, kinks

#: In deviations of the log price: the strikes, how near two may be, and the width of a jump.
_STRIKES = (-2.4, -1.6, -1.0, -0.5, 0.0, 0.5, 1.0, 1.6)
_APART, _JUMP = 0.2, 0.15
#: A strike needs this share of the paths on either side.
_LEAST_SHARE = 0.002
#: The options expire after about these shares of the payoff's life.
_EXPIRIES = (0.25, 0.5, 0.75, 1.0)
#: The penalty on a quantity, against the variance of what the option pays.
_RIDGE = 1e-4


@dataclass(frozen=True)
class Replication:
    #: By asset.
    options: list[list[Option]]
    #: The mean gain of the shares traded beside them. It would be zero on infinitely many paths.
    drift: float
    #: The standard error of the mean of what is left.
    error: float


def present_value(payoff: Payoff, paths: Paths, law: JointLaw) -> Floats:
    """By path. The first asset's chain gives the discounting."""
    flows = payments(payoff, paths, int(law.steps[-1]))
    discounts = law.surfaces[0].discount(law.days[paths.places(list(flows))])
    return np.asarray(discounts @ np.array(list(flows.values())))


def replicate(payoff: Payoff, law: JointLaw) -> Replication:
    paths = law.paths()
    owed, expiry = present_value(payoff, paths, law), int(law.steps[-1])
    steps = sorted({*_expiries(law), *(term.step or expiry for term in payoff._terms())})
    offered, rows, penalties = [], [], []
    for asset in range(len(law.surfaces)):
        for option, exact in _candidates(payoff, law, paths, asset, steps):
            gain = option.sign * (paths.prices[asset, paths.places(option.step)] - option.strike)
            discount = law.surfaces[0].discount(law.days[paths.places(option.step)])
            offered.append((asset, option))
            rows.append(discount * np.maximum(gain, 0))
            penalties.append(0.0 if exact else _RIDGE)
    design = np.array([*rows, *_gains(law, paths, steps)])
    means = design.mean(axis=1)
    design -= means[:, None]
    sizes = np.maximum(np.linalg.norm(design, axis=1), 1e-9)
    design /= sizes[:, None]
    ridge = np.r_[penalties, np.full(len(design) - len(rows), _RIDGE)] + 1e-12
    fitted = np.linalg.solve(design @ design.T + np.diag(ridge), design @ owed)
    units = fitted / sizes
    options: list[list[Option]] = [[] for _ in law.surfaces]
    for (asset, option), quantity in zip(offered, units.tolist(), strict=False):
        options[asset].append(option._replace(units=quantity))
    error = float(np.std(owed - fitted @ design) / np.sqrt(law.count))
    return Replication(options, float(units[len(rows) :] @ means[len(rows) :]), error)


def _expiries(law: JointLaw) -> list[int]:
    """Steps across its life. Where it has quoted expiries they serve, being the best known."""
    steps, days, expiries = law.steps[1:], law.days[1:], law.surfaces[0].expiries
    quoted = np.isin(days, expiries)
    if len(steps) > len(_EXPIRIES) and quoted[:-1].any():
        steps = steps[quoted | (days > expiries[-1]) | (steps == steps[-1])]
    nearest = np.abs(steps[:, None] - steps[-1] * np.array(_EXPIRIES)).argmin(axis=0)
    return [int(step) for step in steps[nearest]]


def _candidates(
    payoff: Payoff, law: JointLaw, paths: Paths, asset: int, steps: list[int]
) -> Iterator[tuple[Option, bool]]:
    """Options out of the money, and whether each has a strike of the payoff's own."""
    surface, own = law.surfaces[asset], sorted(set(kinks(payoff, asset, steps[-1])))
    for step in steps:
        day, prices = law.days[paths.places(step)], paths.prices[asset, paths.places(step)]
        forward, deviation = float(surface.forward(day)), float(np.sqrt(surface.variance(day)))
        exact = [price for date, price, jumps in own if date == step and not jumps]
        jumps = [price for date, price, jumps in own if date == step and jumps]
        near = [x * np.exp(side * _JUMP * deviation) for x in jumps for side in (-1, 1)]
        low, high = np.quantile(prices, [_LEAST_SHARE, 1 - _LEAST_SHARE])
        strikes = [strike for strike in exact if low < strike < high]
        for strike in (*near, *(forward * np.exp(deviation * np.array(_STRIKES)))):
            gaps = np.abs(np.log(np.array(strikes) / strike)) if low < strike < high else [0.0]
            strikes += [float(strike)] * bool(np.min(gaps, initial=np.inf) > _APART * deviation)
        for strike in strikes:
            yield (
                Option(1.0, 1.0 if strike > forward else -1.0, strike, step, False),
                strike in exact,
            )


def _gains(law: JointLaw, paths: Paths, steps: list[int]) -> Iterator[Floats]:
    """Of forwards held between the expiries, by the price, and from each barrier or call on."""
    for surface, prices in zip(law.surfaces, paths.prices, strict=True):
        growth = prices / surface.forward(law.days)[:, None]
        for first, last in pairwise(paths.places([0, *steps])):
            gain = growth[last] - growth[first]
            yield gain
            if first:
                away = np.log(growth[first]) / np.sqrt(surface.variance(law.days[first]))
                yield from (gain * np.tanh(1.5 * (away - middle)) for middle in (-1.2, -0.3, 0.6))
        for stop in paths.stops:
            if np.mean(stop < min(steps[-1], NEVER)) > _LEAST_SHARE:
                yield growth[-1] - growth[paths.places(stop), np.arange(law.count)]
