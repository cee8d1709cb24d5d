"""Any portfolio, in each report of Interactive Brokers, among the sections that do not count."""

import csv

from position_lines import SPELLINGS, Line, cluttered, named, shares, text_of


def interactive_brokers_activity(lines, rng):
    def section(name, some):
        rows = [[name, "Header", "DataDiscriminator", "Asset Category", "Currency", "Symbol"]]
        rows[0] += ["Quantity", "Mult", "Value", "Code"]
        for x, symbol in named(some, SPELLINGS[6]):
            kind, size = ("Stocks", 1) if x.type == "shares" else ("Equity and Index Options", 100)
            for detail in ("Summary", "Lot")[: rng.randint(1, 2)]:
                rows.append([name, "Data", detail, kind, "USD", symbol, f"{x.quantity:,}", size])
                rows[-1] += [1.5 * x.quantity, rng.choice(["", "ST", "P"])]
        return [*rows, [name, "Total", "", "Stocks", "USD", "", "", "", 99.5, ""]]

    sides = [[x for x in lines if (x.quantity < 0) == short] for short in (False, True)]
    apart = [section("Long Open Positions", sides[0]), section("Short Open Positions", sides[1])]
    held = rng.choice([apart, [section("Open Positions", lines)]])
    others = [section(name, lines) for name in ("Trades", "Transfers", "Corporate Actions")]
    head = [["Statement", "Header", "Field Name", "Field Value"]]
    return text_of(head + [row for rows in cluttered(held, others, rng) for row in rows])


def interactive_brokers_mark_to_market(lines, rng):
    name = "Positions and Mark-to-Market Profit and Loss"
    header = ["DataDiscriminator", "Asset Class", "Currency", "Symbol", "Description"]
    rows = [["Statement", "Header", "Field Name", "Field Value"]]
    rows += [[name, "Header", *header, "Prior Quantity", "Quantity", "Position", "Total"]]
    for x, words in named(lines, SPELLINGS[6]):
        kind = "Stocks" if x.type == "shares" else "Equity and Index Options"
        for detail in ("Summary", "Details")[: rng.randint(1, 2)]:
            profit = rng.choice([-55.1, 0, 12.5])
            rows.append([name, "Data", detail, kind, "USD", x.underlying, words])
            rows[-1] += [7, x.quantity, profit, profit]
    return text_of([*rows, [name, "Data", "", "Total", "USD", "", "", "", "", 9.5, 9.5]])


def portfolio_analyst(lines, rng):
    def section(name, heading, cell, some):
        rows = [[name, "Header", heading, "FinancialInstrument", "Symbol", "Quantity"]]
        return rows + [
            [name, "Data", cell, "Options" if x.strike else "Stocks", symbol, x.quantity]
            for x, symbol in named(some, Line.occ)
        ]

    held = [["Open Position Summary", "MetaInfo", "As Of", "March 7, 2025"]]
    held += section("Open Position Summary", "Date", "03/07/2025", lines)
    income = section("Projected Income", "Frequency", "Quarterly", shares(lines))
    head = [["Introduction", "Header", "Name", "Account"], ["Introduction", "Data", "A B", "U1"]]
    return text_of(head + [row for rows in cluttered([held], [income], rng) for row in rows])


def interactive_brokers_flex(lines, rng):
    form = rng.choice(["between marks", "tagged", "bare"])

    def section(code, heading, cell):
        header = ["ClientAccountID", "CurrencyPrimary", "AssetClass", "Symbol", "UnderlyingSymbol"]
        header += ["Strike", "Expiry", "Put/Call", "ReportDate", "Quantity", heading]
        rows = [
            [
                "U1",
                "USD",
                "OPT" if x.strike else "STK",
                symbol,
                x.underlying,
                x.strike,
                x.expiry and x.day("%Y%m%d"),
                x.strike and x.letter,
                20250307,
                x.quantity,
                cell,
            ]
            for x, symbol in named(lines, Line.occ)
        ]
        if form == "tagged":
            return [["HEADER", code, *header], *(["DATA", code, *row] for row in rows)]
        return [header, *rows] if form == "bare" else [["BOS", code], header, *rows, ["EOS", code]]

    others = [section("TRNT", "TransactionType", "ExchTrade"), section("CDIV", "PayDate", 20250301)]
    others += [section("CORP", "ActionDescription", "SPLIT"), section("TRFR", "Direction", "IN")]
    sections = cluttered([section("POST", "MarkPrice", 1.25)], others, rng)
    return text_of((row for rows in sections for row in rows), csv.QUOTE_ALL)


def trader_workstation(lines, rng):
    def words(x):
        return f"{x.underlying} {x.expiry:%b%d'%y} {x.strike:g} {x.right}"

    def bracketed(x):
        return f"{x.underlying:7}{x.day('%b%Y')} {x.strike:g} {x.letter} [{x.occ()} 100]"

    heading, spell = rng.choice([("", words), (" Description", bracketed)])
    rows = [[name, f"{x.quantity:,}", "C1.25"] for x, name in named(lines, spell)]
    clutter = [["ES Jun20'25 @CME", 3, 5000.5], ["GC FOP (OG) Jun'25 1670 PUT @NYMEX", 1, 13.5]]
    clutter.append(["EUR.USD", 20000, 1.08])
    header = [f"Financial Instrument{heading}", "Position", "Last"]
    return text_of([["Portfolio"], header, *cluttered(rows, clutter, rng)])


WRITERS = [
    *(interactive_brokers_activity, interactive_brokers_mark_to_market, portfolio_analyst),
    *(interactive_brokers_flex, trader_workstation),
]
