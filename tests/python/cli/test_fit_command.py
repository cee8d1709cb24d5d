"""`quadhedge fit` gives the library's estimates."""

import pytest

import quadhedge as qh
from command_inputs import RECENT


def test_fit_equals_the_library(data):
    saved = data("fit p.csv --model gjr --innovations t --mean constant --save gjr.json")
    fitted = qh.fit(RECENT, "gjr", innovations="t", mean="constant")
    assert qh.load("gjr.json") == fitted.model
    assert saved["params"] == fitted.params.to_dict()
    assert saved["std_errors"] == fitted.std_errors.to_dict()
    assert (saved["loglik"], saved["state"]) == (fitted.loglik, fitted.state)
    assert data("fit p.csv --model gjr.json")["params"] == saved["params"]


def test_a_saved_fit_gives_the_same_hedge(data):
    data("fit p.csv --model egarch --rate 0.05 --save egarch.json")
    line = "hedge p.csv --put 2500 --days 1 --rate 0.05 --model egarch"
    assert data(f"{line}.json")["price"] == pytest.approx(data(line)["price"], rel=1e-9)


def test_fit_ranks_the_models_by_default(data):
    result = data("fit unclear.csv --dayfirst")
    (only,) = result["ranking"]
    assert (only["model"], only["bic"]) == ("black-scholes", result["bic"])
    assert any("the ranking leaves out" in warning for warning in result["warnings"])


def test_the_cap_on_the_variance_can_be_set(data):
    assert (
        "max_variance=0.2"
        in data("fit p.csv --model garch --max-variance 0.2")["model_description"]
    )
