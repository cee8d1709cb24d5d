"""Write the S&P 500 history that `arch` ships to a Date,Close file."""

import argparse

from arch.data import sp500

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("file")
sp500.load()["Close"].to_csv(parser.parse_args().file, index_label="Date")
