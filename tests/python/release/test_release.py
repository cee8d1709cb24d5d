"""Programs written for a release keep working, and what they pickled opens whole.

The files in each folder here were written by that release, with `support/release_record.py`. Never
edit them: where a pickled name has moved, record that in `quadhedge/_base/old_pickles.py`.
"""

import json
import pickle
import subprocess
import sys
import warnings
from functools import cache
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import quadhedge as qh
import release_record as record
from quadhedge._desk.book.legs import best_legs

FOLDER = Path(__file__).parent
RELEASES = ("0.1.0", "0.2.0")
NAMES, FLAGS, OUTPUTS, OBJECTS = (
    {
        (release, key): entry
        for release in RELEASES
        for key, entry in json.loads((FOLDER / release / f"{name}.json").read_text()).items()
    }
    for name in ("names", "flags", "outputs", "objects")
)
#: A hedge is solved again when it is loaded, on whatever grid today's solver chooses.
SOLVERS_OWN = ("diagnostics",)
#: A backtest stores these as problems, which are solved on first use, partly in single precision.
SOLVED_ON_USE = {"promised": 1e-6}


@cache
def loaded(release, name):
    return pickle.loads((FOLDER / release / f"{name}.pickle").read_bytes())


#: What a release printed that was wrong. These books' deltas are not those of any one volatility.
CORRECTED = dict.fromkeys(
    [f"Black-Scholes hedge, at the forecast of {percent}%" for percent in ("16.6", "17.0")],
    "Black-Scholes hedge, at each expiry's forecast",
)


def assert_takes(now, then, where):
    """Every call that was valid means the same: new parameters come last, and are optional."""
    positional = [[p[0] for p in ps if p[1].startswith("POSITIONAL")] for ps in (now, then)]
    assert positional[0][: len(positional[1])] == positional[1], where
    before = {name: (kind, default) for name, kind, default in then}
    assert set(before) <= {p[0] for p in now}, where
    for name, kind, default in now:
        if name not in before:
            assert default is not None or kind.startswith("VAR"), (where, name)
        else:
            assert kind in (before[name][0], "POSITIONAL_OR_KEYWORD"), (where, name)
            assert before[name][1] in (None, default), (where, name)


def assert_offers(value, then, where):
    now = record.interface(value)
    assert_takes(now.get("parameters", []), then.get("parameters", []), where)
    assert set(then.get("bases", [])) <= set(now.get("bases", [])), where
    fields = then.get("fields", [])
    assert now.get("fields", [])[: None if isinstance(value, tuple) else len(fields)] == fields
    for name, parameters in then["members"].items():
        if name == "add_note" and not hasattr(Exception, name):  # Python's own, from 3.11 on
            continue
        assert name in now["members"], (where, name)
        assert (now["members"][name] is None) == (parameters is None), (where, name)
        assert_takes(now["members"][name] or [], parameters or [], (where, name))


def assert_holds(now, then, tolerance, where, skip=()):
    """`now` has all that `then` had. With no tolerance, only the keys are compared."""
    if isinstance(then, dict):
        assert set(then) <= set(now), where
        for key in then:
            own = None if key in skip else tolerance and max(tolerance, SOLVED_ON_USE.get(key, 0))
            assert_holds(now[key], then[key], own, (where, key), set(skip) & set(SOLVERS_OWN))
    elif isinstance(then, list):
        assert tolerance is None or len(now) == len(then), where
        for pair in zip(now, then, strict=False):
            assert_holds(*pair, tolerance, where)
    elif tolerance is not None and isinstance(then, float):
        assert now == pytest.approx(then, rel=tolerance, abs=tolerance**2, nan_ok=True), where
    elif tolerance is not None:
        assert now == CORRECTED.get(then, then), where


@pytest.mark.parametrize(("release", "name"), NAMES)
def test_a_public_name_takes_the_same_calls(release, name):
    assert name in qh.__all__
    assert_offers(getattr(qh, name), NAMES[release, name], name)
    assert loaded(release, "names")[name] is getattr(qh, name)


@pytest.mark.parametrize(("release", "command"), FLAGS)
def test_a_command_keeps_its_flags(release, command):
    assert set(FLAGS[release, command]) <= set(record.flags(command))


def test_the_commands_keep_their_json(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    record.write_inputs()
    printed = cache(record.printed)
    for (_, line), then in OUTPUTS.items():
        now = json.loads(printed(f"{line} --json"))
        tolerance = None if line.startswith("paper") else 2e-3
        assert_holds(now, then, tolerance, line, skip=("warnings", "model_description", "ranking"))


@pytest.mark.parametrize(("release", "name"), OBJECTS)
def test_a_pickle_opens_whole(release, name):
    value, then = loaded(release, name), OBJECTS[release, name]
    kind = name.split("-")[0]
    # What is stored comes back exactly; what is solved or estimated anew has its method's error.
    anew = ("hedge", "solved", "static", "book", "fit", "paper")
    tolerance = 2e-2 if "random" in name else 1e-4 if kind in anew else 1e-12
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", qh.AccuracyWarning)
        assert_offers(value, then["interface"], name)
        for copy in (value, pickle.loads(pickle.dumps(value))):
            now = record.plain(copy, like=then["value"])
            assert_holds(now, then["value"], tolerance, name, SOLVERS_OWN)
        found = record.plain(record.uses(name, value))
        assert_holds(found, then["uses"], max(tolerance, 1e-4), name)
        assert repr(value)
        assert str(value)


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("name", ["hedge-garch", "fit-used", "fit-pair", "comparison", "backtest"])
def test_a_loaded_result_is_shown(release, name, tmp_path):
    value = loaded(release, name)
    assert "<table" in value._repr_html_()
    assert value.plot().axes
    plt.close("all")
    if isinstance(value, qh.Comparison):
        value.to_html(tmp_path / "report.html")
        assert "optimal" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["book-legs", "book-costs", "book-shown"])
def test_a_loaded_book_writes_its_files(name, tmp_path):
    book = loaded("0.2.0", name)
    book.to_html(tmp_path / "book.html")
    book.export(tmp_path / "book.csv")
    assert book.to_dict()["shares"] == book.shares
    assert "2022-05-03" in (tmp_path / "book.html").read_text(encoding="utf-8")
    assert "by_expiry" in "".join(path.read_text() + path.name for path in tmp_path.glob("*.csv"))


def test_a_loaded_book_goes_on_to_choose_legs_as_a_new_one_does():
    with (FOLDER / "0.2.0" / "book-legs.pickle").open("rb") as file:
        book = pickle.load(file)
    solved, chosen = book._solved, book.legs[["strike", "quantity"]]
    found = best_legs(solved.pricing, solved.book.options, solved.quotes, 2, None)[-1].options
    assert found[["strike", "quantity"]].to_numpy().tolist() == chosen.to_numpy().tolist()


def test_loaded_models_equal_those_built_today():
    for release, name in OBJECTS:
        if model := record.MODELS.get(name.removeprefix("model-")):
            assert loaded(release, name) == model
            assert hash(loaded(release, name)) == hash(model)


@pytest.mark.parametrize("release", RELEASES)
def test_a_pickle_opens_before_anything_is_imported(release):
    code = "import pickle, sys; print(pickle.load(open(sys.argv[1], 'rb')).name)"
    command = [sys.executable, "-c", code, str(FOLDER / release / "fit-merton.pickle")]
    assert subprocess.check_output(command, text=True).strip() == "merton"
