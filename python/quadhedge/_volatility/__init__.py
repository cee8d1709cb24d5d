"""What the quotes say: the formulas, forwards, surfaces, and the market of many dates."""
