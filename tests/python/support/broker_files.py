"""Any portfolio, written as each broker exports it, with the rows and sections that do not count.

A writer takes the lines, and a `random.Random` that chooses the spellings and the clutter.
"""

import csv
import datetime
import io
from typing import NamedTuple


class Line(NamedTuple):
    underlying: str
    type: str
    strike: float | None
    expiry: datetime.date | None
    quantity: int

    @property
    def letter(self):
        return self.type[0].upper()

    @property
    def right(self):
        return self.type.upper()

    def day(self, form):
        return f"{self.expiry:{form}}".upper()

    def occ(self, pad=6):
        thousandths = round(1000 * self.strike)
        return f"{self.underlying:{pad}}{self.expiry:%y%m%d}{self.letter}{thousandths:08}"

    def short(self):
        return f"{self.underlying}{self.expiry:%y%m%d}{self.letter}{self.strike:g}"


PORTFOLIO = [
    Line("ABC", "put", 92.5, datetime.date(2025, 6, 6), -12),
    Line("ABC", "shares", None, None, 1200),
    Line("C", "call", 20, datetime.date(2025, 7, 11), 5),
    Line("XYZ", "shares", None, None, -40),
]

SPELLINGS = [
    Line.occ,
    lambda x: x.occ(1),
    lambda x: f".{x.short()}",
    lambda x: f"O:{x.occ(1)}",
    lambda x: f"{x.underlying} {x.day('%y%m%d')}{x.letter}{x.strike:g}",
    lambda x: f"{x.underlying}_{x.day('%m%d%y')}{x.letter}{x.strike:g}",
    lambda x: f"{x.underlying} {x.day('%d%b%y')} {x.strike:g} {x.letter}",
    lambda x: f"{x.underlying} {x.expiry:%b %d '%y} ${x.strike:g} {x.type.title()}",
    lambda x: f"{x.underlying} {x.day('%m/%d/%Y')} {x.type.title()} ${x.strike:,.2f}",
    lambda x: f"{x.underlying} ${x.strike:g} {x.type.title()} {x.day('%m/%d/%y')}",
    lambda x: f"{x.underlying} US {x.day('%m/%d/%y')} {x.letter}{x.strike:g} Equity",
    lambda x: f"{x.underlying} {x.expiry} {x.strike:g} {x.type}",
    lambda x: f"{x.underlying} {x.day('%y%m%d')} {x.letter} {x.strike:.2f}",
]
FOOTNOTES = [
    'Prices marked "delayed may be 15 minutes old.',
    '"The data here is for information, and is no offer."',
    '"An "M" beside a quantity marks a memo."',
    "Short positions are shown with a minus, and closed positions are not shown in this file.",
]


