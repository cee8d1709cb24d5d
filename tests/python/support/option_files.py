"""One invented chain and one invented book, in the layouts of vendors and brokers."""

import datetime
from typing import NamedTuple


class Quote(NamedTuple):
    type: str
    strike: float
    expiry: datetime.date
    bid: float
    ask: float

    @property
    def letter(self):
        return self.type[0].upper()

    def occ(self, root="XYZ"):
        return f"{root}{self.expiry:%y%m%d}{self.letter}{round(1000 * self.strike):08}"


# Both expiries, and the day of the quotes, could be read with the day or the month first.
NEAR, FAR = datetime.date(2025, 6, 6), datetime.date(2025, 7, 11)
QUOTES = [
    Quote("call", 47.5, NEAR, 3.45, 3.6),
    Quote("call", 50.0, NEAR, 1.7, 1.8),
    Quote("put", 47.5, NEAR, 0.45, 0.5),
    Quote("put", 50.0, NEAR, 1.2, 1.3),
    Quote("call", 55.0, FAR, 0.8, 0.95),
    Quote("put", 55.0, FAR, 5.1, 5.4),
]
PAIRS = [(QUOTES[0], QUOTES[2]), (QUOTES[1], QUOTES[3]), (QUOTES[4], QUOTES[5])]


def _old_cboe(q):
    letter = chr(ord("A") + q.expiry.month - 1 + 12 * (q.type == "put"))
    symbol = f"{q.expiry:%y %b} {q.strike:.2f} (XYZ{q.expiry:%y%d}{letter}{q.strike:g}-E)"
    return f"{symbol},9.9,+0.1,{q.bid},{q.ask},4,60,"


def _text(*lines):
    return "".join(f"{line}\n" for line in lines)


CHAINS = {
    "cboe": _text(
        "",
        "XYZ Corp,Last: 50.4,Change:  -0.2",
        '"Date: May 9, 2025 at 4:15 PM EDT",Bid: 50.39,Ask: 50.41,Size: 1*1,"Volume: 1,234"',
        "Expiration Date,Calls,Last Sale,Net,Bid,Ask,Vol,Strike,Puts,Last Sale,Net,Bid,Ask,Vol",
        *(
            f"{c.expiry:%a %b %d %Y},{c.occ()},9.9,0,{c.bid},{c.ask},3,{c.strike:.2f},"
            f"{p.occ()},9.9,0,{p.bid},{p.ask},7"
            for c, p in PAIRS
        ),
    ),
    "old-cboe": _text(
        "XYZ (XYZ CORP),50.4,-0.20,",
        "May 09 2025 @ 15:10 ET,",
        "Calls,Last Sale,Net,Bid,Ask,Vol,Open Int,Puts,Last Sale,Net,Bid,Ask,Vol,Open Int,",
        *(_old_cboe(c) + _old_cboe(p) for c, p in PAIRS),
    ),
    "yfinance": _text(
        ",contractSymbol,lastTradeDate,strike,lastPrice,bid,ask,contractSize,currency",
        *(
            f"{i},{q.occ()},2025-02-0{i + 1} 19:02:11+00:00,{q.strike},9.9,"
            f"{q.bid},{q.ask},REGULAR,USD"
            for i, q in enumerate(QUOTES)
        ),
    ),
    "ivolatility": _text(
        "symbol,date,stock_price_close,option_symbol,option_expiration,strike,call/put,style,ask,bid",
        *(
            f"XYZ,05/09/2025,50.4,{q.occ('XYZ   ')},{q.expiry:%m/%d/%Y},{q.strike},{q.letter},A,"
            f"{q.ask},{q.bid}"
            for q in QUOTES
        ),
    ),
    "datashop": _text(
        "underlying_symbol,quote_date,root,expiration,strike,option_type,bid_1545,ask_1545,"
        "underlying_bid_1545,underlying_ask_1545,bid_eod,ask_eod,underlying_bid_eod,"
        "underlying_ask_eod",
        *(
            f"XYZ,2025-05-09,XYZ,{q.expiry},{q.strike:.3f},{q.letter},9.8,9.9,49,49.1,{q.bid},"
            f"{q.ask},50.3,50.5"
            for q in QUOTES
        ),
    ),
    "optionmetrics": _text(
        "secid,date,exdate,cp_flag,strike_price,best_bid,best_offer",
        *(
            f"123456,20250509,{q.expiry:%Y%m%d},{q.letter},{1000 * q.strike:.0f},{q.bid},{q.ask}"
            for q in QUOTES
        ),
    ),
    "marked-sides": _text(
        "Put Bid,Put Ask,Strike,Expiry,Call Bid,Call Ask",
        *(f"{p.bid},{p.ask},{c.strike},{c.expiry},{c.bid},{c.ask}" for c, p in PAIRS),
    ),
}


