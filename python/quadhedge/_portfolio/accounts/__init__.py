"""Positions from one date to the next: what they made, why, and what became of them."""
