"""What a book takes from a chain of quotes."""
