"""A command prints the warnings that its user can act on, and not those between libraries."""

import warnings

import pandas as pd

from price_files import walk
from quadhedge._show import canvas
from quadhedge.cli import main


class ParsingDeprecation(UserWarning, DeprecationWarning):
    """As pyparsing raises under older versions of Matplotlib."""


def test_a_library_s_deprecation_is_not_ours(tmp_path, monkeypatch, capsys):
    def figure(make=canvas.Figure):
        warnings.warn("'oneOf' deprecated", ParsingDeprecation, stacklevel=1)
        return make()

    monkeypatch.setattr(canvas, "Figure", figure)
    monkeypatch.chdir(tmp_path)
    walk(pd.bdate_range("2024-01-02", periods=300)).to_csv("p.csv")
    line = "hedge p.csv --call 100 --days 2 --model black-scholes --report r.html"
    assert main(line.split()) == 0
    assert capsys.readouterr().err == ""
    assert "Warning" not in (tmp_path / "r.html").read_text(encoding="utf-8")