def _epoch(day, hour=0):
    return int(
        datetime.datetime(*day.timetuple()[:3], hour, tzinfo=datetime.timezone.utc).timestamp()
    )


def table_of(header, row, paired):
    """`row` writes a quote, or if they are `paired`, a call and a put."""
    return _text(header, *(row(*pair) for pair in (PAIRS if paired else zip(QUOTES))))


TODAY = datetime.date(2025, 5, 9)
#: Layouts that all give the date, as the arguments of `table_of`.
VENDORS = {
    "orats": (
        "ticker,cOpra,pOpra,stkPx,expirDate,strike,cBidPx,cAskPx,pBidPx,pAskPx,cBidIv,trade_date",
        lambda c, p: (
            f"XYZ,{c.occ()},{p.occ()},50.4,{c.expiry:%m/%d/%Y},{c.strike},{c.bid},{c.ask},"
            f"{p.bid},{p.ask},0.2,5/9/2025"
        ),
        True,
    ),
    "orats-api": (
        "ticker,tradeDate,expirDate,strike,callBidPrice,callAskPrice,putBidPrice,putAskPrice,spotPrice",
        lambda c, p: f"XYZ,{TODAY},{c.expiry},{c.strike},{c.bid},{c.ask},{p.bid},{p.ask},50.4",
        True,
    ),
    "optionsdx": (
        "[QUOTE_UNIXTIME], [QUOTE_READTIME], [UNDERLYING_LAST], [EXPIRE_DATE], [C_SIZE], [C_BID], "
        "[C_ASK], [STRIKE], [P_BID], [P_ASK], [STRIKE_DISTANCE]",
        lambda c, p: (
            f"{_epoch(TODAY, 20)}, {TODAY} 16:00, 50.400000, {c.expiry}, 1 x 2, {c.bid:f}, "
            f"{c.ask:f}, {c.strike:f}, {p.bid:f}, {p.ask:f}, 2.5"
        ),
        True,
    ),
    "polygon": (
        "details.contract_type,details.expiration_date,details.strike_price,details.ticker,"
        "last_quote.ask,last_quote.bid,last_quote.last_updated,underlying_asset.price",
        lambda q: (
            f"{q.type},{q.expiry},{q.strike},O:{q.occ()},{q.ask},{q.bid},"
            f"{_epoch(TODAY, 19)}123456789,50.4"
        ),
        False,
    ),
    "alpha-vantage": (
        "contractID,symbol,expiration,strike,type,last,mark,bid,bid_size,ask,ask_size,date",
        lambda q: f"{q.occ()},XYZ,{q.expiry},{q.strike},{q.type},9,9,{q.bid},5,{q.ask},7,{TODAY}",
        False,
    ),
    "tradier": (
        "symbol,type,bid,ask,underlying,strike,trade_date,bid_date,contract_size,expiration_date,"
        "option_type,root_symbol",
        lambda q: (
            f"{q.occ()},option,{q.bid},{q.ask},XYZ,{q.strike},1740000000000,"
            f"{_epoch(TODAY, 19) - 86400 * (q.strike == 55)}000,100,{q.expiry},{q.type},XYZ"
        ),
        False,
    ),
    "theta-data": (
        "root,expiration,strike,right,ms_of_day,bid_size,bid,ask_size,ask,date",
        lambda q: (
            f"XYZ,{q.expiry:%Y%m%d},{1000 * q.strike:.0f},{q.letter},57600000,1,{q.bid},1,"
            f"{q.ask},20250509"
        ),
        False,
    ),
    "theta-data-intraday": (
        "root,expiration,strike,right,ms_of_day,bid,ask,date",
        lambda q: "\n".join(
            f"XYZ,{q.expiry:%Y%m%d},{1000 * q.strike:.0f},{q.letter},{time},{bid},{q.ask},20250509"
            for time, bid in ((57_600_000, q.bid), (34_200_000, 0.05))
        ),
        False,
    ),
    "theta-data-flat-file": (
        "root,expiration,strike,right,interval_ms_of_day,quote_ms_of_day,bid,ask,date",
        lambda q: "\n".join(
            f"XYZ,{q.expiry:%Y%m%d},{q.strike},{q.letter},{time},{time - 9},{bid},{q.ask},20250509"
            for time, bid in ((57_600_000, q.bid), (34_260_000, 0.05))
        ),
        False,
    ),
    "orats-without-symbols": (
        "ticker,stkPx,expirDate,strike,cBidPx,cAskPx,pBidPx,pAskPx,trade_date",
        lambda c, p: (
            f"XYZ,50.4,{c.expiry:%m/%d/%Y},{c.strike},{c.bid},{c.ask},{p.bid},{p.ask},5/9/2025"
        ),
        True,
    ),
    "polygon-quotes": (
        "ticker,ask_price,bid_price,sip_timestamp",
        lambda q: f"O:{q.occ()},{q.ask},{q.bid},{_epoch(TODAY, 19)}123456789",
        False,
    ),
    "schwab": (
        "putCall,symbol,bid,ask,tradeDate,quoteTimeInLong,strikePrice",
        lambda q: (
            f"{q.type.upper()},{q.occ('XYZ   ')},{q.bid},{q.ask},,{_epoch(TODAY, 19)}000,{q.strike}"
        ),
        False,
    ),
    "nasdaq": (
        "expirygroup,expiryDate,c_Bid,c_Ask,c_colour,strike,p_Bid,p_Ask,p_colour,date",
        lambda c, p: (
            f'"{c.expiry:%B %d, %Y}",,,,False,,,,False,\n'
            f",{c.expiry:%b %d},{c.bid},{c.ask},True,{c.strike},{p.bid},{p.ask},False,{TODAY}"
        ),
        True,
    ),
    "nse-identifiers": (
        "date,identifier,bidprice,askPrice",
        lambda q: f"{TODAY},OPTSTKXYZ{q.expiry:%d-%m-%Y}{q.letter}E{q.strike:.2f},{q.bid},{q.ask}",
        False,
    ),
    "databento": (
        "ts_recv,ts_event,instrument_id,side,price,bid_px_00,ask_px_00,symbol",
        lambda q: (
            f"{TODAY}T19:59:00.000000000Z,,7,N,0,{q.bid * 1e9:.0f},{q.ask * 1e9:.0f},"
            f"{q.occ('XYZ   ')}"
        ),
        False,
    ),
    "types-side-by-side": (
        "Effective Date,Expiry,Type,Bid,Ask,Strike,Type,Bid,Ask",
        lambda c, p: f"{TODAY},{c.expiry},Put,{p.bid},{p.ask},{c.strike},Call,{c.bid},{c.ask}",
        True,
    ),
    "symbols-side-by-side": (
        "Date,Symbol,Bid,Ask,Symbol,Bid,Ask",
        lambda c, p: f"{TODAY},{c.occ()},{c.bid},{c.ask},{p.occ()},{p.bid},{p.ask}",
        True,
    ),
    "unlabelled-puts-first": (
        "Date,Expiry,Bid,Ask,Strike,Bid,Ask",
        lambda c, p: f"{TODAY},{c.expiry},{p.bid},{p.ask},{c.strike},{c.bid},{c.ask}",
        True,
    ),
}

