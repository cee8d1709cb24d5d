"""Price files, fits and backtests."""
