"""A surface as tables, words, plots and a page."""
