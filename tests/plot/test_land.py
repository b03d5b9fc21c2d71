"""Dry land in pictures, drawn from folders that are written here so that every value is known."""
import json
import re

import numpy as np
import pytest
from PIL import Image

from picture import BLUE, Picture

EARTH, PALE_EARTH = (0xC2, 0xA9, 0x7F), (0xEF, 0xE6, 0xD5)

# No name is that of the shipped model.
CASE = """
model:
  equations:
    d: {flux_x: q, balanced: top}
    q: {product_x: {top: d}}
  define: {top: d + floor, speed: q/d}
  dry: {d: 1e-8}
define: {floor: "%s"}
domain: %s
grid: {spacing: 1/20}
initial: {d: 1, q: 0}
boundary: {default: copy}
time: {end: 1}
output: {fields: [%s]}
"""


@pytest.fixture
def shore(selvage):
    """A level of 1 + x/10 around a cone, or beside it in 1D. Gives the folder."""
    def write(fields="d, q, top", plane=True, film=0.0, floor="2 - 2*sqrt(x^2 + y^2)"):
        line = (np.arange(40) + 0.5) / 20 - 1
        x, y = (axis.ravel() for axis in np.meshgrid(line, line if plane else [0]))
        ground = 2 - 2 * np.hypot(x, y)
        d = np.maximum(1 + x / 10 - ground, film)
        values = {"x": x, "y": y, "d": d, "q": d / 2, "top": d + ground, "floor": ground}
        names = [*("xy" if plane else "x"), *fields.split(", ")]
        folder = selvage.fresh("shore")
        folder.mkdir()
        np.savetxt(folder / "frame.csv", np.transpose([values[name] for name in names]),
                   delimiter=",", header=",".join(names), comments="")
        (folder / "case.resolved.yaml").write_text(CASE % (
            floor if plane else floor.replace(" + y^2", ""),
            "{x: [-1, 1], y: [-1, 1]}" if plane else "{x: [-1, 1]}", fields))
        (folder / "summary.json").write_text(json.dumps(
            {"format": 1, "points": len(x), "frames": [{"time": 0, "csv": "frame.csv"}]}))
        return folder
    return write


def earthy(picture):
    red, green, blue = np.moveaxis(picture.panel, 2, 0)
    return (red > green) & (green > blue) & (red - blue > 25) & (red - blue < 90)


def depth(picture):
    return 1 + picture.x / 10 - 2 + 2 * np.hypot(picture.x, picture.y)


def words(path):
    return re.findall(r">([^<]+)</text>", path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("fields, film", [("d, q, top", 0), ("d, q, top", 1e-6), ("top", 0)])
def test_land_is_earth_up_to_the_true_shore_and_off_the_scale(shore, plot, fields, film):
    picture = Picture(plot(shore(fields, film=film), "--field", "top"), (-1, 1), (-1, 1))
    land, wet = depth(picture) < -0.03, depth(picture) > 0.03
    assert earthy(picture)[land].all()
    values = picture.values(1 - 0.0975, 1 + 0.0975)
    assert np.abs(values - 1 - picture.x / 10)[wet].max() < 0.004
    lightness, slope = picture.panel.sum(axis=2), picture.y - picture.x
    assert lightness[land & (slope > 0.3)].min() > lightness[land & (slope < -0.3)].max()


def test_contours_and_schlieren_leave_the_land_out(shore, plot):
    folder = shore()
    pictures = [Picture(plot(folder, "--field", "top", "--style", style), (-1, 1), (-1, 1))
                for style in ("map", "contour", "schlieren")]
    land = depth(pictures[0]) < -0.03
    for picture in pictures[1:]:
        assert (picture.panel[land] == pictures[0].panel[land]).all()
    said = words(plot(folder, "--field", "top,speed", "--levels", "2", ending="svg"))
    assert {"2 levels, 0.9512 to 1.049", "constant: 0.5", "land: d ≤ 1.9×10⁻⁵"} <= set(said)


def test_the_floor_itself_is_drawn_everywhere(shore, plot):
    picture = Picture(plot(shore(), "--field", "floor", "--range", "-1,2"), (-1, 1), (-1, 1))
    assert np.nanmax(picture.values(-1, 2)) > 1.9


def test_frames_with_and_without_land_have_one_size(shore, plot):
    assert Image.open(plot(shore())).size == Image.open(plot(shore(film=0.1))).size


def test_a_picture_says_when_it_cannot_tell_land(shore, plot):
    said = words(plot(shore("q"), ending="svg"))
    assert any("land not shown: d was not written" in line for line in said)


@pytest.mark.parametrize("plane, flags", [(False, []), (True, ["--cut", "-1,0,1,0"])])
def test_a_profile_has_the_ground_under_the_level_and_no_level_on_land(shore, plot, plane, flags):
    folder = shore(plane=plane)
    picture = Picture(plot(folder, "--field", "top", "--range", "-0.5,2.5", *flags),
                      (-1, 1), (-0.5, 2.5))
    height = picture.y - 2 + 2 * np.abs(picture.x)
    inside = (np.abs(picture.x) < 0.95) & (picture.y > -0.4)
    assert picture.has(EARTH)[inside & (height < -0.1)].all()
    assert not picture.has(EARTH)[height > 0.05].any()
    level = picture.x[picture.has(BLUE, 40)]
    assert level.min() < -0.9 and level.max() > 0.9 and not ((level > -0.53) & (level < 0.45)).any()

    picture = Picture(plot(folder, "--field", "speed", *flags), (-1, 1), (0, 1))
    tinted = picture.x[picture.has(PALE_EARTH)]
    assert (tinted.min(), tinted.max()) == pytest.approx((-0.55, 0.5), abs=0.01)
