"""A file of dividends and earnings dates."""

import math

import pandas as pd
import pytest

from quadhedge._files.events import read_events
from reading import read_text

HEADER = "underlying,date,event,amount"


def test_events_by_underlying(tmp_path):
    text = (
        "Ticker;Date;Event;Amount / BRK.B;14.03.2025;Dividend;0,25 / abc;05.02.2025;earnings; / "
        "ABC;30.04.2025;Earnings;8% / BRK.B;14.03.2025;dividend;1"
    )
    (dividends, earnings), warned = read_text(read_events, tmp_path, text)
    assert dividends == {"BRKB": {pd.Timestamp("2025-03-14"): 1.25}} and "line 5" in warned
    assert list(earnings["ABC"]) == list(pd.to_datetime(["2025-02-05", "2025-04-30"]))
    unknown, given = earnings["ABC"].values()
    assert math.isnan(unknown) and given == 0.08


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("date,amount / 2025-03-14,1", "no header of events"),
        (f"{HEADER} / ABC,2025-03-14,split,2", "line 2: 'split' is no event"),
        (f"{HEADER} / ABC,2025-03-14,dividend,", "line 2: the dividend has no amount"),
        (f"{HEADER} / ABC,2025-03-14,dividend,0,25", "line 2: 5 fields"),
        (f"{HEADER} / ,2025-03-14,earnings,", "line 2: the event has no underlying"),
        (f"{HEADER} / ABC,03/04/2025,earnings,", "line 2: .*dayfirst="),
        (f"{HEADER} / ABC,2025-03-14,earnings,1.35", "line 2: '1.35' is not the deviation"),
    ],
)
def test_bad_events(tmp_path, text, words):
    with pytest.raises(ValueError, match=words):
        read_text(read_events, tmp_path, text)
