"""Paths, strategies and their comparison."""
