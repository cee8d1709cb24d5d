"""Lists of positions, in files and in memory."""
