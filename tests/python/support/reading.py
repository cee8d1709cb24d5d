"""What the tests of the readers of positions and chains share."""

import warnings

from price_files import saved


def read_text(read, folder, text, **options):
    """The table, and its warnings as one text. In `text`, " / " ends a line."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        table = read(saved(folder, text.replace(" / ", "\n") + "\n"), **options)
    return table, " ".join(str(warning.message) for warning in caught)


def rows_in(table, *columns):
    """Sorted tuples, with dates as text and None for what is missing."""
    plain = table[list(columns)].copy()
    for name in {"expiry", "date"} & set(columns):
        plain[name] = plain[name].dt.strftime("%Y-%m-%d")
    plain = plain.astype(object).where(plain.notna(), None)
    return in_order(map(tuple, plain.to_numpy()))


def in_order(rows):
    return sorted(rows, key=lambda row: [(cell is None, cell) for cell in row])
