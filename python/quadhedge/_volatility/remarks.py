"""What a fit tells its user."""

from __future__ import annotations

import numpy as np

from .._base.wording import argument, either
from .._marketdata.chains import Chain, Flags, Texts
from .forwards import Parity
from .growth import Given
from .usable import IMPOSSIBLE, OUTLIER, STALE_EXPIRY, Usable

#: Shares of the price that are worth a remark.
_LEAST_DROP, _SPOT_DISAGREEMENT = 0.001, 0.005
#: With a larger share of quotes that contradict the rest, the rest is in doubt too.
_MOST_REFUSED = 0.25


def remarks_on(
    chain: Chain, quotes: Usable, given: Given, parity: Parity, american: Flags, refusals: Texts
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """What was assumed, and what the user should mend."""
    notes, doubts = [], []
    if (chain.style == "").all():
        notes.append(
            "No style of exercise is stated. The quotes "
            + ("show early exercise" if american.any() else "show no early exercise")
            + f", so they are read as {'American' if american.any() else 'European'}."
        )
    if not parity.paired and given.rate is None:
        doubts.append(
            "no strike has both a call and a put, so the forwards are rough, and the discounts "
            f"assume no interest: give {argument('rate')}"
        )
    refused = np.isin(refusals, [IMPOSSIBLE, OUTLIER, STALE_EXPIRY]).sum()
    if refused > max(_MOST_REFUSED * (quotes.bid > 0).sum(), 2):
        doubts.append(
            f"{refused} quotes contradict the rest, so the surface is not to be trusted: check "
            "the chain's types, strikes and expiries, and that its quotes are of one moment"
        )
    dividends = either("dividends", "the events file")
    if american.any() and len(fallen := quotes.expiries[parity.drops > _LEAST_DROP]):
        notes.append(
            f"The forward drops before {', '.join(map(str, fallen))}, as by a dividend. Give it in "
            f"{dividends}, or American options in the money may be mispriced by a part of it."
        )
    if parity.other_spot > 0:
        differ = f"quotes imply a spot of {parity.other_spot:.6g}, and not {given.spot:.6g}"
        if not given.insisted:
            notes.append(
                f"The {differ} as stated, so theirs is used. The stated one may be of another "
                "moment, or a dividend may come before the first expiry."
            )
        elif abs(np.log(parity.other_spot / given.spot)) > _SPOT_DISAGREEMENT:
            doubts.append(f"the {differ}: omit {argument('spot')}, or check it and {dividends}")
    return tuple(notes), tuple(doubts)
