"""What a run in three dimensions writes and reads back.

The solution is linear in space, which the scheme, the probes and the transfer all keep exactly.
"""
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkContourFilter
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLPolyDataReader

CENTRE, RADIUS = np.array([1.52, -0.47, 2.36]), 0.22
CASE = """\
model:
  equations:
    u: {flux_x: u, flux_y: u/2, flux_z: -u/4}
  surface: {force_z: u*n_z}
domain:
  x: [1, 2.25]
  y: [-1.125, 0]
  z: [1.875, 2.875]
  solids:
    ball: {sphere: {center: [1.52, -0.47, 2.36], radius: 0.22}}
grid: {spacing: 1/16}
exact: {u: x + 10*y + 100*z + 19*t}
initial: exact
boundary: {default: exact}
time: {end: 0.04, step: 0.01}
scheme: {order: 3}
output:
  every: 0.02
  fields: {u: u, rise: "diff(u, z)", hill: "exp(-60*((x - 2)^2 + (y + 0.3)^2 + (z - 2.4)^2))"}
"""
STILL = "time.max_steps=0"


def exact(x, y, z, t):
    return x + 10 * y + 100 * z + 19 * t


def read(reader, path):
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def array(data, name):
    return vtk_to_numpy(data.GetPointData().GetArray(name))


def columns(table):
    return {name: np.array(column) for name, column in table.items()}


def files(results):
    return {path.name: path.read_bytes() for path in results.folder.iterdir()
            if path.suffix in (".csv", ".vti", ".vtp", ".pvd")}


def test_frames_summary_and_checkpoint_agree(selvage):
    results = selvage.run(CASE, formats="[csv, vtk]")
    assert results["grid"]["points"] == [20, 18, 16] and results["errors"]["u"]["linf"] < 1e-10
    table = columns(results.frame())
    assert list(table) == ["x", "y", "z", "u", "rise", "hill"]
    assert table["u"] == pytest.approx(exact(table["x"], table["y"], table["z"], 0.04), abs=1e-10)
    assert table["rise"] == pytest.approx(100, abs=1e-8)

    image = read(vtkXMLImageDataReader(), results.folder / results["frames"][-1]["vtk"])
    places = np.array([image.GetPoint(p) for p in range(image.GetNumberOfPoints())])
    fluid = np.linalg.norm(places - CENTRE, axis=1) > RADIUS
    assert np.array_equal(array(image, "vtkGhostType") == 0, fluid)
    assert np.array_equal(places[fluid].T, [table[axis] for axis in "xyz"])
    assert np.array_equal(array(image, "u")[fluid], table["u"])
    assert results["fields"]["u"] == {"min": table["u"].min(), "max": table["u"].max()}
    with h5py.File(results.folder / "checkpoint.h5") as file:
        assert file["variables"].shape == (1, 16, 18, 20)
        assert np.array_equal(file["variables"][:].ravel()[fluid], table["u"])

    u = array(image, "u")
    for p in np.flatnonzero(~fluid):
        squares = ((places[fluid] - places[p])**2).sum(axis=1)
        assert u[p] in u[fluid][squares == squares.min()]


def test_no_contour_follows_a_body(selvage):
    results = selvage.run(CASE, STILL, "output.fields={dip: 1 - exp(-60*(x - 2)^2)}",
                          formats="[vtk]")
    image = read(vtkXMLImageDataReader(), results.folder / "frame-0000.vti")
    image.GetPointData().SetActiveScalars("dip")
    contour = vtkContourFilter()
    contour.SetInputData(image)
    contour.SetValue(0, 0.5)
    contour.Update()
    x = vtk_to_numpy(contour.GetOutput().GetPoints().GetData())[:, 0]
    assert len(x) > 100 and np.abs(x - 2).max() < 0.12


def test_resuming_on_other_ranks_gives_the_same_files(selvage):
    probes = "probes={gauge: {at: [1.1, -0.2, 2.7]}, load: {on: ball}}"
    whole = selvage.run(CASE, probes, formats="[csv, vtk]")
    part = selvage.run(CASE, probes, "time.end=0.02", formats="[csv, vtk]", ranks=5)
    resumed = selvage.resume(part.folder, "time.end=0.04", ranks=2)
    assert files(resumed) == files(whole)
    assert resumed["totals"] == whole["totals"]


