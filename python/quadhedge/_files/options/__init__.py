"""Chains and positions in files."""