def text_of(rows, quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n", quoting=quoting).writerows(rows)
    return text.getvalue()


def options(lines):
    return [x for x in lines if x.type != "shares"]


def shares(lines):
    return [x for x in lines if x.type == "shares"]


def cluttered(rows, clutter, rng):
    """With some of `clutter`, each at any place."""
    rows = list(rows)
    for row in rng.sample(clutter, rng.randint(0, len(clutter))):
        rows.insert(rng.randint(0, len(rows)), row)
    return rows


def named(lines, spell):
    return [(x, x.underlying if x.type == "shares" else spell(x)) for x in lines]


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
    sections = cluttered([section("POST", "LevelOfDetail", "SUMMARY")], others, rng)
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


def schwab(lines, rng):
    rows = [["Positions for All-Accounts as of 04:15 PM ET, 03/07/2025"]]
    cut = rng.randint(0, len(lines))
    for account, some in (("Option Trades ...123", lines[:cut]), ("Roth IRA ...456", lines[cut:])):
        rows += [[], [account], ["Symbol", "Description", "Qty (Quantity)", "Security Type", ""]]
        for x in options(some):
            symbol = f"{x.underlying} {x.day('%m/%d/%Y')} {x.strike:.2f} {x.letter}"
            name = f"{x.right} EXAMPLE INC ${x.strike:g} EXP {x.day('%m/%d/%y')}"
            rows.append([symbol, name, f"{x.quantity:,}", "Option", ""])
        for x in shares(some):
            kind = rng.choice(["Equity", "ETFs & Closed End Funds"])
            rows.append([x.underlying, "EXAMPLE COVERED CALL 2030", f"{x.quantity:,}", kind, ""])
        rows += [["Cash & Cash Investments", "--", "--", "Cash and Money Market", ""]]
        rows += [["Account Total", "--", "--", "--", ""]]
    return text_of(rows, csv.QUOTE_ALL)


def thinkorswim_positions(lines, rng):
    rows = [["Position Statement for 123 (margin) on 3/7/25 16:30:00"], []]
    rows += [["Equities and Equity Options"], ["Instrument", "Qty", "Days", "Mark"]]
    for name in dict.fromkeys(x.underlying for x in lines):
        own = [x for x in lines if x.underlying == name]
        held = f"{sum(x.quantity for x in shares(own)):+,}"
        firm = [rng.choice(["EXAMPLE INC COM", "S&P 500 INDEX", "3M CO"]), held, "", 99.5]
        heads = [[[name, "", "", ""], firm], [[name, held, "", 99.5]], [[name, held, "", ""], firm]]
        rows += rng.choice(heads)
        for x in options(own):
            size = rng.choice(["100", "100 (Weeklys)"])
            words = f"{size} {x.expiry.day} {x.day('%b %y')} {x.strike:g} {x.right}"
            rows.append([words, f"{x.quantity:+}", 41, 1.5])
    rows += [["/MES", "+1", "", 4777.5], ["Micro E-mini S&P 500, Mar-25", "+1", 14, 4777.5]]
    return text_of([*rows, [], ["Cash & Sweep Vehicle", "$12,000.00"]])


def thinkorswim_account(lines, rng):
    def terms(x):
        return [x.underlying, x.short(), x.day("%d %b %y"), x.strike, x.right, f"{x.quantity:+}"]

    header = ["Symbol", "Option Code", "Exp", "Strike", "Type", "Qty"]
    held = [
        [["Options"], header, *map(terms, options(lines)), ["", "OVERALL TOTALS", "", "$5.00"]],
        [["Equities"], ["Symbol", "Description", "Qty"]]
        + [[x.underlying, "EXAMPLE INC", x.quantity] for x in shares(lines)],
    ]
    others = [
        [["Account Trade History"], ["Exec Time", *header]]
        + [["3/7/25 10:00:00", *terms(x)] for x in options(lines)],
        [["Profits and Losses"], ["Symbol", "Description", "P/L Open"], ["ABC", "ABC INC", 300]],
        [
            ["Futures"],
            ["Symbol", "Description", "SPC", "Exp", "Qty"],
            ["/ESM25", "E-mini", "1/50", "JUN 25", "+2"],
        ],
    ]
    return text_of(row for rows in cluttered(held, others, rng) for row in [*rows, []])


def fidelity(lines, rng):
    rows = [
        [
            "X1",
            "Joint",
            name,
            "EXAMPLE",
            x.quantity,
            "$1.50",
            "$3.00",
            "Short" if x.quantity < 0 and x.type == "shares" else rng.choice(["Cash", "Margin"]),
            "",
        ]
        for x, name in named(lines, lambda x: f" -{x.short()}")
    ]
    clutter = [["X1", "Joint", "SPAXX**", "HELD IN MONEY MARKET", "", "", "$9.00", "Cash", ""]]
    clutter.append(["X1", "Joint", "Pending Activity", "", "", "", "$25.00", "", ""])
    header = ["Account Number", "Account Name", "Symbol", "Description", "Quantity", "Last Price"]
    return text_of([[*header, "Current Value", "Type"], *cluttered(rows, clutter, rng), []])


def etrade(lines, rng):
    rows = [["Account Summary"], ["Account", "Net Account Value"], ["Brokerage -1234", 9000.5], []]
    rows += [["View Summary - All Positions"], ["Filters applied: "]]
    rows += [["Symbol", "Security type(s)", "Sort by", "Sort order"], ["", "All", "Symbol", "Asc"]]
    rows += [[], ["Symbol", "Last Price $", rng.choice(["Quantity", "Qty #"]), "Value $"]]
    for x, name in named(lines, SPELLINGS[7]):
        for label in (name, rng.choice(["     01/07/2025", "     --"]))[: rng.randint(1, 2)]:
            rows.append([label, 1.25, f"{x.quantity:.4f}", 1.25 * x.quantity])
    rows += [["EXAMPLE BANK CD 3.85% 08/24/2026", 99.9, 11000, 10989], ["VMFXX", 1, 500, 500]]
    rows += [["CASH", "", "", 12.2, ""], ["TOTAL", 46.9, 100, 4694, ""]]
    return text_of([*rows, [], ["Generated at Mar 7 2025 04:33 PM ET"]])


def vanguard(lines, rng):
    rows = [[1234, "EXAMPLE", name, x.quantity, 1.5, ""] for x, name in named(lines, SPELLINGS[12])]
    clutter = [[1234, "Federal Money Market Fund", "VMFXX", 640.12, 1, ""], []]
    header = ["Account Number", "Investment Name", "Symbol", "Shares", "Share Price", ""]
    trades = [["Account Number", "Trade Date", "Transaction Type", "Symbol", "Shares"]]
    trades += [[1234, "2025-03-03", "Buy", "ABC", 10]]
    return text_of([header, *cluttered(rows, clutter, rng), [], [], *trades])


def merrill(lines, rng):
    def symbol(x):
        letter = chr(ord("A") + x.expiry.month - 1 + 12 * (x.type == "put"))
        decimals = 6 - len(str(int(x.strike)))
        scale, digits = chr(ord("A") + decimals - 1), round(x.strike * 10**decimals)
        return f"{x.underlying}#{letter}{x.day('%d%y')}{scale}{digits}"

    rows = [
        ["3/7/2025", "00380", name, "EXAMPLE", f"({-q:,})" if (q := x.quantity) < 0 else f"{q:,}"]
        for x, name in named(lines, symbol)
    ]
    clutter = [["3/7/2025", "977G3", "--", "ML DIRECT DEPOSIT PROGRM", "1,500"]]
    header = ["COB Date", "Security #", "Symbol", "Security Description", "Quantity"]
    return text_of([header, *cluttered(rows, clutter, rng)], csv.QUOTE_ALL)


def robinhood(lines, rng):
    header = ["chain_symbol", "type", "option_type", "strike_price", "expiration_date", "quantity"]
    rows = [
        [
            x.underlying,
            "short" if x.quantity < 0 else "long",
            x.strike and x.type,
            x.strike,
            x.expiry,
            f"{abs(x.quantity):.4f}",
        ]
        for x in lines
    ]
    return text_of([header, *rows])


def tastytrade(lines, rng):
    rows = [
        [
            "5XX1",
            name,
            "OPTION" if x.strike else "STOCK",
            x.quantity,
            x.expiry and f"{x.expiry:%b %d, %Y}",
            x.strike,
            x.strike and x.type.title(),
        ]
        for x, name in named(lines, Line.occ)
    ]
    clutter = [["5XX1", "/ESM5", "FUTURES", 1, "Jun 20, 2025", "", ""]]
    clutter.append(["5XX1", "BTC/USD", "CRYPTO", 0.01, "", "", ""])
    header = ["Account", "Symbol", "Type", "Quantity", "Exp Date", "Strike Price", "Call/Put"]
    return text_of([header, *cluttered(rows, clutter, rng)])


def tradestation(lines, rng):
    rows = [
        [name, f"{abs(x.quantity)} {'Short' if x.quantity < 0 else 'Long'}", abs(x.quantity)]
        for x, name in named(lines, SPELLINGS[4])
    ]
    return text_of([["Symbol", "Position", "Quantity"], *cluttered(rows, [["@ES", "", 1]], rng)])


def questrade(lines, rng):
    def symbol(x):
        return f"{x.underlying}{x.expiry.day}{x.expiry:%b%y}{x.letter}{x.strike:.2f}"

    rows = [
        [name, "EXAMPLE", "USD", "OPT" if x.strike else "STK", x.quantity]
        for x, name in named(lines, symbol)
    ]
    clutter = [[x.underlying, "NAMESAKE", "CAD", "STK", 700] for x in options(lines)]
    header = ["Equity Symbol", "Equity Description", "Currency", "Asset Class", "Quantity"]
    return text_of([header, *cluttered(rows, clutter, rng)])


def saxo(lines, rng):
    def symbol(x):
        month = "FGHJKMNQUVXZ"[x.expiry.month - 1]
        return f"{x.underlying}/{x.day('%d')}{month}{x.day('%y')}{x.letter}{x.strike:g}:xcbf"

    rows = [
        ["Example Inc.", "Short" if x.quantity < 0 else "Long", "Open", x.quantity]
        + ([name, "Stock Option"] if x.strike else [f"{name}:xnas", "Stock"])
        for x, name in named(lines, symbol)
    ]
    header = ["Instrument", "L/S", "Status", "Amount", "Symbol", "Asset type"]
    return text_of([header, *cluttered(rows, [["Stocks (3)", "", "", "", "", ""]], rng)])


def moomoo(lines, rng):
    def symbol(x):
        return f"{x.underlying}{x.day('%y%m%d')}{x.letter}{round(1000 * x.strike)}"

    rows = [[name, "Example", x.quantity, "1.250", "1.5"] for x, name in named(lines, symbol)]
    clutter = [["ABC250620C90/95", "ABC Vertical", 1, "2.5", "2"], ["KO", "Sold out", 0, "6", "6"]]
    english = ["Symbol", "Name", "Quantity", "Current price", "Diluted Cost"]
    header = rng.choice([english, ["代码", "名称", "持有数量", "现价", "平均成本价"]])
    return text_of([header, *cluttered(rows, clutter, rng)], csv.QUOTE_ALL)


def fund_holdings(lines, rng):
    rows = [
        [
            x.underlying if x.type == "shares" else "",
            name if x.strike else "EXAMPLE INC",
            "Equity",
            f"{x.quantity:,.2f}",
            "USD",
        ]
        for x, name in named(lines, SPELLINGS[10])
    ]
    clutter = [["USD", "USD CASH", "Cash", "9,000.00", "USD"]]
    clutter.append(["ESM5", "S&P500 EMINI JUN 25", "Futures", "4.00", "USD"])
    titles = [["Example Short Duration Income ETF"], ["Fund Holdings as of", "Mar 07, 2025"]]
    titles += [["Shares Outstanding", "900,000.00"], ["Stock", "-"], ["\u00a0"]]
    header = ["Ticker", "Name", "Asset Class", rng.choice(["Shares", "Quantity"]), "Currency"]
    return text_of([*titles, header, *cluttered(rows, clutter, rng)])


WRITERS = [
    *(by_symbol, by_columns, by_titles, interactive_brokers_activity, interactive_brokers_flex),
    *(trader_workstation, schwab, thinkorswim_positions, thinkorswim_account, fidelity, etrade),
    *(vanguard, merrill, robinhood, tastytrade, tradestation, questrade, saxo, moomoo),
    fund_holdings,
]
