"""Any portfolio, as each broker exports it, with the rows and sections that do not count."""

import csv

import interactive_brokers_files
import typed_positions
from position_lines import SPELLINGS, Line, cluttered, named, options, shares, text_of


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
        firm = [
            rng.choice(["EXAMPLE INC COM", "S&P 500 INDEX", "3M CO", "X COVERED CALL"]),
            held,
            "",
            99.5,
        ]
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
    clutter.append(["X1", "Joint", "L0A123456", "COLLATERAL DELV", 5100, "--", "--", "Cash", ""])
    clutter.append(["X1", "Joint", "BTC/USD", "BITCOIN", 0.5, "$9.00", "$4.50", "Cash", ""])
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
    clutter = [
        ["Stocks (3)", "", "", "", "", ""],
        ["Flat Inc.", "Square", "Open", 0, "F:xnys", "Stock"],
    ]
    header = ["Instrument", "L/S", "Status", "Amount", "Symbol", "Asset type"]
    return text_of([header, *cluttered(rows, clutter, rng)])


def moomoo(lines, rng):
    def symbol(x):
        return f"{x.underlying}{x.day('%y%m%d')}{x.letter}{round(1000 * x.strike)}"

    rows = [[name, "Example", x.quantity, "1.250", "1.5"] for x, name in named(lines, symbol)]
    clutter = [["ABC250620C90/95", "ABC Vertical", 1, "2.5", "2"], ["KO", "Sold out", 0, "6", "6"]]
    english = ["Symbol", "Name", "Quantity", "Current price", "Diluted Cost"]
    header = rng.choice([english, ["代码", "名称", "持有数量", "现价", "平均成本价"]])
    return text_of([header, *cluttered(rows, clutter, rng)], csv.QUOTE_ALL)


def wealthsimple(lines, rng):
    rows = [
        [
            name,
            "OPTION" if x.strike else "EQUITY",
            x.quantity,
            ["LONG", "SHORT"][x.quantity < 0],
            "USD",
            "CAD",
        ]
        for x, name in named(lines, Line.occ)
    ]
    clutter = [[x.underlying, "EQUITY", 700, "LONG", "CAD", "CAD"] for x in options(lines)]
    clutter.append(["GOLD", "PRECIOUS_METAL", 2, "LONG", "CAD", "CAD"])
    header = ["Symbol", "Security Type", "Quantity", "Position Direction", "Market Price Currency"]
    return text_of([[*header, "Book Value Currency (CAD)"], *cluttered(rows, clutter, rng)])


def morgan_stanley(lines, rng):
    rows = [
        ["EXAMPLE", "Stocks/Options", "No", name, x.quantity] for x, name in named(lines, Line.occ)
    ]
    clutter = [["BANK DEPOSIT PROGRAM", "Cash, MMF and BDP", "No", "MSBNK", 900]]
    header = ["Name", "Product Type", "Open Order", "Symbol", "Quantity"]
    return text_of([header, *cluttered(rows, clutter, rng)])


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
    *typed_positions.WRITERS,
    *interactive_brokers_files.WRITERS,
    *(schwab, thinkorswim_positions, thinkorswim_account, fidelity, etrade, vanguard, merrill),
    *(robinhood, tastytrade, tradestation, questrade, saxo, moomoo, wealthsimple, morgan_stanley),
    fund_holdings,
]
