"""What files of positions and of quotes have in common: symbols, words, dates and numbers."""
