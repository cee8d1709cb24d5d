"""A portfolio's evening at market prices: the public function, its result and its words."""
