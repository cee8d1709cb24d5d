"""Runs one command, and turns its result, warnings or failure into output and an exit status."""

from __future__ import annotations

import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence

from .._base.wording import on_command_line
from .._simulation.progress import clock
from ._commands import parse
from ._output import Result, as_json, check_targets, for_terminal

_BAD_INPUT, _INTERRUPTED, _CLOSED_PIPE = 2, 130, 141
#: Loading pandas makes fewer. With more, a long run would hold more garbage.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000
#: What libraries tell each other's authors. Some of these are a UserWarning too.
_FOR_PROGRAMMERS = (DeprecationWarning, PendingDeprecationWarning, FutureWarning)


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command line `argv`, by default the process's own, and returns its exit status."""
    if argv is None:
        # The process is ours. Searching the libraries' objects for garbage, as they load and again
        # on the way out, would take longer than most commands' own work.
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        with on_command_line():
            _run(sys.argv[1:] if argv is None else argv)
    except SystemExit as done:  # argparse, after --help and --version
        return int(done.code or 0)
    except KeyboardInterrupt:
        print("quadhedge: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes again on its way out, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _CLOSED_PIPE
    except (ValueError, TypeError, OSError, MemoryError) as error:
        print(f"quadhedge: error: {for_terminal(_explain(error))}", file=sys.stderr)
        return _BAD_INPUT
    return 0


def _run(argv: Sequence[str]) -> None:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            arguments = parse(argv)
            check_targets(arguments)
            with clock(f"quadhedge {arguments.command}"):
                result: Result = arguments.run(arguments)
                if arguments.report is not None:
                    result.write_report(arguments.report, _distinct(caught))
        finally:
            # Also before a failure, which they may explain.
            doubts = _distinct(caught)
            for doubt in doubts:
                print(f"quadhedge: warning: {doubt}", file=sys.stderr)
    print(as_json({**result.data, "warnings": doubts}) if arguments.json else result.text)
    sys.stdout.flush()


def _distinct(caught: list[warnings.WarningMessage]) -> list[str]:
    ours = (w.message for w in caught if not issubclass(w.category, _FOR_PROGRAMMERS))
    return list(dict.fromkeys(for_terminal(str(message)) for message in ours))


def _explain(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "out of memory: ask for less, or free some"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error)
