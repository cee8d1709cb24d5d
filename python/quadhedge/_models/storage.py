"""Models as JSON files."""

from __future__ import annotations

import difflib
import inspect
import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from .._base.convert import quoted
from .._base.whole_files import write_whole
from .._base.wording import either
from .model import Model, require_model
from .registry import saved_kinds

_FORMAT = "quadhedge model"
#: Any change that an older release would misread or call damage needs a new version. A file
#: has the lowest that can hold its model, so that older releases read all that they can.
_VERSION = 2
_MOST_BYTES = 50_000_000
#: Characters of a faulty line that a message quotes.
_MOST_SHOWN = 30


def save(model: Model, path: str | os.PathLike[str]) -> None:
    """Writes `model` to `path` as JSON, whole or not at all. `load` gives back an equal model.

    >>> import quadhedge as qh, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     qh.save(qh.BlackScholes(0.05, 0.2), f"{folder}/model.json")
    ...     qh.load(f"{folder}/model.json")
    BlackScholes(mu=0.05, sigma=0.2)
    """
    version = require_model("model", model)._saved_version()
    document = {"format": _FORMAT, "version": version, "model": model}
    text = json.dumps(document, indent=1, default=_encode, allow_nan=False) + "\n"
    if len(text) > _MOST_BYTES:
        raise ValueError(
            f"model takes {len(text)} bytes, and a saved model has at most {_MOST_BYTES}: give it "
            "fewer returns, or pickle it"
        )
    write_whole(_checked_path(path), text)


def load(path: str | os.PathLike[str]) -> Model:
    """Reads a model that `save` wrote. Nothing in the file is run as code.

    A file that is damaged, or is from a newer release, raises ValueError with its name. `save` has
    an example.
    """
    with Path(_checked_path(path)).expanduser().open("rb") as file:
        content = file.read(_MOST_BYTES + 1)
    foreign = f"{os.fspath(path)} is not a saved model"
    remedy = f"give a file that {either('save(model, path)', 'quadhedge fit --save')} wrote"
    if len(content) > _MOST_BYTES:
        raise ValueError(f"{foreign}, since it has over {_MOST_BYTES} bytes: {remedy}")
    if not content.strip():
        raise ValueError(f"{foreign}, since it is empty: {remedy}")
    try:
        document = json.loads(content, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        found = error.doc[error.pos :].partition("\n")[0].strip()[:_MOST_SHOWN]
        cause = f"has {quoted(found)} where JSON cannot" if found else "ends too soon"
        raise ValueError(
            f"{foreign}, or is damaged (line {error.lineno} {cause}): {remedy}"
        ) from None
    except UnicodeDecodeError:
        raise ValueError(f"{foreign}, or is damaged (it is not Unicode text): {remedy}") from None
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{foreign}, or is damaged ({error}): {remedy}") from None
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        cause = f'no "format": "{_FORMAT}"'
        if isinstance(document, dict) and "format" in document:
            cause = f"format is {quoted(document['format'])}, not {_FORMAT!r}"
        raise ValueError(f"{foreign}, or is damaged ({cause}): {remedy}")
    version = document.get("version")
    # JSON has one type of number, and some programs write every one with a point.
    if type(version) is float and version.is_integer():
        version = int(version)
    if type(version) is int and version > _VERSION:
        raise ValueError(
            f"{os.fspath(path)} is from a newer release, with format version "
            f"{quoted(version)} where this one reads up to {_VERSION}: upgrade quadhedge"
        )
    try:
        _check_fields("the file", document, ["format", "version", "model"])
        if type(version) is not int or version < 1:
            raise ValueError(f"version is {quoted(version)}, not a number such as 1")
        model = require_model("model", _decode("model", document["model"]))
        if model._saved_version() > version:
            raise ValueError(f"it has a null or a kind of model that version {version} cannot")
        return model
    except (ValueError, TypeError, RecursionError) as error:
        raise ValueError(
            f"{os.fspath(path)} is damaged ({error}): restore it, or save the model again"
        ) from None


def _checked_path(path: Any) -> str:
    name = os.fspath(path) if isinstance(path, os.PathLike) else path
    if not isinstance(name, str):
        raise TypeError(f"path is {quoted(path)}: give a file's name")
    return name


def _encode(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.tolist()
    if type(value) not in saved_kinds().values():
        raise TypeError(
            f"model is a {type(value).__name__}, which is defined by code and cannot be saved as "
            "JSON: keep the code that builds it, or pickle it"
        )
    return {"kind": value._saved_as, **value._arguments}


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise ValueError(f"{quoted(name)} appears twice")
        fields[name] = value
    return fields


def _check_fields(owner: str, fields: dict[str, Any], expected: list[str]) -> None:
    """A lost field must not fall back on its default, which would be another model."""
    for name in expected:
        if name not in fields:
            raise ValueError(f"{owner} lacks {name!r}")
    for name in fields:
        if name not in expected:
            raise ValueError(f"{owner} has the unknown field {quoted(name)}")


def _decode(name: str, value: Any) -> Any:
    if isinstance(value, list):
        return [x if type(x) is float else _decode(name, x) for x in value]
    if isinstance(value, bool | str):
        raise ValueError(f"{name} has {quoted(value)}, which is not a plain number")
    if not isinstance(value, dict):
        return value
    kind = value.get("kind")
    if not isinstance(kind, str) or kind not in saved_kinds():
        kinds = {known.lower(): known for known in saved_kinds()}
        close = difflib.get_close_matches(str(kind).lower(), kinds, 1)
        hint = f", perhaps for {kinds[close[0]]!r}" if close else ""
        raise ValueError(f"{name} is of the unknown kind {quoted(kind)}{hint}")
    arguments = list(inspect.signature(saved_kinds()[kind]).parameters)
    _check_fields(kind, value, ["kind", *arguments])
    return saved_kinds()[kind](**{key: _decode(key, value[key]) for key in arguments})
