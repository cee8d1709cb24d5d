"""Today's answers for a trade and for a book, and their pages."""
