"""One line for any bad input, and a warning for a likely mistake."""

import re

import numpy as np
import pytest

from command_inputs import RECENT

HEDGE = "hedge p.csv --call 2500 --days 5"


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("hedge p.csv --call 2500 --wealth 2500", "wealth is per option sold"),
        ("hedge p.csv --digital-put 2500 --wealth 45", "wealth is per option sold"),
        ("hedge p.csv --call 2500 --holding 54", "holding is per option sold"),
        ("hedge p.csv --call 2500 --put 95", "here a strike is a price"),
        ("hedge p.csv --call 2500 --rate 0.01 --rate 0.02", "only the last counts"),
        ("hedge p.csv --call 2500 --days 3", "use the book command"),
        ("backtest p.csv --cost 0.05", "5% of the money traded.*5 basis points, write 0.0005"),
        ("hedge p.csv --call 2700 --wealth 12 --holding 0.9", None),
    ],
)
def test_likely_mistakes_are_remarked(data, line, warning):
    warnings = data(f"{line} --days 2 --model walk.json")["warnings"]
    assert [bool(re.search(warning, text)) for text in warnings] == [True] * bool(warning)


def test_a_failure_keeps_the_warnings_that_explain_it(run, folder):
    (RECENT.iloc[-40:] * np.where(np.arange(40) < 20, 100, 1)).to_csv(folder / "units.csv")
    *warnings, error = run("fit units.csv --model ngarch", status=2).err.splitlines()
    assert any(str(RECENT.index[-20].date()) in warning for warning in warnings)
    assert "too few" in error


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "give a command"),
        ("price", "invalid choice"),
        ("hedge p.csv --days 5", "--call, --put"),
        ("hedge p.csv --call 2500", "--days"),
        ("hedge p.csv --call 2500 --expiry 2018-12-31", "not after the last price"),
        ("hedge p.csv --call 2500 --expiry 02/03/2019", "write it like"),
        ("hedge bare.csv --call 2500 --expiry 2019-03-15", "no dates"),
        (f"{HEDGE} --expiry 2019-03-15", "not allowed with"),
        (f"{HEDGE} --calendar XNYS", "give --expiry"),
        (f"{HEDGE} --report out.xlsx", "ends in .html"),
        (f"{HEDGE} --implied 19", "give --model adaptive"),
        (f"{HEDGE} --model garch.json --max-variance 0.1", "--max-variance is settled"),
        (f"{HEDGE} --memory-budget 1000", "memory budget"),
        ("backtest p.csv --days 5 --cost 5", "0.0005 for 5 basis points"),
        ("hedge p.csv --call nan --days 5", "'nan' is not a number"),
        ("hedge p.csv --call -5 --days 5", "strike is -5"),
        ("hedge p.csv --call 2500 --days 0", "--days is 0"),
        ("hedge p.csv --call 2500 --days 2.5", "not a whole number"),
        ("hedge p.csv --call 2500 --days 1e9", "10000"),
        ("hedge weekly.csv --call 2500 --days 21", "give 20 or 25"),
        (f"{HEDGE} --rate 5", "0.02 for 2%"),
        (f"{HEDGE} --wealth inf", "--wealth"),
        (f"{HEDGE} --period 1/0", "--period"),
        (f"{HEDGE} --model ngrach", "did you mean ngarch?"),
        (f"{HEDGE} --model broken.json", "broken.json"),
        (f"{HEDGE} --model newer.json", "newer release"),
        (f"{HEDGE} --model pair.json", "2 asset"),
        (f"{HEDGE} --model .", "."),
        (f"{HEDGE} --model garch.json --innovations t", "--innovations is settled"),
        (f"{HEDGE} --regimes 3", "--regimes is not an option of 'empirical'"),
        ("hedge weekly.csv --call 2500 --days 5 --model garch.json", "252 times a year"),
        (f"{HEDGE} --report ./p.csv", "is the price file"),
        (f"{HEDGE} --model garch.json --report garch.json", "is the saved model"),
        (f"{HEDGE} --report none/r.html", "no such folder"),
        (f"{HEDGE} --report .", "a folder"),
        ("fit p.csv --save p.csv", "is the price file"),
        ("fit p.csv --save x --report x", "is the saved model"),
        ("fit missing.csv", "missing.csv"),
        ("fit 'two\nlines.csv'", "lines.csv"),
        ("fit bad.csv --json", "line 3: 'oops' is not a price"),
        ("fit two.csv", "pass --column with one of"),
        ("fit unclear.csv", "pass --dayfirst or --monthfirst"),
        ("fit unclear.csv --dayfirst --model ngarch", "too few"),
        ("backtest p.csv --days 5 --window 900", "--window is 900"),
        ("backtest p.csv --days 5 --refit-every 0", "--refit-every is 0"),
    ],
)
def test_bad_input(run, line, cause):
    printed = run(line, status=2)
    assert printed.out == ""
    *warnings, error = printed.err.splitlines()
    assert all(line.startswith("quadhedge: warning: ") for line in warnings)
    assert error.startswith("quadhedge: error: ")
    assert cause in error


def test_ctrl_c(run, monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr("quadhedge.cli._inputs.read_prices", interrupt)
    assert run(HEDGE, status=130) == ("", "quadhedge: interrupted\n")
