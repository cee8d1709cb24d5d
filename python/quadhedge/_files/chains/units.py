"""The units of strikes and prices, and the sizes of contracts."""

from __future__ import annotations

import numpy as np

from ..._tables.cells import Floats, Mask
from ..._tables.columns import Column
from .quotes import Quotes
from .vendors import Vendor

#: Listed strikes are multiples of an eighth, but for those of adjusted contracts.
_EIGHTH = 125
#: No index with listed options has strikes above this, but a share's thousandths may.
_HIGHEST_INDEX = 50_000
#: Of the strike. An option that is in the money, or near it, has an ask above this.
_LEAST_ASK = 5e-4
#: The share of the puts whose bids may exceed their strikes, as strays and adjusted contracts do.
_MOST_ABOVE = 0.25
_COINS = ("BTC", "ETH")
#: Lower strikes on those tickers are of the funds that share them.
_LEAST_COIN = 300


def restore(quotes: Quotes, vendor: Vendor, named_strikes: Floats | None) -> None:
    """Give each quote a strike, in money, from its column or else from its symbol."""
    if vendor.billionths:
        for name in ("strike", "bid", "ask"):
            values = getattr(quotes, name)
            if (values > 1e6).any() and not (values % 1 > 0).any():
                # The largest integer stands for no price.
                setattr(quotes, name, np.where(values < 9e18, values / 1e9, np.nan))
    by_symbol = named_strikes is not None and bool(
        (np.abs(quotes.strike / 1000 - named_strikes) < 1e-9).any()
    )
    if by_symbol or (vendor.thousandths and _in_thousandths(quotes)):
        quotes.strike = quotes.strike / 1000
    if named_strikes is not None:
        quotes.strike = np.where(np.isnan(quotes.strike), named_strikes, quotes.strike)


def _in_thousandths(quotes: Quotes) -> bool:
    strikes = quotes.strike[quotes.strike > 0]
    if not strikes.size or (strikes % 1 > 0).any() or strikes.max() < 1000:
        return False
    if (priced := (quotes.spot > 0) & (quotes.strike > 0)).any():
        return bool(
            np.median(np.log(quotes.strike[priced]) - np.log(quotes.spot[priced]))
            > np.log(1000) / 2
        )
    too_dear = quotes.type.where("put".__eq__) & (quotes.bid > 1.05 * quotes.strike / 1000)
    distinct = np.unique(strikes)
    of_an_index = distinct[-1] < _HIGHEST_INDEX and np.mean(distinct % _EIGHTH == 0) < 0.5
    # The odd strikes that a split leaves are neither cents apart nor under their options' prices.
    unlike_shares = (np.diff(distinct) < _EIGHTH).any() or (quotes.ask > quotes.strike / 1000).any()
    return not (too_dear.mean() > 0.01 or (of_an_index and unlike_shares and len(distinct) > 2))


def has_odd_size(sizes: Column, underlyings: Column) -> Mask:
    """The rows whose size is not their underlying's: 100 if it has that, or else its commonest."""
    stated = sizes.filled()
    pairs = underlyings.codes.astype(np.int64) * len(sizes.texts) + sizes.codes
    distinct, counts = np.unique(pairs[stated], return_counts=True)
    names, codes = np.divmod(distinct, len(sizes.texts))
    hundred = np.array([text == "100" for text in sizes.texts])[codes]
    order = np.lexsort((counts, hundred))
    usual = np.zeros(len(underlyings.texts), dtype=np.int64)
    usual[names[order]] = codes[order]
    odd: Mask = stated & (sizes.codes != usual[underlyings.codes])
    return odd


def refuse_other_units(quotes: Quotes) -> None:
    """Prices must be per share, and in the money of the strikes."""
    _refuse_coins(quotes)
    puts = quotes.type.where("put".__eq__)
    if (above := puts & (quotes.bid > 1.02 * quotes.strike)).sum() > _MOST_ABOVE * puts.sum():
        row = above.argmax()
        raise ValueError(
            f"line {quotes.line[row]}: a put's bid of {quotes.bid[row]:g} is above its strike of "
            f"{quotes.strike[row]:g}, so the prices look to be per contract or in cents; give "
            "them per share, in the unit of the strike"
        )


def _in_money(quotes: Quotes) -> Mask:
    """The asks that are too high to be in a coin. A call far in the money costs nearly one."""
    strikes, asks = quotes.strike, quotes.ask
    of_a_coin = quotes.underlying.where(_COINS.__contains__) & (strikes > _LEAST_COIN)
    far_in = (strikes < quotes.spot / 2) & quotes.type.where("call".__eq__)
    under_a_coin = (of_a_coin & (asks < 2 + strikes / _LEAST_COIN)) | (
        far_in & (asks < quotes.spot / 20)
    )
    dear: Mask = (asks > _LEAST_ASK * strikes) & ~under_a_coin
    return dear


def _refuse_coins(quotes: Quotes) -> None:
    """Options on a coin are often quoted in it, as 0.03 at a spot of 100,000."""
    codes, count = quotes.underlying.codes, len(quotes.underlying.texts)
    quoted = quotes.ask > 0
    dear = np.bincount(codes[_in_money(quotes)], minlength=count)
    for code in np.flatnonzero(dear == 0).tolist():
        rows = np.flatnonzero((codes == code) & quoted & ~(quotes.expiry <= quotes.date))
        if not rows.size:
            continue
        strikes, puts = quotes.strike[rows], quotes.type.where("put".__eq__)[rows]
        near = np.where(puts, 1, -1) * (strikes - quotes.spot[rows]) > -0.005 * strikes
        crossing = strikes[puts].max(initial=0) >= strikes[~puts].min(initial=np.inf)
        coin = (
            quotes.underlying.texts[code] in _COINS or quotes.ask[rows].max() < 1e-6 * strikes.min()
        )
        if near.any() or crossing or coin:
            row = rows[quotes.ask[rows].argmax()]
            raise ValueError(
                f"line {quotes.line[row]}: an ask of {quotes.ask[row]:g} at a strike of "
                f"{quotes.strike[row]:g} is in another unit than the strike, such as the coin "
                "itself; multiply the bids and asks by the spot"
            )
