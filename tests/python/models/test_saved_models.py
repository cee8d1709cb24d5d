"""`save` and `load`. The files in saved_models/ stand for users' files, and never change."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import quadhedge as qh
from model_samples import CALM, MODELS

FOLDER = Path(__file__).parent / "saved_models" / "version-1"
TEXTS = {name: (FOLDER / f"{name}.json").read_text() for name in MODELS}
NEWER = {
    "heston": qh.Heston(0.06, 3, 0.04, 0.8, -0.7),
    "bates": qh.Bates(None, 2, 0.04, 0.25, -0.5, 0.2, -0.5, 0.4),
    "no-drift": qh.BlackScholes(None, 0.2),
}
QUICK = settings(max_examples=300, derandomize=True, deadline=None, database=None)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("saved") / "my model.json"


@pytest.mark.parametrize("name", MODELS)
def test_old_and_new_files_give_back_the_model(name, path):
    assert qh.load(FOLDER / f"{name}.json") == MODELS[name]
    qh.save(MODELS[name], str(path))
    assert qh.load(path) == MODELS[name]


@pytest.mark.parametrize("name", NEWER)
def test_the_newer_kinds_of_file_give_back_the_model(name, path):
    (kept,) = FOLDER.parent.glob(f"version-*/{name}.json")
    qh.save(NEWER[name], path)
    assert qh.load(kept) == qh.load(path) == NEWER[name]


def test_every_kind_of_model_has_a_kept_file():
    public = [kind for name in qh.__all__ if isinstance(kind := getattr(qh, name), type)]
    kinds = {kind for kind in public if issubclass(kind, qh.Model)} - {qh.Model, qh.GarchType}
    assert kinds <= {type(model) for model in (MODELS | NEWER).values()}


def test_numbers_keep_every_bit(path):
    model = qh.Empirical(np.random.default_rng(0).normal(0, 0.01, 500) ** 3)
    qh.save(model, path)
    assert qh.load(path).log_returns.tobytes() == model.log_returns.tobytes()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_survives_a_windows_editor(encoding, path):
    path.write_text(TEXTS["gjr"], encoding=encoding, newline="\r\n")
    assert qh.load(path) == MODELS["gjr"]


def test_a_failed_save_leaves_the_old_file(tmp_path):
    qh.save(CALM, tmp_path / "model.json")
    general = qh.GarchType(lambda h, e: np.sqrt(h) * e, lambda h, e: 1e-5 + h / 2)
    with pytest.raises(TypeError, match="GarchType, which is defined by code"):
        qh.save(general, tmp_path / "model.json")
    with pytest.raises(TypeError, match="model is a str"):
        qh.save("model.json", CALM)
    with pytest.raises(FileNotFoundError, match="absent"):
        qh.save(CALM, tmp_path / "absent" / "model.json")
    assert qh.load(tmp_path / "model.json") == CALM
    assert [file.name for file in tmp_path.iterdir()] == ["model.json"]


def edited(name, old, new):
    assert old in TEXTS[name]
    return TEXTS[name].replace(old, new)


REFUSED = {
    "newer": (edited("nig", '"version": 1', '"version": 3'), "newer release.*upgrade"),
    "newer and unlike": ('{"format": "quadhedge model", "version": 7, "x": 0}', "newer release"),
    "empty": ("", "not a saved model, since it is empty"),
    "prices": ("Date,Close\n2024-03-08,101\n", "not a saved model.*line 1 has 'Date,Close'"),
    "comment": ("// mine\n" + TEXTS["nig"], "line 1 has '// mine'"),
    "decimal comma": (edited("merton", "0.15", "0,15"), "line 7 has '15,'"),
    "other format": (edited("nig", "quadhedge model", "mine"), "format is 'mine', not"),
    "kind in capitals": (edited("ngarch", "NGarch", "NGARCH"), "perhaps for 'NGarch'"),
    "other JSON": ('{"mu": 0.1}', "not a saved model"),
    "cut short": (TEXTS["regimes"][:-2], "damaged.*ends too soon"),
    "cut in a field": (TEXTS["regimes"][:-20], "damaged"),
    "deep": ("[" * 100_000, "not a saved model"),
    "version as text": (edited("nig", '"version": 1', '"version": "1"'), "version is '1'"),
    "lost field": (edited("ngarch", '"theta": 1.34,', ""), "NGarch lacks 'theta'"),
    "extra field": (edited("nig", '"mu"', '"nu": 1, "mu"'), "unknown field 'nu'"),
    "repeated field": (edited("nig", '"mu"', '"mu": 1, "mu"'), "'mu' appears twice"),
    "unknown kind": (edited("merton", "Merton", "Sabr"), "unknown kind 'Sabr'"),
    "text": (edited("merton", "0.15", '"0.15"'), "sigma has '0.15'"),
    "flag": (edited("empirical", "4.0", "true"), "weights has True"),
    "NaN": (edited("merton", "0.15", "NaN"), "sigma is nan"),
    "huge integer": (edited("merton", "0.15", "9" * 5000), "damaged"),
    "no model": (edited("regimes", "0.98", "0.89"), "row 0 of transition sums to 0.91"),
}


@pytest.mark.parametrize(("text", "message"), REFUSED.values(), ids=REFUSED)
def test_a_bad_file_is_refused_by_name(text, message, path):
    path.write_text(text)
    with pytest.raises(ValueError, match=f"^{re.escape(str(path))} .*{message}"):
        qh.load(path)


def test_whole_numbers_may_have_a_point(path):
    path.write_text(edited("nig", '"version": 1', '"version": 1.0'))
    assert qh.load(path) == MODELS["nig"]


def test_a_file_past_the_limit_is_refused(tmp_path):
    with (tmp_path / "huge.json").open("wb") as file:
        file.truncate(60_000_000)
    with pytest.raises(ValueError, match="huge.json.*over 50000000 bytes"):
        qh.load(tmp_path / "huge.json")


def check_model_or_refusal(path):
    try:
        model = qh.load(path)
    except ValueError as error:
        assert str(error).startswith(str(path))
        assert "\n" not in str(error)
        assert len(str(error)) < len(str(path)) + 400
    else:
        state = 1e-100 if hasattr(model, "omega") else None
        states = model.filter(np.outer([100, 90, 95], np.ones(model.assets)), state=state)
        assert states is None or np.isfinite(states).all()


@QUICK
@given(st.sampled_from(sorted(TEXTS)), st.data())
def test_damaged_bytes_give_a_model_or_a_refusal(path, name, data):
    content = TEXTS[name].encode()
    place = data.draw(st.integers(0, len(content)))
    piece = data.draw(st.binary(max_size=3) | st.sampled_from([b"-", b"e99", b"[", b"}", b"0"]))
    path.write_bytes(content[:place] + piece + content[place + data.draw(st.integers(0, 4)) :])
    check_model_or_refusal(path)


def slots(node):
    """Every (container, key) of a JSON tree."""
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from slots(node[key])


LEAVES = st.none() | st.floats() | st.integers() | st.sampled_from([True, "", "NGarch", {}])
PARTS = st.sampled_from([json.loads(text)["model"] for text in TEXTS.values()])
VALUES = LEAVES | PARTS | st.lists(LEAVES | PARTS | st.lists(st.floats(), max_size=2), max_size=3)


@QUICK
@given(st.sampled_from(sorted(TEXTS)), st.integers(0, 1000), VALUES)
def test_a_wrong_value_anywhere_gives_a_model_or_a_refusal(path, name, place, value):
    document = json.loads(TEXTS[name])
    places = list(slots(document))
    container, key = places[place % len(places)]
    container[key] = value
    path.write_text(json.dumps(document))
    check_model_or_refusal(path)