#: Type, strike, expiry, quantity and multiplier.
POSITIONS = [
    ("put", 47.5, NEAR, -12, 100),
    ("call", 55, FAR, 5, 100),
    ("shares", None, None, -1200, 1),
]
BOOKS = {
    "interactive-brokers": _text(
        "Statement,Header,Field Name,Field Value",
        'Statement,Data,Period,"May 9, 2025"',
        "Performance Summary,Header,Asset Category,Symbol,Prior Quantity,Current Quantity",
        "Performance Summary,Data,Stocks,XYZ,0,77",
        "Open Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Mult,PL",
        'Open Positions,Data,Summary,Stocks,USD,XYZ,"-1,200",1,-60480.5',
        "Open Positions,Total,,Stocks,USD,,,,-60480.5",
        "Open Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Mult,PL",
        "Open Positions,Data,Summary,Equity and Index Options,USD,XYZ 06JUN25 47.5 P,-12,100,-570",
        "Open Positions,Data,Lot,Equity and Index Options,USD,XYZ 06JUN25 47.5 P,-12,100,-570",
        "Open Positions,Data,Summary,Equity and Index Options,USD,XYZ 11JUL25 55 C,5,100,437.5",
        "Forex Balances,Header,Asset Category,Currency,Description,Quantity",
        "Forex Balances,Data,Forex,USD,EUR,15",
        "Trades,Header,DataDiscriminator,Asset Category,Currency,Symbol,Date/Time,Quantity",
        'Trades,Data,Order,Stocks,USD,XYZ,"2025-05-08, 10:00:00",77',
    ),
    "schwab": _text(
        '"Positions for account Individual ...123 as of 04:15 PM ET, 2025/05/09"',
        "",
        '"Symbol","Description","Qty (Quantity)","Price","Security Type",',
        '"XYZ 06/06/2025 47.50 P","PUT XYZ CORP $47.5 EXP 06/06/25","-12","$0.48","Option",',
        '"XYZ 07/11/2025 55.00 C","CALL XYZ CORP $55 EXP 07/11/25","5","$0.88","Option",',
        '"XYZ","XYZ CORP","-1,200","$50.40","Equity",',
        '"QRS","QRS INC","10","$7.00","Equity",',
        '"Cash & Cash Investments","--","--","--","Cash and Money Market",',
        '"Account Total","--","--","--","--",',
    ),
    "thinkorswim": _text(
        "Account Statement for 123 since 5/8/25 through 5/9/25",
        "",
        "Account Trade History",
        ",Exec Time,Spread,Side,Qty,Pos Effect,Symbol,Exp,Strike,Type,Price",
        ",5/8/25 10:00:00,SINGLE,SELL,-2,TO OPEN,XYZ,6 JUN 25,47.5,PUT,.50",
        "",
        "Equities",
        "Symbol,Description,Qty,Trade Price",
        'XYZ,XYZ CORP,"-1,200",50.10',
        ",OVERALL TOTALS,,$5.00",
        "",
        "Options",
        "Symbol,Option Code,Exp,Strike,Type,Qty,Trade Price",
        "XYZ,XYZ250606P47.5,6 JUN 25,47.5,PUT,-12,.50",
        "XYZ,XYZ250711C55,11 JUL 25,55,CALL,+5,.90",
        "",
        "Profits and Losses",
        "Symbol,Description,P/L Open,P/L %,P/L Day,P/L YTD,P/L Diff",
        "XYZ,XYZ CORP,$3.00,1%,$4.00,$5.00,$6.00",
    ),
    "fidelity": _text(
        "Account Number,Account Name,Symbol,Description,Quantity,Last Price,Type",
        "X1,Joint,SPAXX**,HELD IN MONEY MARKET,,,Cash,",
        "X1,Joint, -XYZ250606P47.5,XYZ JUN 06 2025 $47.50 PUT,-8,$0.48,Margin,",
        "X2,IRA, -XYZ250606P47.5,XYZ JUN 06 2025 $47.50 PUT,-4,$0.48,Cash,",
        "X1,Joint, -XYZ250711C55,XYZ JUL 11 2025 $55 CALL,5,$0.88,Margin,",
        "X1,Joint,XYZ,XYZ CORP,-1200,$50.40,Short,",
        "",
        '"This sheet is for your information, and no offer."',
        '"Date downloaded May-09-2025 4:15 p.m ET"',
    ),
    "by-hand": _text(
        "type,strike,expiry,quantity,side",
        "put,47.5,2025-06-06,12,sell",
        "Call,55,2025-07-11,5,buy",
        "shares,,,-1200,",
    ),
}
