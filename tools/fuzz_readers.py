"""Feed damaged files to the readers of positions and chains: each must be read, or refused by name.

    python tools/fuzz_readers.py FOLDER [--seconds 3600]   # until that much CPU time is logged
    python tools/fuzz_readers.py FOLDER --replay           # the failing inputs again

FOLDER gets each failing input, a line on it in `failures.log`, and the totals in `totals.json`,
from which a later run goes on. It needs a Unix system, for its limits on memory and time.
"""

import argparse
import gzip
import json
import random
import resource
import signal
import sys
import time
import traceback
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import quadhedge as qh

TESTS = Path(__file__).parents[1] / "tests" / "python"
MOST_SECONDS, MOST_BYTES = 5, 3 * 2**30
PIECES = [
    *',;\t|"\n\r -+.()/:$%0CP\0é日',
    *("", "1e999", "-1e308", "nan", "inf", "9" * 30, "0000-00-00", "9999-12-31", "2262-05-01"),
    *("1,200", "1.200", "1e18", "02/30/25", "MAR5 14", "Short", "Total", "Cash", "N/A", "--"),
    *("Bid", "Ask", "Quantity", "Side", "Date", "As of", "Type", "Currency", "Multiplier", "Style"),
    *("\nClosed positions\n", "\nPuts\n", "ABC250620P95", "./ESM5 EW3J5 250417P5250", "x" * 5000),
]


class TooSlowError(BaseException):
    """No handler of ordinary errors may catch it."""


def samples() -> list[str]:
    sys.path.insert(0, str(TESTS / "support"))
    from broker_files import WRITERS
    from option_files import BOOKS, CHAINS, VENDORS, table_of
    from position_lines import PORTFOLIO

    files = sorted((TESTS / "files" / "exports").glob("*.csv"))
    texts = [*BOOKS.values(), *CHAINS.values(), *(f.read_text("utf-8") for f in files)]
    texts += [write(PORTFOLIO, random.Random(1)) for write in WRITERS]
    return texts + [table_of(*layout) for layout in VENDORS.values()]


def damaged(texts: list[str], rng: random.Random) -> bytes:
    text = rng.choice(texts)
    for _ in range(rng.choice([1, 1, 2, 3, 6, 20])):
        rows = [line.split(",") for line in text.split("\n")]
        row, other = rng.choice(rows), rng.choice(rng.choice(texts).split("\n")).split(",")
        place, start = rng.randrange(len(row)), rng.randrange(len(text) + 1)
        match rng.randrange(9):
            case 0 | 1:
                row[place] = rng.choice(PIECES)
            case 2:
                row[place] = rng.choice(other)
            case 3:
                rows.insert(rng.randrange(len(rows) + 1), other)
            case 4:
                rows = [r for r in rows if r is not row] or [[""]]
            case 5:
                rows = [r[:place] + r[place + 1 :] or [""] for r in rows]
            case 6 if len(rows) < 100 and len(text) < 5000 and rng.random() < 0.3:
                rows[rows.index(row) : rows.index(row)] = [row] * 200
            case _:
                end = start + rng.choice([0, 0, 1, 3, 30, 10**6])
                rows = [[text[:start] + rng.choice(PIECES) + text[end:]]]
        text = "\n".join(map(",".join, rows))
    text = text.replace(",", rng.choice(",,,,,,,;\t"))
    data = text.encode(rng.choice(10 * ["utf-8"] + ["utf-16", "cp1252"]), "replace")
    return gzip.compress(data)[: rng.choice([None, None, -9])] if rng.random() < 0.03 else data


def check(table: pd.DataFrame) -> None:
    options = table[table["type"] != "shares"]
    assert set(options["type"]) <= {"call", "put"}
    assert options["strike"].between(0, np.inf, "neither").all() and options["expiry"].notna().all()
    if "quantity" in table:
        assert np.isfinite(table["quantity"]).all() and (table["multiplier"] > 0).all()
    else:
        assert len(table) and not (table["bid"] < 0).any() and not np.isinf(table["mid"]).any()


def fault_in(path: Path, counts: dict[str, float]) -> str:
    """Empty if every reader reads the file soundly or refuses it by name."""
    first = path.read_bytes()[:3000].lower()
    readers = [qh.read_positions, qh.read_book, qh.read_chains, qh.read_options]
    # A file's own kind of reader gets further, and so gets most of the time.
    readers = readers if len(first) % 8 == 0 else readers[2:] if b"bid" in first else readers[:2]
    for read in readers:
        signal.setitimer(signal.ITIMER_PROF, MOST_SECONDS)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                warnings.simplefilter("ignore", UserWarning)
                check(read(path))
            counts["read"] += 1
        except ValueError as error:
            counts["refused"] += 1
            # The first clause gives the cause, and the second a remedy.
            if (
                not str(error).startswith(f"{path}: ")
                or "; " not in str(error).split(" (before")[0]
            ):
                return f"{read.__name__}: no remedy: {str(error)[:200]!r}"
        except (Exception, TooSlowError) as error:
            place = traceback.extract_tb(error.__traceback__)
            own = [f for f in place if "quadhedge" in f.filename] or place
            return (
                f"{read.__name__}: {error!r:.200} at {Path(own[-1].filename).name}:{own[-1].lineno}"
            )
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
    return ""


def too_slow(*_: object) -> None:
    raise TooSlowError


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=3600)
    parser.add_argument("--replay", action="store_true")
    arguments = parser.parse_args()
    folder, ledger = arguments.folder, arguments.folder / "totals.json"
    folder.mkdir(parents=True, exist_ok=True)
    signal.signal(signal.SIGPROF, too_slow)
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
    totals = dict.fromkeys(("seconds", "inputs", "read", "refused", "failed"), 0)
    if arguments.replay:
        faults = {path.name: fault_in(path, totals) for path in sorted(folder.glob("failed-*"))}
        sys.exit("\n".join(f"{name}: {fault}" for name, fault in faults.items() if fault) or None)
    totals |= json.loads(ledger.read_text()) if ledger.exists() else {}
    texts, path, before = samples(), folder / "input.csv", totals["seconds"] - time.process_time()
    while totals["seconds"] < arguments.seconds:
        seed, start = totals["inputs"], time.process_time()
        path.write_bytes(damaged(texts, random.Random(seed)))
        if fault := fault_in(path, totals):
            totals["failed"] += 1
            path.replace(folder / f"failed-{seed}.csv")
            with (folder / "failures.log").open("a") as log:
                print(f"failed-{seed}.csv {time.process_time() - start:.2f} s {fault}", file=log)
        totals |= {"inputs": seed + 1, "seconds": before + time.process_time()}
        if fault or seed % 200 == 0 or totals["seconds"] >= arguments.seconds:
            ledger.write_text(json.dumps(totals))
    print(totals)


if __name__ == "__main__":
    main()
