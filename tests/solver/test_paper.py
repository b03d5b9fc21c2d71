"""The seven examples of Zhao and Huang, against their tables and against mirror boundaries."""
import csv

import pytest

from support.checks import distance, is_admissible, long_run, observed_order
from support.command import ROOT

with open(ROOT / "docs" / "tools" / "paper-errors.csv") as file:
    ROWS = list(csv.DictReader(file))
TABLES = sorted({(row["case"], row["setting"]) for row in ROWS})


def check_table(selvage, case, setting, limits, *settings, most=None):
    rows = [row for row in ROWS if (row["case"], row["setting"]) == (case, setting)][:most]
    levels = selvage.converge(case, len(rows), *filter(None, [setting, *settings]))
    for level, row in zip(levels, rows, strict=True):
        for norm, limit in limits.items():
            errors = level["errors"]["rho" if case == "example4" else "u"]
            assert errors[norm] <= limit * float(row[norm])


@pytest.mark.parametrize("case, setting", [key for key in TABLES if key[0] != "example4"])
def test_errors_on_a_line_are_below_the_papers(selvage, case, setting):
    check_table(selvage, case, setting, {"l1": 1, "l2": 1, "linf": 1})


@pytest.mark.parametrize("weights, limit", [("linear", 2), ("classic", 25)])
@pytest.mark.parametrize("case, setting", [key for key in TABLES if key[0] != "example4"])
def test_the_papers_own_weights_come_near_its_tables(selvage, case, setting, weights, limit):
    check_table(selvage, case, setting, {"l1": limit}, f"scheme.weights={weights}",
                "scheme.reconstruction=characteristic")


@long_run
@pytest.mark.parametrize("setting", [key[1] for key in TABLES if key[0] == "example4"])
def test_errors_between_walls_are_below_the_papers(selvage, setting):
    check_table(selvage, "example4", setting, {"l1": 1, "l2": 1, "linf": 1})
    check_table(selvage, "example4", setting, {"l1": 0.1}, "scheme.order=5", most=3)


@pytest.mark.parametrize("case", ["example1", "example3-smooth"])
def test_classic_weights_reach_third_order(selvage, case):
    levels = selvage.converge(case, 3, "scheme.weights=classic", "grid.spacing=1/320")
    assert observed_order(levels, "u") > 2.7


@pytest.mark.parametrize("case, limit", [("example5", 0.01),
                                         pytest.param("example6", 0.02, marks=long_run),
                                         pytest.param("example7", 0.01, marks=long_run)])
def test_detonations_agree_with_mirrors(selvage, case, limit):
    walls = selvage.run(case)
    assert is_admissible(walls)
    assert 0 < distance(walls, selvage.run(case, "boundary.default=symmetry"), "p") <= limit


@pytest.mark.parametrize("offset", [0.5, 0.7, 0.9])
def test_the_peak_of_the_blast_hardly_depends_on_the_offset(selvage, offset):
    peak = selvage.run("example5", f"grid.offset={offset}")["fields"]["p"]["max"]
    assert peak == pytest.approx(35.5, rel=0.06)
