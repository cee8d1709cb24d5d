"""A long column as its few distinct cells, so that each is read once."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .cells import Floats, Mask, StoredNumber

Codes = NDArray[np.int32]
_MANY = 100_000


@dataclass(frozen=True)
class Column:
    """Row `i` holds `texts[codes[i]]`, or else `values[i]` where that is not NaN."""

    codes: Codes
    texts: Sequence[str]
    #: Numbers that never were text, or are read already. Their rows have an empty text.
    values: Floats | None = None

    @classmethod
    def of(cls, cells: Iterable[str]) -> Column:
        known: dict[str | tuple[str], int] = {}
        # A spreadsheet's number stays apart from a text that looks the same.
        codes = [known.setdefault(c if type(c) is str else (c,), len(known)) for c in cells]
        texts = [cell if isinstance(cell, str) else cell[0] for cell in known]
        return cls(np.array(codes, dtype=np.int32), texts)

    @classmethod
    def of_codes(cls, codes: NDArray[Any], texts: list[str]) -> Column:
        """From pandas, whose code for an empty cell is -1."""
        if (codes < 0).any():
            codes, texts = codes + 1, ["", *texts]
        return cls(codes.astype(np.int32), texts)

    @classmethod
    def constant(cls, text: str, rows: int) -> Column:
        return cls(np.zeros(rows, dtype=np.int32), [text])

    @classmethod
    def of_numbers(cls, values: Floats) -> Column:
        return cls(np.broadcast_to(np.int32(0), len(values)), [""], values)

    @classmethod
    def joined(cls, parts: Sequence[Column]) -> Column:
        """One below the other."""
        if len(parts) == 1:
            return parts[0]
        texts = [text for part in parts for text in part.texts]
        # Where nearly every cell is new, as symbols are, looking for repeats is time lost.
        new = len(texts) > max(_MANY, sum(map(len, parts)) / 2)
        distinct = cls(np.arange(len(texts), dtype=np.int32), texts) if new else cls.of(texts)
        starts = np.cumsum([0, *(len(part.texts) for part in parts[:-1])])
        codes = [distinct.codes[start:][p.codes] for start, p in zip(starts, parts, strict=True)]
        values = None
        if any(part.values is not None for part in parts):
            values = np.concatenate(
                [np.full(len(p), np.nan) if p.values is None else p.values for p in parts]
            )
        return cls(np.concatenate(codes), distinct.texts, values)

    def __len__(self) -> int:
        return len(self.codes)

    def take(self, rows: NDArray[Any]) -> Column:
        """Some rows, without the texts that only others have."""
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.texts)) > 0
        texts = [self.texts[code] for code in np.flatnonzero(used).tolist()]
        renumbered = (np.cumsum(used, dtype=np.int32) - 1)[codes]
        return Column(renumbered, texts, None if self.values is None else self.values[rows])

    def as_text(self) -> Column:
        """With its numbers written out, as for dates such as 20240419."""
        if self.values is None:
            return self
        codes, distinct = pd.factorize(self.values)
        merged = np.where(codes < 0, self.codes, codes + len(self.texts)).astype(np.int32)
        return Column(merged, [*self.texts, *map(stored, distinct.tolist())])

    def spread(self, results: Iterable[Any], dtype: Any) -> NDArray[Any]:
        """For each row, the result that goes with its text."""
        return np.array(list(results), dtype=dtype)[self.codes]

    def where(self, test: Callable[[str], object]) -> Mask:
        return self.spread(map(bool, map(test, self.texts)), bool)

    def relabelled(self, labels: Iterable[str]) -> Column:
        """With a new label for each of `texts`. Equal labels become one."""
        known: dict[str, int] = {}
        codes = self.spread((known.setdefault(label, len(known)) for label in labels), np.int32)
        return Column(codes, list(known))

    def mapped(self, change: Callable[[str], str]) -> Column:
        return self.relabelled(map(change, self.texts))

    def filled(self) -> Mask:
        written = self.where(bool)
        return written if self.values is None else written | ~np.isnan(self.values)

    def otherwise(self, other: Column) -> Column:
        """With the texts of `other` where it has none."""
        if all(self.texts) or not any(other.texts):
            return self
        codes = np.where(self.where(bool), self.codes, other.codes + np.int32(len(self.texts)))
        return Column(codes, [*self.texts, *other.texts]).mapped(str)

    def filled_down(self) -> Column:
        """With each empty row given the text above it."""
        above = np.maximum.accumulate(np.where(self.where(bool), np.arange(len(self)), 0))
        return Column(self.codes[above], self.texts)

    def present(self) -> list[str]:
        """The texts that some row has, but for the empty one."""
        used = np.bincount(self.codes, minlength=len(self.texts)).tolist()
        return [text for text, count in zip(self.texts, used, strict=True) if count and text]

    def array(self) -> Any:
        """In the type that this version of pandas gives to text."""
        return pd.array(list(self.texts), dtype=TEXT).take(self.codes)


TEXT: Any = pd.Series([""]).dtype


def stored(number: float) -> StoredNumber:
    whole = abs(number) < 1e15 and number == int(number)
    return StoredNumber(int(number) if whole else float(number))
