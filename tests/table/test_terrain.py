"""Shallow water over a raster in projected coordinates, of which the case reads a part."""
import shutil

import numpy as np
from PIL import Image

CASE = """
model: shallow-water
tables: {ground: ground.asc}
define: {bed: 'ground(x, y)'}
domain: {x: [500400, 500500], y: [5200700, 5200780]}
grid: {spacing: 5}
initial: {h: 'max(402 - bed, 0)', hu: 0, hv: 0}
boundary: {default: wall}
time: {end: 2}
output: {every: 1}
"""
WAVE = "initial.h=max(402 + (500450 - x)/500 - bed, 0)"


def ground(x, y):
    """A beach that rises to the east and, more steeply, to the north."""
    return 402 + (x - 500470) / 32 + (y - 5200750) / 16


def written(selvage):
    case = selvage.path(CASE)
    centres = 1 + 2 * np.arange(520)
    heights = ground(500000 + centres, 5200000 + centres[::-1, None])
    np.savetxt(case.with_name("ground.asc"), heights, fmt="%.5f", comments="",
               header="ncols 520\nnrows 520\nxllcorner 500000\nyllcorner 5200000\ncellsize 2")
    return case


def assert_at_rest(frame):
    x, y, h, hu, hv = (np.array(frame[name]) for name in ("x", "y", "h", "hu", "hv"))
    assert 0.2 < np.mean(h == 0) < 0.5
    assert np.abs(h - np.maximum(402 - ground(x, y), 0)).max() < 1e-11
    assert np.hypot(hu, hv).max() < 1e-11


def test_a_lake_rests_and_starts_another_run(selvage):
    case = written(selvage)
    lake = selvage.run(case)
    assert_at_rest(lake.frame())
    assert (lake.folder / "table-ground.bin").stat().st_size < 8 * 100**2
    assert_at_rest(selvage.run(case, f"initial={lake.folder}", "grid.spacing=4").frame())


def test_a_folder_resumes_and_draws_land_alone(selvage):
    case = written(selvage)
    whole, half = selvage.run(case, WAVE), selvage.run(case, WAVE, "time.end=1")
    shutil.rmtree(case.parent)
    assert max(whole.frame()["hu"]) > 0.01
    assert selvage.resume(half.folder, "time.end=2").frame() == whole.frame()
    selvage("plot", half.folder, "--field", "h", "--colors", "gray")
    picture = np.array(Image.open(half.folder / "plot.png").convert("RGB"), dtype=int)
    rows, columns = np.nonzero(picture[..., 0] > picture[..., 2] + 30)  # brown, among grays
    assert rows.size > picture[..., 0].size / 20
    assert rows.mean() < picture.shape[0] / 2 and columns.mean() > picture.shape[1] / 2
