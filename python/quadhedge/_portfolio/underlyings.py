"""What is known of an underlying on a date, whatever the positions. The latest are kept."""

from __future__ import annotations

import threading
from collections import OrderedDict
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from .._volatility.fitted import FittedSurface
from .._volatility.market import Market
from .factors import Factors
from .history import Record
from .marks import share_price
from .outlook import Outlook
from .revaluation import Revaluation

if TYPE_CHECKING:
    from .._fitting.calibration.result import Calibration

#: For deals, the best first. Thin chains cannot tell the parameters of the first ones.
_MODELS = ("bates", "heston", "merton", "black-scholes")
#: Each takes about 3 MB.
_MOST_KEPT = 48


class Underlying:
    def __init__(self, surface: FittedSurface, record: Record) -> None:
        self.surface, self._record, self.past = surface, record, record.until(surface.day)
        self.outlook = Outlook(surface, self.past.scale)
        self.revaluation = Revaluation(self.outlook)
        self._fits: dict[str, Calibration | ValueError] = {}

    def calibration(self, rank: int) -> Calibration:
        """The best model that its quotes can tell, or with a `rank` of 1 the next, if any."""
        # Imported here, since only deals need a model.
        from .._fitting.calibration.calibrate import calibrated
        from .._volatility.results.tables import quote_table

        found = []
        for name in _MODELS:
            if name not in self._fits:
                try:
                    self._fits[name] = calibrated(self.surface, quote_table(self.surface), name)
                except ValueError as error:
                    self._fits[name] = error
            found += [] if isinstance(fit := self._fits[name], ValueError) else [fit]
            if len(found) > rank:
                break
        if not found:
            raise ValueError(str(fit))
        return found[-1]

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
