"""Reading chains: the time and the memory for a million rows, beside `pandas.read_csv` unchecked.

    python benchmarks/read_chains.py [--rows 1000000]

Each case runs in a process of its own, so that its peak of memory is its own.
"""

import argparse
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

import numpy as np
import pandas as pd

from quadhedge._files.chains.memory import checked_quotes
from quadhedge._files.positions.memory import checked_positions

CHILD = """
import sys, time, pandas, quadhedge
from pathlib import Path
read = {"ours": quadhedge.read_chains, "pandas": pandas.read_csv}[sys.argv[1]]
start = time.process_time()
rows = len(read(sys.argv[2]))
peak = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
print(f"{rows:>10,} rows {time.process_time() - start:6.2f} s {int(peak) / 1000:6.0f} MB")
"""
ROWS_A_DAY = 4000


def day_of_quotes(day: pd.Timestamp, rng: np.random.Generator) -> pd.DataFrame:
    expiries = pd.date_range(day + pd.Timedelta(days=1), periods=10, freq="W-FRI")
    terms = [["ABC", "XYZ"], expiries, ["call", "put"], np.arange(50.0, 150.0)]
    table = pd.MultiIndex.from_product(terms, names=["underlying", "expiry", "type", "strike"])
    bid = rng.uniform(0, 50, ROWS_A_DAY).round(2)
    return table.to_frame(index=False).assign(
        date=day, bid=bid, ask=(bid + 0.1).round(2), spot=101.25, style="american"
    )


def write_cases(folder: Path, rows: int) -> dict[str, Path]:
    """One day is formatted, and the others differ from it in their dates."""
    first = pd.Timestamp("2016-01-04")
    day = day_of_quotes(first, np.random.default_rng(1))
    strikes = (1000 * day["strike"]).astype(int).astype(str).str.zfill(8)
    symbols = (
        day["underlying"] + day["expiry"].dt.strftime("%y%m%d") + day["type"].str[0].str.upper()
    )
    layouts = {
        "columns": day,
        "symbols": day[["date", "bid", "ask", "spot"]].assign(symbol=symbols + strikes),
    }
    cases = {name: folder / f"{name}.csv" for name in layouts} | {"folder": folder / "days"}
    cases["folder"].mkdir()
    for name, table in layouts.items():
        header, _, body = table.to_csv(index=False).partition("\n")
        with cases[name].open("w") as file:
            file.write(f"{header}\n")
            for back in range(rows // ROWS_A_DAY):
                date = f"{first - pd.Timedelta(days=back):%Y-%m-%d}"
                text = body.replace(f"{first:%Y-%m-%d}", date)
                file.write(text)
                if name == "columns":
                    (cases["folder"] / f"{date}.csv").write_text(f"{header}\n{text}")
    return cases


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, default=1_000_000)
    with tempfile.TemporaryDirectory() as folder:
        for name, path in write_cases(Path(folder), parser.parse_args().rows).items():
            for reader in ("ours", "pandas")[: 1 + path.is_file()]:
                command = [sys.executable, "-c", CHILD, reader, str(path)]
                print(f"{name:8}{reader:7}", subprocess.check_output(command, text=True), end="")
    quotes = day_of_quotes(pd.Timestamp("2024-03-08"), np.random.default_rng(1)).head(500)
    positions = quotes[["underlying", "type", "strike", "expiry", "style"]].assign(quantity=-3.0)
    for check, table in ((checked_quotes, quotes), (checked_positions, positions)):
        seconds = min(timeit.repeat(lambda c=check, t=table: c(t), number=1, repeat=200))
        print(f"{check.__name__} of {len(table)} rows in memory: {1000 * seconds:.2f} ms")


if __name__ == "__main__":
    main()
