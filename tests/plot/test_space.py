"""Slices of known fields in three dimensions."""
import numpy as np
import pytest

from picture import BLUE, STONE, Picture, words_in

SPACE = """
model:
  equations: {a: {flux_x: 0*a}, b: {flux_x: 0*b}, c: {flux_x: c, flux_y: c, flux_z: c}}
domain:
  x: [0, 3]
  y: [-1, 1]
  z: [0, 1.5]
  solids: {ball: {sphere: {center: [1, 0.2, 0.7], radius: 0.43}}}
grid: {spacing: 1/10}
initial: {a: x + 2*y - z, b: x*z, c: 0}
boundary: {ball: outflow, default: copy}
probes:
  gauge: {at: [2, 0, 1], fields: [a]}
  skin: {on: ball, fields: {height: z}}
time: {end: 1, max_steps: 0}
"""
SPANS, CENTRE = [(0, 3), (-1, 1), (0, 1.5)], (1, 0.2, 0.7)


@pytest.fixture(scope="module")
def runs():
    return {}


@pytest.fixture
def space(selvage, runs):
    """The folder of SPACE, which is run once for each list of formats."""
    def folder(formats="[vtk, png]"):
        if formats not in runs:
            runs[formats] = selvage.run(SPACE, formats=formats).folder
        return runs[formats]
    return folder


@pytest.mark.parametrize("axis, at, formats", [(0, 1.23, "[vtk, png]"), (1, 0.05, "[vtk, png]"),
                                               (2, 0.42, "[vtk, png]"), (0, 0.9, "[csv]")])
def test_a_slice_shows_each_value_up_to_the_section(space, plot, axis, at, formats):
    path = plot(space(formats), "--slice", f"{'xyz'[axis]}={at}", "--field", "a", "--range", "-4,5")
    picture = Picture(path, *(span for k, span in enumerate(SPANS) if k != axis))
    assert picture.pixel[0] == pytest.approx(picture.pixel[1], rel=0.005)
    place = [picture.x, picture.y]
    place.insert(axis, at)
    distance = np.sqrt(sum((x - c)**2 for x, c in zip(place, CENTRE))) - 0.43
    errors = np.abs(picture.values(-4, 5) - (place[0] + 2 * place[1] - place[2]))
    assert errors[distance > 0.25].max() < 9 / 256
    assert errors[distance > 0.015].max() < 0.3  # where one layer stands for both
    assert picture.has(STONE)[distance < -0.01].all()


def test_the_default_planes_go_through_the_body(space, plot):
    assert plot(space()).read_bytes() == (space() / "frame-0000.png").read_bytes()
    words = words_in(plot(space(), "--field", "b", ending="svg"))
    assert {"b at z = 0.7", "b at y = 0.2", "b at x = 1"} <= set(words)


def test_ranks_draw_the_same_picture(selvage, space):
    shared = selvage.run(SPACE, formats="[png]", ranks=3).folder
    assert (shared / "frame-0000.png").read_bytes() == (space() / "frame-0000.png").read_bytes()


def test_a_formula_reads_the_plane_and_a_window_follows_it(space, plot):
    path = plot(space(), "--slice", "x=2.5", "--field", "a - x + z", "--window", "0,1,0.5,1",
                "--range", "0,2")
    picture = Picture(path, (0, 1), (0.5, 1))
    assert np.abs(picture.values(0, 2) - 2 * picture.x).max() < 2 / 256


def test_a_plane_beyond_the_points_says_where_it_is(space, plot):
    words = words_in(plot(space(), "--slice", "z=0,z=1.5", "--field", "a", ending="svg"))
    assert {"a at z = 0.05", "a at z = 1.45"} <= set(words)


def test_a_cut_in_space(space, plot):
    flags = ["--field", "b", "--range", "0,4"]
    path = plot(space(), "--cut", "2.5,0.3,0,2.5,0.3,1.5", *flags)
    picture = Picture(path, SPANS[2], (0, 4))
    drawn = picture.has(BLUE, 60)
    assert drawn.any(axis=0).mean() > 0.9
    assert np.abs(picture.y - 2.5 * picture.x)[drawn].max() < 0.08
    within = plot(space(), "--slice", "y=0.3", "--cut", "2.5,0,2.5,1.5", *flags)
    assert within.read_bytes() == path.read_bytes()


def test_a_surface_is_drawn_along_its_section(space, plot):
    path = plot(space(), "--surface", "skin", "--slice", "y=0.2", "--range", "0,1.5",
                "--window", "0,2.1")
    picture = Picture(path, (0, 2.1), (0, 1.5))
    drawn = picture.has(BLUE, 60)
    assert np.abs(np.hypot(picture.x - 1, picture.y - 0.7)[drawn] - 0.43).max() < 0.03
    assert np.ptp(picture.y[drawn]) > 0.8


def test_the_sketch_and_the_report_name_what_they_show(space, plot):
    words = words_in(plot(space(), "--show", "geometry", ending="svg"))
    assert {"outflow: ball", "copy: left, right, bottom, top, back, front", "ball", "gauge",
            "z = 0.7", "30 × 20 × 15 points"} <= set(words)
    assert "gauge: at (2, 0, 1)" in words_in(plot(space(), "--probe", "gauge", ending="svg"))
    report = (space() / "report.html").read_text(encoding="utf-8")
    assert report.count("<img") == 5 and 'class="trouble"' not in report


def test_mistakes_are_named(selvage, space, plane):
    for folder, flags, cause in [
            (space(), "--slice z=2", "z = 2 misses the domain, where z runs from 0 to 1.5"),
            (space(), "--slice 0.5", "an axis and a number"),
            (space(), "--slice w=0.5", "an axis and a number"),
            (space(), "--slice z=", "an axis and a number"),
            (space(), "--slice " + ",".join(["z=1"] * 7), "at most 6 slices"),
            (space(), "--cut 0,0,1,1", "x0,y0,z0,x1,y1,z1"),
            (space(), "--cut 0,0,0,1,1,1", "one of x, y and z constant"),
            (space(), "--cut 0,0,1,1,1,1 --slice z=0.5", "does not lie in the slice z = 0.5"),
            (space(), "--cut 0,0,1,1 --slice z=0.5,z=1", "--cut takes one slice"),
            (space(), "--slice x=1,z=1 --window 0,1,0,1", "x0,x1,y0,y1,z0,z1"),
            (space(), "--slice x=1 --window 0,1,2,3", "the window misses"),
            (space(), "--probe gauge --slice z=1", "--slice does not go with --probe"),
            (space(), "--surface skin --slice z=1.4", "no point within half a spacing"),
            (plane(), "--slice z=0", "--slice needs three dimensions, and the run has two")]:
        assert cause in selvage("plot", folder, *flags.split(), status=2).stderr
