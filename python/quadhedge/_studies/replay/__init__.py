"""A portfolio hedged on each past evening, at that evening's quotes."""
