"""What every command prints and writes: warnings, reports and help."""

import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import quadhedge as qh
from quadhedge._models.registry import model_names
from quadhedge._simulation import progress
from report_reading import Page


def test_warnings_go_to_standard_error(run):
    printed = run("fit unclear.csv --dayfirst --model black-scholes --json")
    (warning,) = json.loads(printed.out)["warnings"]
    assert "only 11 returns" in warning
    assert printed.err == f"quadhedge: warning: {warning}\n"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("hedge p.csv --call 2500 --days 1 --model walk.json --holding 2", "from the 2 held"),
        ("fit p.csv --model garch", "omega"),
        ("backtest p.csv --days 2 --model walk.json", "2018"),
    ],
)
def test_reports(run, tmp_path, line, expected):
    report = tmp_path / "report.html"
    assert expected in run(f"{line} --report {shlex.quote(str(report))}").out
    assert expected in report.read_text(encoding="utf-8")


@pytest.mark.parametrize("line", ["hedge {} --call 100 --days 2", "fit {} --model black-scholes"])
def test_a_report_names_its_file_and_keeps_the_warnings(run, folder, line):
    run(f"{line.format(shlex.quote(str(folder / 'unclear.csv')))} --dayfirst --report r.html")
    page = Page(folder / "r.html")
    assert "unclear.csv" in page.text.strip().splitlines()[0]
    assert str(folder) not in page.text
    assert "Warning: prices gives only 11 returns" in page.text


@pytest.mark.parametrize("command", ["", "hedge", "fit", "backtest", "paper"])
def test_help_has_examples_that_parse(run, command):
    from quadhedge.cli._commands import parse

    text = run(f"{command} --help").out
    examples = text.split("examples:\n")[1].splitlines()
    assert len(examples) >= 2
    assert all(parse(shlex.split(line)[1:]).command.startswith(command) for line in examples)
    if command == "hedge":
        assert all(name in "".join(text.split()) for name in model_names())


@pytest.mark.parametrize("terminal", [True, False])
def test_a_long_command_counts_its_seconds_on_a_terminal_only(run, monkeypatch, terminal):
    monkeypatch.setattr(progress, "_CLOCK_DELAY", 0)
    monkeypatch.setattr(progress, "_on_terminal", lambda: terminal)
    *ticks, last = run("hedge p.csv --call 2500 --days 21 --model garch").err.split("\r\r")
    assert ("quadhedge hedge: working for 0 s" in "".join(ticks)) == terminal
    assert not last.strip()


def test_as_a_process(folder):
    def process(line):
        settings = {"PYTHONPATH": str(Path(qh.__file__).parents[1]), "PYTHONIOENCODING": "ascii"}
        command = [sys.executable, "-m", "quadhedge", *line.split()]
        return subprocess.Popen(
            command, cwd=folder, env=os.environ | settings, text=True, stdout=-1, stderr=-1
        )

    with process("hedge") as refused:
        assert refused.communicate()[1].startswith("quadhedge: error:")
    assert refused.returncode == 2
    # The output has a ± that the encoding lacks, and its reader has gone.
    with process("backtest p.csv --days 2 --model walk.json") as piped:
        piped.stdout.close()
        assert piped.stderr.read() == ""
    assert piped.returncode == 141
