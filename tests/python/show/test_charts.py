"""A chart is read back by its own axes, as a reader would."""

from xml.etree import ElementTree

import numpy as np
import pytest

from quadhedge._show import charts
from quadhedge._show.colours import COLOURS

LABELS = charts.Labels("<b>&title", "across", "up")


def lines(svg, colour):
    found = (x for x in ElementTree.XML(svg) if x.get("stroke") == colour)
    return [np.array([p.split(",") for p in x.get("points").split()], float) for x in found]


def axis(svg, anchor, side):
    """From a place to its value, by the numbers that are printed along one side."""
    ticks = {
        float(x.get(side)): float(x.text.replace("−", "-").replace(",", "").replace("%", "e-2"))
        for x in ElementTree.XML(svg)
        if x.get("text-anchor") == anchor and x.text[-1] in "0123456789%"
    }
    assert len(ticks) >= 2
    return np.polynomial.Polynomial.fit(list(ticks), list(ticks.values()), 1)


@pytest.mark.parametrize("size", [3e-7, 0.02, 1, 870, 4e9])
def test_curves_pass_through_their_values(size):
    moves = np.linspace(-0.1, 0.1, 9)
    amounts = dict(zip("ab", size * np.random.default_rng(1).normal(size=(2, 9)), strict=True))
    svg = charts.curves(LABELS, moves, amounts)
    for colour, values in zip(COLOURS, amounts.values(), strict=False):
        curve, _in_legend = lines(svg, colour)
        assert axis(svg, "middle", "x")(curve[:, 0]) == pytest.approx(moves, abs=2e-4)
        assert axis(svg, "end", "y")(curve[:, 1]) == pytest.approx(values, abs=5e-3 * size)


@pytest.mark.parametrize("size", [3e-5, 1, 870, 4e9])
def test_bars_end_at_their_sizes_in_order(size):
    sizes = size * np.array([0.4, 1, 0])
    svg = charts.bars(LABELS, ["a", "b", "c"], sizes, ["x", "y", "z"])
    ends = np.array([bar[1] for bar in lines(svg, COLOURS[0])])
    assert axis(svg, "middle", "x")(ends[:, 0]) == pytest.approx(sizes, abs=2e-3 * size)
    assert list(ends[:, 1]) == sorted(set(ends[:, 1]))


@pytest.mark.parametrize("value", [0.0, np.nan, np.inf])
def test_nothing_to_show_is_still_a_chart(value):
    values = np.full(2, value)
    for svg in (
        charts.curves(LABELS, np.array([-0.01, 0.01]), {"a": values}),
        charts.bars(LABELS, ["a", "b"], values, ["", ""]),
    ):
        assert LABELS.title in ElementTree.XML(svg).itertext()
        assert "nan" not in svg and "inf" not in svg
