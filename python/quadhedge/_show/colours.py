"""The colours of every picture."""

GREY, GRID = "#55616e", "#e2e6ea"
#: After Okabe and Ito, so that they differ for readers who are colour-blind.
COLOURS = ("#0b63a8", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
