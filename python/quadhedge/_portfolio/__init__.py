"""A portfolio at market prices: its value, its risk by tomorrow, its orders and its profit."""
