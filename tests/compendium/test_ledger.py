import pandas as pd
import pytest

from maintlab.compendium.ledger import Ledger, LedgerError
from maintlab.compendium.scoreboard import read_ledger

PRINTED = """source,item,printed
Table 1,"m = 1, cost",2.50
Table 1,"m = 2, cost",3.10
Text,count,248
Text,simulated,0.500
Text,the curve dips,true
"""
DIFFERENCES = """source,item,verdict,expected,note
Text,count,erratum,247,A slip.
Text,simulated,within-noise,0.5030,Simulated.
"""
GOOD = {
    ("Table 1", "m = 1, cost"): {"computed": 2.5049},
    ("Table 1", "m = 2, cost"): {"computed": 3.095},
    ("Text", "count"): {"computed": 247, "second": 247},
    ("Text", "simulated"): {"computed": 0.503, "noise": 0.004},
    ("Text", "the curve dips"): {"computed": True},
}


@pytest.fixture
def ledger(tmp_path):
    (tmp_path / "values.csv").write_text(PRINTED)
    (tmp_path / "differences.csv").write_text(DIFFERENCES)
    return Ledger("toy", tmp_path, tmp_path / "out" / "ledger.csv")


def fill(ledger, entries):
    for key, entry in entries.items():
        if entry:
            ledger.check(*key, **entry)


def test_every_printed_value_gets_its_verdict(ledger, tmp_path):
    fill(ledger, GOOD)
    assert ledger.close().loc["toy"].tolist() == [5, 3, 1, 1, 0]
    rows = read_ledger(tmp_path / "out" / "ledger.csv")
    assert rows["printed"].tolist() == ["2.50", "3.10", "248", "0.500", "true"]
    assert rows["tolerance"].tolist() == ["0.005", "0.005", "0.5", "0.004", ""]


@pytest.mark.parametrize(
    ("key", "entry", "complaint"),
    [
        (("Table 1", "m = 1, cost"), {"computed": 2.5051}, "differs and is not listed"),
        (("Table 1", "m = 1, cost"), {"computed": float("nan")}, "differs and is not listed"),
        (("Table 1", "m = 1, cost"), {"computed": 2.6, "noise": 1}, "differs and is not listed"),
        (("Table 1", "m = 1, cost"), None, "has no row"),
        (("Text", "the curve dips"), {"computed": False}, "differs and is not listed"),
        (("Text", "count"), {"computed": 246, "second": 246}, "has moved"),
        (("Text", "count"), {"computed": 248, "second": 248}, "has moved"),
        (("Text", "count"), {"computed": 247}, "no second method"),
        (("Text", "count"), {"computed": 247, "second": 248}, "not confirmed"),
        (("Text", "simulated"), {"computed": 0.5033, "noise": 0.004}, "has moved"),
        (("Text", "simulated"), {"computed": 0.503}, "no noise"),
        (("Text", "simulated"), {"computed": 0.503, "noise": 0.002}, "further from the printed"),
    ],
)
def test_a_fault_fails_the_ledger_and_saves_nothing(ledger, tmp_path, key, entry, complaint):
    fill(ledger, GOOD | {key: entry})
    with pytest.raises(LedgerError, match=f"{key[1]}: .*{complaint}"):
        ledger.close()
    assert not (tmp_path / "out").exists()


def test_a_value_that_was_never_printed_is_refused(ledger):
    with pytest.raises(LedgerError, match="prints no value"):
        ledger.check("Table 1", "m = 3, cost", 1.0)


def test_a_table_is_entered_cell_by_cell(ledger):
    ledger.check_table("Table 1", pd.DataFrame({"cost": [2.5, 9.0]}, index=["m = 1", "m = 2"]))
    assert ledger.show("Table 1")["verdict"].tolist() == ["reproduced", "unexplained"]
