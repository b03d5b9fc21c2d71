"""The files of a run, read with the readers that users have."""
import json
import zlib
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from cases import PLANE, WAVE
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkFiltersCore import vtkContourFilter, vtkFlyingEdges2D
from vtkmodules.vtkIOXML import vtkXMLImageDataReader


def read_image(path):
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput(), reader.GetOutputInformation(0).Get(Pipeline.TIME_STEPS())


def array(image, name):
    return vtk_to_numpy(image.GetPointData().GetArray(name))


def test_vtk_values_orientation_and_hidden_points(selvage):
    results = selvage.run(PLANE, formats="[vtk, csv]")
    image, _ = read_image(results.folder / results["frames"][-1]["vtk"])
    assert image.GetDimensions() == (32, 16, 1)
    x, y, _ = np.array([image.GetPoint(p) for p in range(32 * 16)]).T
    solid = (x > 1.5) & (x < 2) & (y > -0.75) & (y < -0.5)
    assert solid.sum() == 32
    assert [bool(image.IsPointVisible(p)) for p in range(32 * 16)] == list(~solid)
    u, table = array(image, "u"), results.frame()
    assert u[~solid] == pytest.approx((98.8 + x + 10 * y)[~solid])
    assert list(table) == ["x", "y", "u", "twice"]
    for name, values in (("x", x), ("y", y), ("u", u), ("twice", array(image, "twice"))):
        assert list(values[~solid]) == table[name]
    assert {"min": u.min(), "max": u.max()} == results["fields"]["u"]


def test_vtk_times(selvage):
    results = selvage.run(PLANE, formats="[vtk]")
    listed = ElementTree.parse(results.folder / "frames.pvd").findall("Collection/DataSet")
    assert [float(entry.get("timestep")) for entry in listed] == [0, 0.1, 0.2]
    for entry in listed:
        assert read_image(results.folder / entry.get("file"))[1] == (float(entry.get("timestep")),)


@pytest.mark.parametrize("ranks", [None, 3])
@pytest.mark.parametrize("case, spacing", [(WAVE, "1/150000"), (PLANE, "1/256")], ids=["1D", "2D"])
def test_grids_of_several_chunks(selvage, case, spacing, ranks):
    settings = [f"grid.spacing={spacing}", "time.max_steps=2"]
    results = selvage.run(case, *settings, formats="[vtk, csv]", ranks=ranks)
    table = {name: np.array(column) for name, column in results.frame().items()}
    x, t = table["x"], results["time"]
    exact = 100 + x + 10 * table["y"] - 6 * t if "y" in table else 2 + np.sin(2 * np.pi * (x - t))
    assert len(x) == results["points"]
    assert np.abs(table["u"] - exact).max() < 1e-9
    image, _ = read_image(results.folder / results["frames"][-1]["vtk"])
    with h5py.File(results.folder / "checkpoint.h5") as file:
        fluid = file["kinds"][0].ravel() != 0
        assert np.array_equal(file["variables"][0].ravel()[fluid], table["u"])
    assert np.array_equal(array(image, "u")[fluid], table["u"])
    longer = selvage.run(case, *settings, "time.max_steps=3")
    assert selvage.resume(results.folder, "time.max_steps=3", ranks=ranks).frame() == longer.frame()


def test_checkpoint_layout(selvage):
    results = selvage.run(PLANE)
    with h5py.File(results.folder / "checkpoint.h5") as file:
        assert file.attrs["format"] == 3
        assert (file.attrs["time"], file.attrs["steps"]) == (0.2, results["steps"])
        assert file["case"][0] == (results.folder / "case.resolved.yaml").read_bytes()
        assert file["variables"].shape == (1, 16, 32)
        assert list(file["frames"][:, 0]) == [0, 0.1, 0.2]
        assert file["initial_totals"][0, 0] == results["totals"]["u"]["initial"]
        for name, dataset in file.items():
            assert dataset.fletcher32 or zlib.crc32(dataset[:]) == file.attrs[f"{name}_crc32"]


