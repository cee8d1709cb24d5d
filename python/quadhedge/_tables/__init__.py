"""From bytes to cells: decoding, delimiters, sheets, dates and numerals."""
