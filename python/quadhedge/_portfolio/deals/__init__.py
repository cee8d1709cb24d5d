"""Payoffs that no exchange lists, marked in agreement with the chains."""
