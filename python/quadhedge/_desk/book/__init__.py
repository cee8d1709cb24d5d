"""The hedge of a book on one underlying, until its last expiry."""
