"""The commands. Each is a module with `EXAMPLES`, `add_arguments(parser)` and `run(arguments)`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable, Sequence
from importlib import import_module

from .._base.version import __version__
from ._arguments import Parser

_SUMMARIES = {
    "portfolio": "mark positions to market, and give the profit, the risk and the orders",
    "hedge": "price an option, and say what to hold today and what risk remains",
    "book": "hedge a list of options, with shares and with listed options",
    "surface": "fit forwards and smiles with no arbitrage to a chain of quotes",
    "fit": "estimate a model from the prices",
    "backtest": "set the optimal hedge against delta hedging on past prices",
    "paper": "repeat the experiments of Remillard and Rubenthaler",
}


def parse(argv: Sequence[str]) -> Namespace:
    """Raises ValueError for a bad command line, and SystemExit after printing the help."""
    parser = Parser(
        prog="quadhedge", description="Values, risks and optimal hedges, from prices and chains."
    )
    parser.add_argument("--version", action="version", version=f"quadhedge {__version__}")
    commands = parser.add_subparsers(dest="command", title="commands", required=False)
    # Loading a command takes time, so the others are loaded only for the general help.
    wanted = [word for word in argv[:1] if word in _SUMMARIES]
    if not wanted and {"-h", "--help"} & set(argv):
        wanted = list(_SUMMARIES)
    first_examples = []
    for name, summary in _SUMMARIES.items():
        command = commands.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}."
        )
        if name in wanted:
            module = import_module(f"._{name}", __package__)
            first_examples.append(f"{name} {module.EXAMPLES[0]}")
            command.epilog = _examples(f"{name} {line}" for line in module.EXAMPLES)
            command.set_defaults(run=module.run)
            module.add_arguments(command)
            add = command.add_argument_group("output").add_argument
            add("--json", action="store_true", help="print JSON in place of text")
            add("--report", metavar="FILE.html", help="also write a page with tables and plots")
    parser.epilog = _examples(first_examples)
    arguments = parser.parse_args(argv)
    if arguments.command is None:
        parser.error(f"give a command: {', '.join(_SUMMARIES)}")
    return arguments


def _examples(lines: Iterable[str]) -> str:
    return "\n  quadhedge ".join(["examples:", *lines])
