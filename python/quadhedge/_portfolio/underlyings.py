"""What is known of an underlying on a date, whatever the positions. The latest are kept."""

from __future__ import annotations

import threading
from collections import OrderedDict
from dataclasses import dataclass, field
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from .._volatility.fitted import FittedSurface
from .._volatility.market import Market
from .factors import Factors
from .history import Record
from .marks import share_price
from .outlook import Outlook
from .revaluation import Revaluation

#: Each takes about 3 MB.
_MOST_KEPT = 48


class Underlying:
    def __init__(self, surface: FittedSurface, record: Record) -> None:
        self.surface, self._record, self.past = surface, record, record.until(surface.day)
        self.outlook = Outlook(surface, self.past.scale)
        self.revaluation = Revaluation(self.outlook)

    @cached_property
    def factors(self) -> Factors:
        return Factors(self.revaluation)

    @cached_property
    def basis(self) -> float:
        """The variance by which a share's mark slips against the options' by the next date."""
        return self._record.basis(self.surface.day) * share_price(self.surface) ** 2


@dataclass
class _Kept:
    latest: OrderedDict[tuple[str, np.datetime64], Underlying] = field(default_factory=OrderedDict)
    records: dict[str, Record] = field(default_factory=dict)


_KEPT: WeakKeyDictionary[Market, _Kept] = WeakKeyDictionary()
_LOCK = threading.Lock()


def underlying_on(market: Market, underlying: str, day: np.datetime64) -> Underlying:
    with _LOCK:
        kept = _KEPT.setdefault(market, _Kept())
        found = kept.latest.pop((underlying, day), None)
    if found is None:
        if underlying not in kept.records:
            kept.records[underlying] = Record(market, underlying)
        found = Underlying(market._fitted(underlying, day), kept.records[underlying])
    with _LOCK:
        kept.latest[underlying, day] = found
        if len(kept.latest) > _MOST_KEPT:
            kept.latest.popitem(last=False)
    return found
