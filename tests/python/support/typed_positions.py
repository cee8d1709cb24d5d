"""Any portfolio, as people type it, with the rows and tables that do not count."""

from position_lines import SPELLINGS, Line, cluttered, named, text_of


def by_symbol(lines, rng):
    heading = rng.choice(["Symbol", "Instrument", "Ticker", "Description", "Contract", "Holding"])
    rows = [[name, x.quantity] for x, name in named(lines, lambda x: rng.choice(SPELLINGS)(x))]
    clutter = [["Cash", 25000], ["Total", 7], ["/ESM5", 2], ["912797ZZ0", 5000], ["", 3], []]
    header = [heading, rng.choice(["Quantity", "QTY", "Position", "Net Qty", "Units"])]
    return text_of([header, *cluttered(rows, clutter, rng)])


def by_columns(lines, rng):
    words = rng.choice([("buy", "sell"), ("Long", "Short"), ("B", "S"), ("1", "-1")])
    day = rng.choice(["%Y-%m-%d", "%d-%b-%y", "%Y%m%d", "%B %d, %Y"])
    rows = [
        [
            x.underlying,
            x.type,
            x.strike,
            x.expiry and x.day(day),
            abs(x.quantity),
            words[x.quantity < 0],
            "open",
        ]
        for x in lines
    ]
    others = ("cash", "bond", "warrant", "future", "Dividend")
    clutter = [["ABC", kind, "", "", 25000, words[0], "open"] for kind in others]
    clutter.append(["ABC", "put", 50, "2025-01-17", 9, words[1], "Closed"])
    header = [rng.choice(["Underlying", "Ticker"]), "Type", "Strike", "Expiration", "Quantity"]
    header += [rng.choice(["Side", "L/S", "Buy/Sell", "direction"]), "Status"]
    order = rng.sample(range(len(header)), len(header))
    return text_of([[row[i] for i in order] for row in [header, *cluttered(rows, clutter, rng)]])


def by_titles(lines, rng):
    def table(title, some):
        rows = [[name, abs(x.quantity)] for x, name in named(some, Line.short)]
        return [[title], ["Symbol", "Quantity"], *rows, *rng.choice([[], [[]]])]

    tables = [
        table(rng.choice(["Long positions", "Open"]), [x for x in lines if x.quantity > 0]),
        table(rng.choice(["Short positions", "SHORT"]), [x for x in lines if x.quantity < 0]),
    ]
    others = [table(title, lines) for title in ("Closed positions", "Trades", "Open orders")]
    return text_of(row for rows in cluttered(tables, others, rng) for row in rows)


WRITERS = [by_symbol, by_columns, by_titles]
