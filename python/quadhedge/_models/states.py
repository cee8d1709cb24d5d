"""What a model's state is: how users give it, and how they are shown it.

The core takes and gives states as rows, along a last axis.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.convert import Floats, floats

#: Paths converted at a time: more are quicker, and need a larger copy.
_PART = 1024


class States:
    """Those of a random walk, which has none."""

    exist = False
    #: Whether `rmse` counts on a regime that prices do not show.
    assume_seen = False

    def rows(self, state: Any) -> Floats:
        """From a user's states, of any shape."""
        raise ValueError("state is given, but a random walk has none: omit it")

    def shown(self, rows: Floats) -> Any:
        """The inverse of `rows`."""
        return None

    def simulated(self, recorded: Floats) -> Any:
        """As `simulate` gives them, from what the core records. It may overwrite that."""
        return self.shown(recorded)

    def labelled(self, states: Floats, index: Any) -> Any:
        """A run of shown states, with a pandas index."""
        import pandas as pd

        return pd.DataFrame(states, index=index)

    def single(self, state: Any) -> Any:
        """One entry of such a run, as `state=` takes it."""
        return np.array(state)

    def in_words(self, state: Any) -> str:
        """One state, as from `filter`."""
        return "Nothing is known beyond the price"

    def in_figures(self, state: Any) -> str:
        """One state, exactly enough to be typed again."""
        return "none"

    def in_brief(self, state: Any) -> str:
        """What one state says of the market, as a clause."""
        return "nothing is known beyond the price"

    def volatility(self, states: Any) -> Floats | None:
        """Yearly, where the state is a variance."""
        return None


@dataclass(frozen=True)
class Variances(States):
    #: The time that a state is the variance of.
    years: float
    exist = True

    def rows(self, state: Any) -> Floats:
        return floats("state", state)[..., None]

    def shown(self, rows: Floats) -> Floats:
        return rows[..., 0]

    def labelled(self, states: Floats, index: Any) -> Any:
        import pandas as pd

        return pd.Series(states, index=index, name="variance")

    def single(self, state: Any) -> float:
        return float(state)

    def in_words(self, state: Any) -> str:
        return f"Yearly volatility now: {self.volatility(state):.4f}"

    def in_figures(self, state: Any) -> str:
        return f"variance {state:.6g}, a yearly volatility of {self.volatility(state):.4g}"

    def in_brief(self, state: Any) -> str:
        return f"the volatility is {self.volatility(state):.1%} a year"

    def volatility(self, states: Any) -> Floats:
        return np.asarray(np.sqrt(np.asarray(states) / self.years))


@dataclass(frozen=True)
class Beliefs(States):
    """The probabilities of `count` regimes. An index stands for certainty."""

    count: int
    exist = True

    def rows(self, state: Any) -> Floats:
        values = floats("state", state)
        if np.asarray(state).dtype.kind in "iu":
            wrong = values[(values < 0) | (values >= self.count)]
            if wrong.size:
                raise ValueError(
                    f"state is {wrong[0]:.0f}: a regime's index runs from 0 to {self.count - 1}"
                )
            return np.asarray(np.eye(self.count)[values.astype(np.intp)])
        if values.shape[-1:] != (self.count,):
            raise ValueError(
                f"state has floats of shape {values.shape}: give regimes' indices as integers, or "
                f"{self.count} probabilities along the last axis"
            )
        return values

    def shown(self, rows: Floats) -> Floats:
        return rows

    def in_words(self, state: Any) -> str:
        return f"Regime probabilities now: {', '.join(f'{p:.3f}' for p in state)}"

    def in_figures(self, state: Any) -> str:
        return f"probabilities {', '.join(f'{p:.4f}' for p in state)}"

    def in_brief(self, state: Any) -> str:
        return f"regime {state.argmax()} is the likeliest, at {state.max():.0%}"


class SeenRegimes(Beliefs):
    assume_seen = True

    def simulated(self, recorded: Floats) -> Any:
        # In place and by parts, since a second copy could pass the memory budget.
        indices = recorded.view(np.int64)
        for first in range(0, len(recorded), _PART):
            indices[first : first + _PART] = recorded[first : first + _PART].astype(np.int64)
        return indices[..., 0]
