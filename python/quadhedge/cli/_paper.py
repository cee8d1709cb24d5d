"""`quadhedge paper`: the paper's tables and figures, beside the values that it prints."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from .._studies.paper.study import paper
from ._arguments import whole
from ._output import Result

EXAMPLES = ("--report paper.html", "--paths 10000 --seed 7 --json")


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("simulation").add_argument
    add("--paths", type=whole, metavar="N", help="the paths of each experiment")
    add("--seed", type=whole, metavar="N", help="the seed of the paths")


def run(arguments: Namespace) -> Result:
    given = {name: getattr(arguments, name) for name in ("paths", "seed")}
    found = paper(**{name: value for name, value in given.items() if value is not None})
    return Result(str(found), found.to_dict(), lambda path, _: found.to_html(path))
