"""A payoff as a trader would say it, for titles and sentences."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .._show.words import counted
from .payoffs import Milestone, Payoff

#: A longer sum is only counted.
_MOST_TERMS = 3


def in_words(payoff: Payoff) -> str:
    """Such as "knock-out 2400 put (below 2200)", or "2500 call + 2500 put"."""
    terms = payoff._terms()
    if len(terms) > _MOST_TERMS:
        return f"book of {len(terms)} options"
    text = "".join(
        f" {'−' if factor < 0 else '+'} {f'{abs(factor):g} × ' * (abs(factor) != 1)}{_one(part)}"
        for factor, part, _ in terms
    )
    return text.removeprefix(" + ").strip()


def _one(payoff: Payoff) -> str:
    """From its class's name and its arguments, so that a new kind needs no entry here."""
    terms = payoff._arguments
    if "function" in terms:
        return str(payoff)
    if "coupon" in terms:
        return f"autocallable note ({100 * terms['coupon']:.4g}% on {len(terms['dates'])} dates)"
    inner = terms.get("payoff")
    words = re.findall("[A-Z][a-z]*", type(payoff).__name__)
    name = (" " if inner is None else "-").join(words).lower()
    name = name.capitalize() if name in ("american", "asian") else name
    strike = f"{terms['strike']:.7g} " if terms.get("strike") is not None else ""
    levels = [f"{side} {terms[side]:.7g}" for side in ("below", "above") if terms.get(side)]
    barriers = f" ({', '.join(levels)})" if levels else ""
    return f"{strike}{name}{'' if inner is None else ' ' + in_words(inner)}{barriers}"


def milestone_in_words(milestone: Milestone, dates: Sequence[str]) -> str:
    """`dates` are by step."""
    kind, step, price = milestone
    if kind == "mean":
        return f"The {step} closes fixed so far have a mean of {price:.7g}"
    if kind == "untouched":
        return f"No close since {dates[0]} has reached the barrier"
    if kind == "not called":
        return "The note has not been called" + f", and owes {counted(step, 'coupon')}" * (step > 0)
    if kind in ("highest", "lowest"):
        return f"The {kind} close so far is {price:.7g}, on {dates[step]}"
    return f"{kind.capitalize()} on {dates[step]}, by a close of {price:.7g}"
