"""`read_deals`: a TOML file whose keys are the constructors' own names. It runs no code."""

from __future__ import annotations

import difflib
import inspect
import os
import sys
from collections.abc import Collection
from typing import Any

from ..._base.convert import number, quoted
from ..._claims import contracts, payoffs
from ..._claims.notes import Autocall
from ..._claims.payoffs import Payoff
from ..._tables.decoding import load_bytes, plain_lines
from ..._tables.reading import check_arguments, notes_on
from .deal import Deal

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_KINDS: dict[str, Any] = {
    kind.__name__: kind
    for kind in (
        *(payoffs.Call, payoffs.Put, payoffs.DigitalCall, payoffs.DigitalPut, payoffs.Spread),
        *(payoffs.Basket, payoffs.BestOf, payoffs.WorstOf, contracts.KnockIn, contracts.KnockOut),
        *(contracts.Asian, contracts.LookbackCall, contracts.LookbackPut, contracts.American),
        Autocall,
    )
}
_OF_A_DEAL = ("underlying", "quantity", "start", "name")
_EXAMPLE = "payoff = { Put = { strike = 100 }, at = 2025-06-20 }"


def read_deals(path: str | os.PathLike[str]) -> list[Deal]:
    """The deals of a TOML file, in its order: a table for each, under its name.

    A table has the arguments of `Deal`. A payoff is a table with one constructor's name, which
    holds that constructor's arguments, and it may have `at`, a factor `times` and added `cash`. A
    list of payoffs is their sum. The key `payoff` itself may be left out:

        [hedge]
        underlying = "ABC"
        quantity = -500
        at = 2025-06-20
        KnockIn = { below = 80, Put = { strike = 100 } }

    Raises
    ------
    ValueError
        It names the deal and the key at fault.
    """
    check_arguments(path, None, None)
    with notes_on(path):
        try:
            tables = _named_tables(tomllib.loads(plain_lines(load_bytes(os.fspath(path)))))
            return [_deal(label, name, table) for label, name, table in tables]
        except tomllib.TOMLDecodeError as error:
            raise ValueError(f"this is not valid TOML: {error}; mend that line") from None
        except RecursionError:
            raise ValueError("its tables are nested too deeply: give a table per deal") from None


def _named_tables(document: dict[str, Any]) -> list[tuple[str, str | None, dict[str, Any]]]:
    """Each with its name in a message, and as a deal. An array of tables has no names."""
    found: list[tuple[str, str | None, dict[str, Any]]] = []
    for key, value in document.items():
        if isinstance(value, dict):
            found.append((repr(key), key, value))
        elif isinstance(value, list) and all(isinstance(table, dict) for table in value):
            for place, table in enumerate(value, 1):
                found.append((repr(table["name"]) if "name" in table else f"{place}", None, table))
        else:
            raise ValueError(
                f"the key {key!r} is in no deal: put it under a heading such as [note]"
            )
    if not found:
        raise ValueError("it has no deals: give a table for each, under a heading such as [note]")
    return found


def _deal(label: str, name: str | None, table: dict[str, Any]) -> Deal:
    try:
        _check_keys(table, [*_OF_A_DEAL, "payoff", "at", "times", "cash", *_KINDS], "a deal")
        if "underlying" not in table:
            raise ValueError('it has no underlying: give one, as in underlying = "ABC"')
        own = {key: table[key] for key in _OF_A_DEAL if key in table}
        terms = {key: value for key, value in table.items() if key not in own}
        return Deal(**{"name": name, **own, "payoff": _payoff(terms)})
    except (TypeError, ValueError, OverflowError) as error:
        in_toml = str(error).replace("True or False", "true or false, with no quotes")
        raise ValueError(f"the deal {label}: {in_toml}") from None


def _payoff(given: Any) -> Payoff:
    if isinstance(given, list) and given:
        first, *others = map(_payoff, given)
        return sum(others, first)
    if not isinstance(given, dict):
        raise ValueError(f"a payoff is {quoted(given)}: give a table, as in {_EXAMPLE}")
    _check_keys(given, ["payoff", "at", "times", "cash", *_KINDS], "a payoff")
    kinds = [key for key in given if key == "payoff" or key in _KINDS]
    if len(kinds) != 1:
        raise ValueError(
            f"it has {' and '.join(kinds) or 'no payoff'}: give one, as in {_EXAMPLE}, or a list "
            "of them for their sum"
        )
    (kind,) = kinds
    found = _payoff(given[kind]) if kind == "payoff" else _built(kind, given[kind])
    found = number("times", given["times"]) * found if "times" in given else found
    found = found + number("cash", given["cash"]) if "cash" in given else found
    return found.at(given["at"]) if "at" in given else found


def _built(kind: str, table: Any) -> Payoff:
    parameters = inspect.signature(_KINDS[kind]).parameters
    names = [name for name, one in parameters.items() if one.kind is not one.VAR_KEYWORD]
    if not isinstance(table, dict):
        raise ValueError(f"{kind} is {quoted(table)}: give a table of its {', '.join(names)}")
    _check_keys(table, [*names, "at", *(_KINDS if "payoff" in names else ())], kind)
    arguments = {name: table[name] for name in names if name in table}
    if "payoff" in names:
        arguments["payoff"] = _payoff({k: x for k, x in table.items() if k in ("payoff", *_KINDS)})
    for name in names:
        if name not in arguments and parameters[name].default is inspect.Parameter.empty:
            raise ValueError(f"{kind} has no {name}: give that key")
    found: Payoff = _KINDS[kind](**arguments)
    return found.at(table["at"]) if "at" in table else found


def _check_keys(table: dict[str, Any], known: Collection[str], owner: str) -> None:
    for key in table:
        if key not in known:
            spelt = {name.lower(): name for name in known}
            close = difflib.get_close_matches(key.lower(), spelt, 1, 0.7)
            hint = f"did you mean {spelt[close[0]]}?" if close else f"give {', '.join(known)}"
            raise ValueError(f"{owner} has no key {key!r}: {hint}")
