"""`read_deals` builds what the constructors do, and names what is wrong."""

import pytest

import quadhedge as qh

HEAD = '[x]\nunderlying = "ABC"\nat = 2025-06-20\n'


@pytest.fixture
def read(tmp_path):
    def from_text(text, encoding="utf-8"):
        (tmp_path / "deals.toml").write_text(text, encoding)
        return qh.read_deals(tmp_path / "deals.toml")

    return from_text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_gives_the_deals_of_the_constructors(read, encoding):
    text = """
        ["für Zoë"]
        underlying = "ABC"
        quantity = -5
        start = 2025-01-02
        Autocall = { initial = 540, dates = [2025-03-21, "2025-06-20"], coupon = 0.02 }

        [[deal]]
        underlying = ["ABC", "XYZ"]
        payoff = [
            { WorstOf.payoff.Put.strike = 90, at = 2025-06-20, times = -2 },
            { Spread = { strike = 0, at = 2025-03-21 }, cash = 100 },
        ]
    """
    note = qh.Autocall(540, ["2025-03-21", "2025-06-20"], 0.02)
    payoff = (-2 * qh.WorstOf(qh.Put(90))).at("2025-06-20") + (qh.Spread(0).at("2025-03-21") + 100)
    expected = [qh.Deal("ABC", note, -5, "2025-01-02", "für Zoë"), qh.Deal(["ABC", "XYZ"], payoff)]
    assert read(text, encoding) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "Put.strike = 90\nquantty = 2", "'x'.*no key 'quantty': did you mean quantity"),
        (HEAD + "KnockIn = { bellow = 80, Put.strike = 90 }", "KnockIn has no key 'bellow'"),
        (HEAD + "put.strike = 90", "did you mean Put"),
        (HEAD + "Put = {}", "Put has no strike"),
        (HEAD + "Put = 90", "give a table of its strike"),
        (HEAD + 'Put.strike = "90%"', "strike"),
        (HEAD + "payoff = \"__import__('os').getcwd()\"", "give a table"),
        (HEAD + "Put.strike = 90\nCall.strike = 90", "has Put and Call"),
        (HEAD, "no payoff"),
        ("[x]\nPut = { strike = 90, at = 2025-06-20 }", "no underlying"),
        ('underlying = "ABC"', "'underlying' is in no deal"),
        ("[x\n", "not valid TOML.*line 1"),
        ("", "no deals"),
    ],
)
def test_a_fault_is_named_with_its_file(read, text, message):
    with pytest.raises(ValueError, match=f"deals.toml: .*{message}"):
        read(text)
