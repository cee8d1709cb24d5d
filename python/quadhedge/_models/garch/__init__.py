"""Models whose variance follows from the past returns."""
