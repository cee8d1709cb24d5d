"""Mean-square optimal hedging in discrete time."""

from ._errors import AccuracyWarning, ConvergenceWarning

__all__ = ["AccuracyWarning", "ConvergenceWarning"]
