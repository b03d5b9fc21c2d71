"""Cases, settings and tables, from Python's values."""
import tempfile
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas
import pytest
import xarray
import yaml

import selvage
from waves import wave


def test_every_form_of_a_case_gives_the_same_bits():
    text = yaml.safe_dump(wave("x"))
    Path("a: b.yaml").write_text(text)
    forms = [wave("x"), text, "a: b.yaml", Path("a: b.yaml"),
             wave("x", domain={"x": np.arange(2)}, grid={"spacing": Fraction(1, 20)},
                  parameters={"a_x": np.float32(1)}, time={"end": np.array(0.5)})]
    errors = [selvage.run(case)["errors"] for case in forms]
    assert errors == [errors[0]] * len(forms)
    for settings in {"grid": {"points": [30]}}, {"grid.points": (30,)}, ["grid.points=[30]"]:
        assert selvage.Solver(text, settings).shape == (30,)


@pytest.mark.parametrize("title", ["null", "a: b # c", "x\ntime: {end: 9}", '"\\n\'', "*a, &b, [",
                                   " é\u00a0\u2028\U0001f30a ", "f(a, b"])
def test_text_stays_text(title):
    assert selvage.Solver(wave("x", title=title)).summary["title"] == title
    assert selvage.Solver(wave("x"), {"title": title}).summary["title"] == title


def holding_itself():
    case = {}
    case["define"] = case
    return case


@pytest.mark.parametrize("case, message", [
    (wave(time={"ned": 1}), r"^time\.ned: .*'end'"),
    (wave(initial={"u": "sin(x"}), r"^initial\.u: "),
    (wave(time={"end": np.nan}), r"^time\.end: nan"),
    (wave(time={"end": 1j}), r"^time\.end: .*complex"),
    (wave(initial={"u": np.ones((40, 20))}), r"^initial\.u: .*solver\.state"),
    (wave(tables={"f": ([0, 2, 1], [1, 2, 3])}), r"^tables\.f: .*rise"),
    (wave(tables={"f": ([0, 1], [0, 1, 2], np.ones((2, 3)))}), r"^tables\.f: .*\(3, 2\)"),
    (wave("x", tables={"f": ([0, 0.5, 1], np.ma.masked_equal([1, 2, 3], 2))},
          initial={"u": "f(x)"}), "missing"),
    (holding_itself(), "nesting"),
    ("absent.yaml", "absent.yaml"),
    ("model: advection\ntime: {ned: 1}\nbad: [", r"<string>:\d"),
    (3, "a path, YAML or a dict")])
def test_a_mistake_is_named(case, message):
    with pytest.raises(selvage.InputError, match=message):
        selvage.Solver(case)


def test_pyyaml_may_read_on_and_off_as_truth_values():
    changes = yaml.safe_load("{time: {end: 1, tolerance: off}, probes: {p: {on: left}}}")
    solver = selvage.Solver(wave("x", boundary={"default": "exact"}, **changes))
    assert list(solver.summary["probes"]) == ["p"]


def test_a_dict_of_parameters_leaves_the_others():
    solver = selvage.Solver(wave(), {"parameters": {"a_x": 3}})
    assert (solver.parameters["a_x"], solver.parameters["a_y"]) == (3, 0.5)
    solver.set({"parameters": {"a_y": 2}})
    assert (solver.parameters["a_x"], solver.parameters["a_y"]) == (3, 2)


def test_the_warnings_of_a_case_are_pythons():
    with pytest.warns(selvage.CaseWarning, match=r"^define\.spare: .*never used") as caught:
        selvage.run(wave("x", define={"spare": "x"}))
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("step_x, step_y", [(1, 1), (-1, 1), (1, -1)])
def test_a_table_of_arrays_holds_a_bilinear_function(step_x, step_y):
    x, y = np.array([0, 0.3, 1])[::step_x], np.array([0, 0.2, 1.1, 2])[::step_y]
    solver = selvage.Solver(wave(initial={"u": "f(x, y)"}),
                            {"tables.f": (x, y, np.outer(1 + 3 * y, 2 - x))})
    assert solver["u"] == pytest.approx(solver["(1 + 3*y)*(2 - x)"], abs=1e-14)


def test_a_table_takes_its_coordinates_from_xarray_and_pandas():
    x, y = np.array([0, 0.3, 1]), np.array([2, 0.2, 0])
    plane = xarray.DataArray(np.outer(2 - x, 1 + 3 * y), {"x": x, "y": y})
    tables = {"f": plane, "g": plane.T.rename(x="east", y="north"), "h": pandas.Series(2 * x, x)}
    solver = selvage.Solver(wave(initial={"u": "f(x, y) + g(x, y) + h(x)"}, tables=tables))
    assert solver["u"] == pytest.approx(solver["2*(1 + 3*y)*(2 - x) + 2*x"], abs=1e-14)


def test_a_run_with_a_table_of_arrays_resumes_from_its_folder_alone(tmp_path, monkeypatch):
    (tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "scratch"))
    t = np.linspace(0, 1, 5)
    case = wave("x", tables={"f": selvage.Table(t, (1 + t) ** 2, interpolation="cubic")},
                output={"every": 0.1, "formats": ["csv"], "fields": {"square": "f(t)"}})
    selvage.run(case, {"time.end": 0.2}, out="out")
    assert not list((tmp_path / "scratch").iterdir())
    Path("out").rename("moved")
    selvage.resume("moved", {"time.end": 0.5})
    results = selvage.open("moved")
    assert results.sizes["t"] == 6
    assert abs(results["square"] - (1 + results["t"]) ** 2).max() < 1e-14


def test_what_ships_is_listed():
    assert "dam-break" in selvage.examples() and "euler" in selvage.models()
    assert yaml.safe_load(selvage.example("dam-break"))["model"] == "shallow-water"
    with pytest.raises(selvage.InputError, match="'euler'"):
        selvage.model("eular")
