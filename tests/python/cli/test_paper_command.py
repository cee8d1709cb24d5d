"""`quadhedge paper` takes its paths and its seed."""

import pytest


def test_paper(data):
    result = data("paper --paths 1000 --seed 5")
    assert (result["paths"], result["seed"]) == (1000, 5)
    assert result["experiments"]["Black-Scholes"]["price"] == pytest.approx(5.5220677, abs=1e-5)
