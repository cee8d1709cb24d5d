"""Backtests, and the paper's experiments."""
