"""GeoTIFF and NetCDF files, read without a run."""
import os
import shutil
import subprocess

import h5py
import numpy as np
import pytest
from support.command import PROGRAM

CASE = """
model: burgers
tables: {{f: {{file: '{file}', {options}}}}}
domain: {{x: [0, 1]}}
grid: {{points: 4}}
initial: {{u: 1}}
boundary: {{default: periodic}}
time: {{end: 1}}
"""
GRID = ("ncols 3\nnrows 2\nxllcorner 500000\nyllcorner 5000000\ncellsize 2\nNODATA_value -9999\n"
        "4 5 -9999\n1 2 3\n")
PLACES = ["f(500001, 5000001)", "f(500002, 5000002)", "f(500000, 5000004)", "f(500005, 5000003)"]
VALUES = np.array([1, 3, 4, np.nan])

needs_gdal = pytest.mark.skipif(not shutil.which("gdal_translate"), reason="needs GDAL")


def evaluate(path, formulas, options="", env=None):
    """The values, or the message."""
    case = path.with_name("case.yaml")
    case.write_text(CASE.format(file=path.name, options=options))
    done = subprocess.run([PROGRAM.parent / "tests" / "print_formulas", case, *formulas], env=env,
                          capture_output=True, text=True, timeout=60)
    assert done.returncode in (0, 2), done.stderr
    return done.stderr if done.returncode else np.array(done.stdout.split(), dtype=float)


def translated(folder, name, *flags):
    (folder / "grid.asc").write_text(GRID)
    subprocess.run(["gdal_translate", "-q", *flags, "grid.asc", name], cwd=folder, check=True)
    return folder / name


@needs_gdal
@pytest.mark.parametrize("name, flags, options, scale", [
    ("a.tif", "-ot Float32 -co TILED=YES -co COMPRESS=DEFLATE -mo AREA_OR_POINT=Point", "", 1),
    ("a.tif", "-ot Int16 -a_scale 0.5 -b 1 -b 1 -co BIGTIFF=YES", "layer: 2", 0.5),
    ("a.nc", "-of netCDF -a_srs EPSG:32633 -co WRITE_BOTTOMUP=NO -co FORMAT=NC2", "", 1),
    ("a.nc", "-of netCDF -a_srs EPSG:32633 -ot Int16 -a_scale 0.25", "", 0.25)])
def test_formats_agree(tmp_path, name, flags, options, scale):
    path = translated(tmp_path, name, *flags.split())
    np.testing.assert_array_equal(evaluate(path, PLACES, options), scale * VALUES)
    if options:
        assert "has 2 bands; choose one" in evaluate(path, PLACES)


@needs_gdal
def test_netcdf_with_x_first_and_uneven_falling_coordinates(tmp_path):
    x, y = np.array([7.0, 2, 1, 0]), np.array([10.0, 11, 15])
    with h5py.File(tmp_path / "a.nc", "w") as file:
        for name, values in {"time": [0.0], "x": x, "y": y}.items():
            file.create_dataset(name, data=values).make_scale(name)
        for name, values, scales in [("depth", [x[:, None] + 100 * y], ["time", "x", "y"]),
                                     ("width", 3 * x, ["x"])]:
            data = file.create_dataset(name, data=values)
            for dimension, scale in zip(data.dims, scales):
                dimension.attach_scale(file[scale])
    path = tmp_path / "a.nc"
    assert list(evaluate(path, ["f(4.5, 12)", "f(0, 15)"], "layer: depth")) == [1204.5, 1500]
    assert list(evaluate(path, ["f(4.5)"], "layer: width")) == [13.5]
    assert "which has 'depth', 'width'" in evaluate(path, [])


@needs_gdal
def test_a_geotiff_with_south_up(tmp_path):
    path = translated(tmp_path, "a.tif", "-a_ullr", "500000", "5000000", "500006", "5000004")
    assert list(evaluate(path, ["f(500001, 5000001)", "f(500005, 5000003)"])) == [4, 3]


@needs_gdal
@pytest.mark.parametrize("kind, mark, attributes", [
    ("f4", -7.7, {"missing_value": [-5.0, -7.7]}),
    ("f4", -500, {"valid_range": np.float32([0, 100])}),
    ("i2", 500, {"valid_max": np.int16(100)}),
    ("i2", -32767, {"valid_range": np.float32([0, 2])})])
def test_netcdf_marks_missing_data(tmp_path, kind, mark, attributes):
    with h5py.File(tmp_path / "a.nc", "w") as file:
        file.create_dataset("t", data=[0.0, 1, 2]).make_scale("t")
        data = file.create_dataset("q", data=np.array([2, 4, mark], kind))
        data.dims[0].attach_scale(file["t"])
        data.attrs.update({"scale_factor": 0.5, **attributes})
    np.testing.assert_array_equal(evaluate(tmp_path / "a.nc", ["f(0.5)", "f(2)"]), [1.5, np.nan])


@needs_gdal
@pytest.mark.parametrize("form", ["NC", "NC2"])
def test_netcdf_that_is_cut_short(tmp_path, form):
    path = translated(tmp_path, "a.nc", "-of", "netCDF", "-co", f"FORMAT={form}")
    whole = path.read_bytes()
    path.write_bytes(whole[:-1])
    assert f"cut short: it has {len(whole) - 1} of {len(whole)} bytes" in evaluate(path, [])
    path.write_bytes(whole[:100])
    assert "header is damaged or cut short" in evaluate(path, [])


@needs_gdal
def test_a_damaged_file(tmp_path):
    (tmp_path / "a.tif").write_bytes(b"II*\0" + bytes(range(60)))
    message = evaluate(tmp_path / "a.tif", [])
    assert "a.tif: GDAL cannot read it: " in message and message.count("\n") == 1


def test_without_gdal(tmp_path):
    (tmp_path / "a.tif").write_bytes(b"II*\0")
    (tmp_path / "a.asc").write_text(GRID)
    env = {**os.environ, "SELVAGE_GDAL": str(tmp_path / "absent.so")}
    assert "needs the GDAL library" in evaluate(tmp_path / "a.tif", [], env=env)
    np.testing.assert_array_equal(evaluate(tmp_path / "a.asc", PLACES, env=env), VALUES)
