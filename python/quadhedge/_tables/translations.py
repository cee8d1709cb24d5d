"""Headings in Chinese, Japanese, Korean and Russian, put into English words."""

from __future__ import annotations

import re

# Most of these scripts have no spaces, so a term is found anywhere in a heading, the longest first.
_TERMS = {
    "date": "日期 交易日 日付 年月日 날짜 일자 дата",
    "time": "时间 時間 時刻 日時 시간 время",
    "close": "收盘价 收盘 收盤價 收盤 收市价 收市價 収盤 終値 종가 закрытие закрытия",
    "adjusted": "前复权 后复权 复权 復權 调整后 調整後 調整値 調整済 修正 수정",
    "unadjusted": "不复权 未复权 除权",
    "previous": "前收盘价 前收盘 前收盤 前收 昨收盘 昨收盤 昨收 昨日 前日 전일",
    "last": "最新价 现价 价格 價格 净值 株価 価格 基準価額 현재가 цена",
    "open": "开盘价 开盘 開盤價 開盤 始値 시가 откр",
    "high": "最高价 最高價 最高 高値 고가 макс",
    "low": "最低价 最低價 最低 安値 저가 мин",
    "volume": "成交量 交易量 成交额 成交金额 成交股數 出来高 売買高 거래량 объём объем",
    "change": "涨跌 漲跌 前日比 騰落 등락 변동 изм",
    "symbol": "代码 代碼 代號 コード 銘柄 종목 тикер",
}
_ENGLISH = {term: word for word, terms in _TERMS.items() for term in terms.split()}
_TERM = re.compile("|".join(sorted(_ENGLISH, key=len, reverse=True)), re.IGNORECASE)


def in_english(heading: str) -> str:
    if heading.isascii():
        return heading
    return _TERM.sub(lambda term: f" {_ENGLISH.get(term[0].lower(), '')} ", heading)


def known_terms(text: str) -> int:
    """How many different terms the text has. Read in a wrong encoding, it has none."""
    return len(set(_TERM.findall(text)))