def test_a_hostile_title_stays_text(selvage):
    title = '</title><script>alert("é")</script> & %s%n \\ \x1b[2J\t${HOME}'
    case = selvage.path(WAVE.replace("A wave", json.dumps(title)))
    results = selvage.run(case, formats="[svg]")
    assert results["title"] == title
    assert selvage.resume(results.folder, "time.end=0.6")["title"] == title
    assert "<script>alert" not in (results.folder / "report.html").read_text()
    assert "\x1b" not in selvage("check", case, "--no-plot").stdout


@pytest.mark.parametrize("setting", [
    "output.fields={'\"/><a': u}", "output.fields={'=1+1': u}", "probes={../up: {at: [0.5]}}"])
def test_hostile_names_reach_no_file(selvage, setting):
    assert "use " in selvage.refusal(WAVE, setting)


def test_a_path_that_is_not_utf8_leaves_valid_json(selvage):
    case = selvage.scratch / "caf\udce9.yaml"
    case.write_text(WAVE.replace("{speed: 1}", "{speed: 1, spare: 2}"))
    assert "caf\ufffd.yaml" in selvage.run(case)["warnings"][0]


# A hill beside a disc and an L, in a round vessel that leaves whole rows and columns solid.
HILL = """\
model:
  equations:
    u: {flux_x: u, flux_y: u/2}
define: {twice: 2*u}
domain:
  x: [0, 3]
  y: [0, 2]
  solids:
    disc: {circle: {center: [2.1, 1], radius: 0.3}}
    ell: {polygon: [[1.2, 0.3], [1.8, 0.3], [1.8, 0.5], [1.4, 0.5], [1.4, 0.9], [1.2, 0.9]]}
    vessel: {where: "((x - 1.5)/1.4)^2 + ((y - 1)/0.9)^2 > 1"}
grid: {spacing: 1/32}
exact: {u: "1 + x/100 + y/77 - exp(-40*((x - t - 0.7)^2 + (y - t/2 - 1.1)^2))"}
initial: exact
boundary: {default: exact}
time: {end: 0.01}
scheme: {order: 3}
output: {fields: [u, twice]}
"""


@pytest.mark.parametrize("kind", [vtkContourFilter, vtkFlyingEdges2D])
@pytest.mark.parametrize("field, level", [("u", 0.5), ("twice", 1.6)])
def test_no_contour_follows_a_body(selvage, kind, field, level):
    results = selvage.run(HILL, formats="[vtk]")
    image, _ = read_image(results.folder / results["frames"][-1]["vtk"])
    extremes = results["fields"][field]
    assert image.GetPointData().GetArray(field).GetRange() == (extremes["min"], extremes["max"])
    image.GetPointData().SetActiveScalars(field)
    contour = kind()
    contour.SetInputData(image)
    contour.SetValue(0, level)
    contour.Update()
    x, y, _ = vtk_to_numpy(contour.GetOutput().GetPoints().GetData()).T
    assert len(x) > 20 and np.hypot(x - 0.7, y - 1.1).max() < 0.25


@pytest.mark.parametrize("case", [HILL, PLANE], ids=["hill", "plane"])
def test_solid_points_repeat_the_nearest_fluid_point(selvage, case):
    results = selvage.run(case, formats="[vtk]")
    image, _ = read_image(results.folder / results["frames"][-1]["vtk"])
    u, solid = array(image, "u"), array(image, "vtkGhostType") != 0
    assert np.array_equal(array(image, "twice"), 2 * u)
    j, i = np.divmod(np.arange(len(u)), image.GetDimensions()[0])
    for p in np.flatnonzero(solid):
        squares = ((i - i[p])**2 + (j - j[p])**2)[~solid]
        assert u[p] in u[~solid][squares == squares.min()]


def test_solid_points_are_the_same_on_any_ranks(selvage):
    alone, shared = (selvage.run(HILL, "grid.spacing=1/128", "time.max_steps=1", formats="[vtk]",
                                 ranks=ranks) for ranks in (None, 3))
    name = alone["frames"][-1]["vtk"]
    assert (alone.folder / name).read_bytes() == (shared.folder / name).read_bytes()
