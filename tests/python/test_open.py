"""selvage.open, against the solver's own fields."""
import shutil
from pathlib import Path

import numpy as np
import pytest

import selvage
from support.command import ROOT
from waves import exact, wave

HOLED = wave(domain={"x": [0, 1], "y": [0, 2],
                     "solids": {"post": {"where": "(x - 0.4)^2 + (y - 1.2)^2 < 0.04"}}},
             boundary={"default": "periodic", "post": "exact"})


@pytest.mark.parametrize("kind", ["vtk", "csv"])
@pytest.mark.parametrize("case", [wave("x"), HOLED, wave("xyz")], ids=["line", "holed", "box"])
def test_frames_hold_the_solvers_bits(case, kind):
    settings = {"output.formats": [kind], "output.fields": {"twice": "2*u", "u": "u"}}
    with selvage.Solver(case, settings, out="out") as solver:
        solver.run()
        results = selvage.open("out")
        assert results["u"].dims == ("t", *reversed(solver.coordinates))
        assert list(results["t"]) == [0, 0.25, 0.5]
        for name, formula in ("twice", "2*u"), ("u", "u"):
            assert np.array_equal(results[name][-1], solver[formula], equal_nan=True)
    assert results["u"].isnull().any() == (case is HOLED)
    start = exact(0, **{axis: results[axis] for axis in results["u"].dims[1:]})
    assert abs(results["u"][0] - start).max() < 1e-13
    assert selvage.open("out", fields="u", frames=[2, 0]).identical(results[["u"]].isel(t=[2, 0]))


def test_a_surface_keeps_a_field_with_the_name_of_a_coordinate():
    selvage.run(HOLED, {"probes.rim": {"on": "post", "fields": {"point": "x"}}}, out="out")
    rim = selvage.open("out", surface="rim")
    assert float(rim["weight"].sum()) == pytest.approx(0.4 * np.pi, rel=1e-3)
    assert abs(rim["point_"] - rim["x"]).max() < 1e-12


@pytest.fixture
def old():
    """A folder that the first release wrote."""
    return Path(shutil.copytree(ROOT / "tests" / "cli" / "format-1", "old"))


def test_a_folder_of_the_first_release_opens_whole(old):
    results, gauge = selvage.open(old), selvage.open(old, probe="gauge")
    surface = selvage.open(old, surface="exit")
    assert results["u"].shape == (3, 20) and surface["u"].shape == (3, 1)
    assert gauge.sizes["t"] > 3 and results.attrs["title"] == "A wave"
    for found, x in (results, results["x"]), (gauge, 0.33), (surface, surface["x"]):
        assert abs(found["u"] - 2 - exact(found["t"], x=x)).max() < 0.05


def test_half_a_row_of_a_growing_probe_is_left_out(old):
    whole = selvage.open(old, probe="gauge")
    path = old / "probe-gauge.csv"
    path.write_bytes(path.read_bytes()[:-5])
    with pytest.raises(selvage.InputError, match="cut short"):
        selvage.open(old, probe="gauge")
    summary = old / "summary.json"
    summary.write_text(summary.read_text().replace('"finished"', '"running"'))
    assert selvage.open(old, probe="gauge").equals(whole.isel(t=slice(-1)))


@pytest.mark.parametrize("options, message", [
    ({"probe": "gage"}, "exit, gauge"), ({"surface": "gauge"}, "exit"), ({"fields": ["p"]}, "'p'"),
    ({"frames": 3}, "3 frames"), ({"probe": "gauge", "frames": 0}, "every step")])
def test_what_the_run_lacks_is_refused(old, options, message):
    with pytest.raises(selvage.InputError, match=message):
        selvage.open(old, **options)


@pytest.mark.parametrize("name", ["frame-0001.vti", "frame-0001.csv", "summary.json"])
def test_a_file_that_is_cut_short_is_refused(name):
    selvage.run(wave("x"), {"output.formats": ["csv" if "csv" in name else "vtk"]}, out="out")
    path = Path("out", name)
    whole = path.read_bytes()
    for size in range(0, len(whole) - 40, 7):
        path.write_bytes(whole[:size])
        with pytest.raises(selvage.InputError, match=name):
            selvage.open("out")


def test_a_later_format_and_a_run_without_values_are_refused(old):
    path = old / "summary.json"
    path.write_text(path.read_text().replace('"format": 1', '"format": 2'))
    with pytest.raises(selvage.InputError, match="later version"):
        selvage.open(old)
    selvage.run(wave("x"), {"output.formats": []}, out="out")
    with pytest.raises(selvage.InputError, match="output.formats"):
        selvage.open("out")
