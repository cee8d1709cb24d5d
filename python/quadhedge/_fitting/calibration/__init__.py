"""Models fitted to option quotes."""
