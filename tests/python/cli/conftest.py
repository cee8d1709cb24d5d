"""A folder of price files and saved models, and the command line run in it."""

import json
import shlex

import pytest

import quadhedge as qh
from command_inputs import GARCH, PRICES, RECENT
from quadhedge.cli import main


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("cli")
    PRICES.to_csv(path / "all.csv")
    RECENT.to_csv(path / "p.csv")
    RECENT.iloc[:-1].to_csv(path / "yesterday.csv")
    RECENT.to_csv(path / "bare.csv", index=False)
    RECENT.resample("W-FRI").last().to_csv(path / "weekly.csv")
    RECENT.to_frame("A").assign(B=RECENT / 10).to_csv(path / "two.csv")
    days = "".join(f"{day:02}/03/2024,{100 + day % 3}\n" for day in range(1, 13))
    (path / "unclear.csv").write_text(f"Date,Close\n{days}")
    (path / "bad.csv").write_text("Date,Close\n2024-03-08,10\n2024-03-11,oops\n")
    (path / "broken.json").write_text('{"format": "quadhedge model", "ver')
    (path / "newer.json").write_text('{"format": "quadhedge model", "version": 99}')
    qh.save(GARCH, path / "garch.json")
    qh.save(qh.BlackScholes(0, 0.2), path / "walk.json")
    qh.save(qh.BlackScholes([0, 0], [0.2, 0.3]), path / "pair.json")
    return path


@pytest.fixture
def run(folder, monkeypatch, capsys):
    monkeypatch.chdir(folder)

    def command(line, status=0):
        found = main(shlex.split(line))
        printed = capsys.readouterr()
        assert found == status, printed.err
        return printed

    return command


@pytest.fixture
def data(run):
    return lambda line: json.loads(run(f"{line} --json").out, parse_constant=pytest.fail)
