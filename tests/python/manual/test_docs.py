"""The README and the manual: their examples run, print what they show, and link to what exists."""

import re
import shlex
import shutil
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import quadhedge as qh
from model_twins import index_closes
from quadhedge.cli import main

ROOT = Path(__file__).parents[3]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```", re.M | re.S)
#: A date, a number or a word. The words count, since "buy" and "sell" are a number's sign.
TOKEN = re.compile(r"\d{4}-\d\d-\d\d|(-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?)|[^\W\d]+")
READERS = {"toml": qh.read_deals, "json": qh.load}
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def tokens_in(text):
    return [Decimal(m[1].replace(",", "")) if m[1] else m[0] for m in TOKEN.finditer(text)]


def agree(printed, shown):
    """From five digits on, another processor may round the last one the other way."""
    if isinstance(printed, str) or isinstance(shown, str):
        return printed == shown
    _, digits, exponent = shown.as_tuple()
    return abs(printed - shown) <= (Decimal(10) ** exponent if len(digits) >= 5 else 0)


def check_output(printed, shown):
    """`shown` is all that was printed, but for one line of `...` that may stand for a passage."""
    head, *rest = re.split(r"^\.\.\.$", shown, maxsplit=1, flags=re.M)
    tokens, first, last = tokens_in(printed), tokens_in(head), tokens_in("".join(rest))
    if rest:
        del tokens[len(first) : len(tokens) - len(last)]
    pairs = zip_longest(tokens, first + last, fillvalue="")
    assert [pair for pair in pairs if not agree(*pair)] == [], printed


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
        elif language in READERS:
            Path("shown").write_text(code, encoding="utf-8")
            READERS[language]("shown")
        elif language == "sh":
            for line in code.replace("\\\n", " ").splitlines():
                run_line(line)
        elif language == "console":
            for line, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", code, re.M):
                capsys.readouterr()
                run_line(line)
                check_output(capsys.readouterr().out, shown)
    plt.close("all")


@pytest.mark.parametrize(
    "right, wrong",
    [
        ("88", "89"),
        ("88", "-88"),
        ("1,200", "1,201"),
        ("80.4", "80.5"),
        ("235,820", "235,822"),
        ("6.3134e-06", "6.3134e-05"),
        ("6.3134e-06", "6.3136e-06"),
        ("-04", "-05"),
        ("buy", "sell"),
        ("at 80.4", ""),
    ],
)
def test_a_wrong_output_is_caught(right, wrong):
    printed = "2025-03-04\nof no interest\nbuy 88 of 1,200 at 80.4, 235,820 6.3134e-06\n"
    for shown in (printed, printed.replace("of no interest", "...")):
        check_output(printed, shown)
        with pytest.raises(AssertionError):
            check_output(printed, shown.replace(right, wrong))


@pytest.mark.parametrize("page", [*PAGES, ROOT / "ARCHITECTURE.md"], ids=lambda page: page.name)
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
