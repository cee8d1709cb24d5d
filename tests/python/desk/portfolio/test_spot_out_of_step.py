"""The risk of a hedge whose shares are marked at a spot of another minute than the quotes."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import quadhedge as qh
from portfolio_markets import EXPIRIES, TODAY, Stock, lines

DATES = pd.bdate_range(end=TODAY, periods=9)
#: A sold forward and its hedge: the shares' mark is nearly all that can move it.
OPTIONS = [(-100, "call", 100, 2), (100, "put", 100, 2)]
HEDGED = lines(*OPTIONS, (10_000,))


@cache
def market(gap):
    """The stated spot is in turn above and below that of the quotes."""
    chains = [
        Stock().chain(date, 100.0, EXPIRIES[1:3]).assign(spot=100 + gap * (-1) ** row)
        for row, date in enumerate(DATES)
    ]
    return qh.Market(pd.concat(chains), rate=0.0)


def test_the_risk_has_the_past_slips_and_the_value_keeps_the_stated_spot():
    true, slipped = (qh.hedge_portfolio(HEDGED, market(gap)) for gap in (0, 0.1))
    assert np.sqrt(slipped.rmse**2 - true.rmse**2) == pytest.approx(10_000 * 0.2, rel=0.01)
    assert slipped.value - true.value == pytest.approx(10_000 * 0.1)
    assert "by 0.2 a day" in slipped.alerts.set_index("kind")["message"]["spot"]
    assert "spot" not in set(true.alerts["kind"])
    assert sum(row["risk_share"] for row in slipped.to_dict()["by_expiry"]) == pytest.approx(1)


def test_the_forecast_comes_true_in_a_replay():
    days = qh.replay_portfolio(HEDGED, market(0.1), start=DATES[1]).days
    assert days["profit"].abs().to_numpy() == pytest.approx(days["rmse"], rel=0.05)


def test_shares_that_hedge_nothing_have_no_such_risk():
    true, slipped = (qh.hedge_portfolio(lines((10_000,)), market(gap)) for gap in (0, 0.1))
    assert slipped.untraded.rmse == pytest.approx(true.untraded.rmse, rel=0.005)


def test_a_limit_allows_for_the_slips_or_names_them():
    half = lines(*OPTIONS, (5_000,))
    result = qh.hedge_portfolio(half, market(0.1), risk_limit=4_000, cost=1e-4)
    assert 3_600 < result.rmse <= 4_000
    with pytest.warns(UserWarning, match="whose slips alone pass it"):
        qh.hedge_portfolio(HEDGED, market(0.1), risk_limit=1_000)


def test_risk_against_cost_is_also_shown_without_the_slip(tmp_path):
    true, slipped = (qh.hedge_portfolio(HEDGED, market(gap)) for gap in (0, 0.1))
    assert slipped.by_legs["without_slip"].iloc[-1] == pytest.approx(true.rmse, rel=0.01)
    for result in (true, slipped):
        result.to_html(tmp_path / "page.html")
        page = (tmp_path / "page.html").read_text(encoding="utf-8")
        assert ("without slip" in page) == (result is slipped)


def test_a_spot_that_is_read_from_the_quotes_is_named():
    chain = Stock().chain(TODAY, 100.0, EXPIRIES[1:3])
    for spot in (100.0, np.nan):
        result = qh.hedge_portfolio(HEDGED, qh.Market(chain.assign(spot=spot), rate=0.0))
        assert ("No spot is given for ABC" in " ".join(result.to_dict()["notes"])) == np.isnan(spot)


def test_a_frontier_of_one_point_is_said_and_not_drawn(tmp_path):
    for positions, drawn in ((lines((100,)), False), (lines((-100, "put", 100, 2)), True)):
        qh.hedge_portfolio(positions, market(0)).to_html(tmp_path / "page.html")
        page = (tmp_path / "page.html").read_text(encoding="utf-8")
        assert ("The ring marks" in page, "No option would" in page) == (drawn, not drawn)