def test_probes(selvage):
    results = selvage.run(CASE, "probes={gauge: {at: [1.1, -0.2, 2.7]}, load: {on: ball}, "
                          "lid: {on: front, fields: {area: 1, force_z: u*n_z}}}")
    gauge, load, lid = (results["probes"][name] for name in ("gauge", "load", "lid"))
    assert (gauge["u"], gauge["rise"]) == pytest.approx((exact(1.1, -0.2, 2.7, 0.04), 100))
    assert load["force_z"] == pytest.approx(-100 * 4 / 3 * np.pi * RADIUS**3, rel=1e-3)
    assert lid == pytest.approx(
        {"area": 45 / 32, "force_z": 45 / 32 * exact(1.625, -0.5625, 2.875, 0.04)})
    table = columns(results.surface("load"))
    assert list(table)[:7] == ["x", "y", "z", "n_x", "n_y", "n_z", "weight"]
    assert table["u"] == pytest.approx(exact(table["x"], table["y"], table["z"], 0.04), abs=1e-9)
    assert table["n_z"] == pytest.approx((CENTRE[2] - table["z"]) / RADIUS, abs=1e-9)
    assert table["weight"] @ table["force_z"] == pytest.approx(load["force_z"])


def test_the_surfaces_of_solids(selvage):
    results = selvage.run(CASE, "domain.solids.step={box: {x: [2.01, 3], z: [1, 2.27]}}",
                          formats="[vtk]")
    listed = ElementTree.parse(results.folder / "solids.pvd").findall("Collection/DataSet")
    assert [(float(entry.get("timestep")), entry.get("file")) for entry in listed] == [
        (frame["time"], frame["solids"]) for frame in results["frames"]]
    skin = read(vtkXMLPolyDataReader(), results.folder / results["frames"][-1]["solids"])
    places = vtk_to_numpy(skin.GetPoints().GetData())
    corners = vtk_to_numpy(skin.GetPolys().GetConnectivityArray()).reshape(-1, 3)
    a, b, c = places[corners.T]
    areas, solid = np.cross(b - a, c - a) / 2, vtk_to_numpy(skin.GetCellData().GetArray("solid"))
    assert np.linalg.norm(areas[solid == 1], axis=1).sum() == pytest.approx(
        4 * np.pi * RADIUS**2, rel=0.05)
    assert areas[solid == 2].sum(axis=0) == pytest.approx([-0.395 * 1.125, 0, 0.24 * 1.125])
    normals = vtk_to_numpy(skin.GetPointData().GetNormals())
    assert array(skin, "force_z") == pytest.approx(-array(skin, "u") * normals[:, 2], abs=1e-4)

    # The nearest node alone would be wrong by half of u's change over a spacing.
    errors = np.abs(array(skin, "u") - exact(*places.T, 0.04)) / (100 / 16)
    assert errors[corners[solid == 1]].max() < 0.1 and errors.max() < 1
    assert array(skin, "rise") == pytest.approx(100, abs=1e-6)


@pytest.mark.parametrize("spacing", ["1/8", "1/24"])
def test_starting_from_another_grid(selvage, spacing):
    earlier = selvage.run(CASE)
    settings = [f"initial={earlier.folder}", f"grid.spacing={spacing}", STILL]
    table = columns(selvage.run(CASE, *settings).frame())
    assert table["u"] == pytest.approx(exact(table["x"], table["y"], table["z"], 0.04), abs=1e-9)


def test_starting_from_another_dimension_is_refused(selvage):
    earlier = selvage.run(CASE, STILL)
    flat = ["model={equations: {u: {flux_x: u, flux_y: u}}}", "domain={x: [1, 2], y: [-1, 0]}",
            "exact={u: 1}", "output={}", f"initial={earlier.folder}"]
    assert "is in 3D, and this case is in 2D" in selvage.refusal(CASE, *flat)


def test_grids_are_compared_at_high_order(selvage):
    levels = selvage.converge(CASE, 2, "exact=", "initial={u: 1}", "boundary.default={u: 1}",
                              "time.end=1e-9", "output={fields: {cubic: x^3*y^2*z^3}}")
    assert levels[0]["errors"]["cubic"]["linf"] < 1e-11
    assert levels[0].get("skipped_points", 0) < levels[0]["points"] / 20
