"""The README and the manual: their examples run, print what they show, and link to what exists."""

import re
import shlex
import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import quadhedge as qh
from model_twins import index_closes
from quadhedge.cli import main

ROOT = Path(__file__).parents[3]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```", re.M | re.S)
#: With thousands or with decimals. Other whole numbers are mostly dates and counts.
NUMBER = re.compile(r"-?\d{1,3}(?:,\d{3})+(?:\.\d+)?|-?\d+\.\d+(?:e[-+]\d+)?")
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def numbers_in(text):
    return [float(number.replace(",", "")) for number in NUMBER.findall(text)]


def run_line(line):
    """Commands that install or build are left to the checks of the package."""
    words = shlex.split(line, comments=True)
    if words[:1] == ["quadhedge"]:
        assert main(words[1:]) in (0, None), line
    elif words[:1] == ["echo"] and words[2] == ">>":
        with open(words[3], "a") as file:
            print(words[1], file=file)


@every_page
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    index_closes("sp500").rename("Close").to_csv("prices.csv")
    shutil.copytree(ROOT / "examples", "examples")
    names = {"__name__": "example"}
    for language, code in FENCE.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif language == "sh":
            for line in code.replace("\\\n", " ").splitlines():
                run_line(line)
        elif language == "console":
            for line, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", code, re.M):
                capsys.readouterr()
                run_line(line)
                printed = numbers_in(capsys.readouterr().out)
                assert printed == pytest.approx(numbers_in(shown), rel=2e-3), line
    plt.close("all")


@every_page
def test_the_links_lead_somewhere(page):
    prose = FENCE.sub("", page.read_text(encoding="utf-8"))
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


def test_every_page_and_every_public_name_is_listed():
    readme, *manual = (page.read_text("utf-8") for page in PAGES)
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
    assert [name for name in qh.__all__ if not re.search(rf"[`.]{name}[`(]", "".join(manual))] == []


def test_the_table_of_the_papers_results_names_real_files():
    table = (ROOT / "docs/paper.md").read_text("utf-8").split("## From the paper")[1]
    names = re.findall(r"`([\w/]+\.(?:[ch]pp|py))`", table)
    assert len(names) > 20
    for name in names:
        assert any(ROOT.glob(("tests/python/**/" if name.endswith(".py") else "cpp/src/") + name))
