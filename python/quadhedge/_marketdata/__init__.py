"""Market data as dated values, which know no file, no book and no model."""
