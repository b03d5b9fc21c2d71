"""Boundaries in three dimensions. The gas cases share one set of kernels."""
import numpy as np
import pytest
import yaml

from support.checks import arrays, is_admissible, long_run, observed_order

SIDES = {"x": ("left", "right"), "y": ("bottom", "top"), "z": ("back", "front")}
SPEEDS = {"x": "u", "y": "v", "z": "w"}
TILTED = ["(0.921061*x + 0.389418*y)", "(-0.297844*x + 0.704466*y + 0.644218*z)",
          "(0.25087*x - 0.593364*y + 0.764842*z)"]
BLAST = """
model: euler
domain: {x: [-1, 1], y: [-1, 1], z: [-1, 1]}
grid: {points: [20, 21, 22], offset: 0.3}
initial: {rho: 1, u: 0, v: 0, w: 0, p: "if((x - 0.2)^2 + y^2 + (z + 0.1)^2 < 0.08, 100, 1)"}
boundary: {default: wall}
time: {end: 0.15}
"""
BALL = """
model: euler
parameters: {a: 1e-7, k: 4.493409457909064}
define: {r: sqrt(x^2 + y^2 + z^2), mode: a*sin(k*r)/(k*r)}
domain:
  x: [-1.1, 1.1]
  y: [-1.1, 1.1]
  z: [-1.1, 1.1]
  solids: {shell: {sphere: {center: [0, 0, 0], radius: 1}, fluid: inside}}
grid: {spacing: 1/10}
exact:
  rho: 1 + mode*cos(k*t)
  u: -diff(mode, x)*sin(k*t)/k
  v: -diff(mode, y)*sin(k*t)/k
  w: -diff(mode, z)*sin(k*t)/k
  p: 1/1.4 + mode*cos(k*t)
initial: exact
boundary: {shell: wall}
time: {end: 0.4}
"""


def channel(model, along, across, extruded=None, ends=None):
    """A stream meets a post and a ramp."""
    stream = {"rho": 1.4, "u": 0, "v": 0, "w": 0, "p": 1, SPEEDS[along]: 0.6, SPEEDS[across]: 0.1}
    solids = {"post": {"where": f"{along}^2 + ({across} - 0.03)^2 < 0.25"},
              "ramp": {"where": f"{across} < 0.3*{along} - 1.2"}}
    case = {"model": model, "domain": {along: [-1.5, 1.5], across: [-1.2, 1.3], "solids": solids},
            "grid": {"spacing": 0.1}, "initial": stream, "time": {"end": 0.2, "step": 0.01},
            "boundary": {SIDES[along][0]: dict(stream), SIDES[along][1]: "outflow",
                         "default": "wall"}}
    if extruded:
        case["domain"][extruded] = [0, 0.3]
        case["boundary"].update(dict.fromkeys(SIDES[extruded], ends))
    return yaml.safe_dump(case)


def check_extrusion(selvage, model, axes, ends):
    flat = arrays(selvage.run(channel(model, "x", "y")))
    solid = arrays(selvage.run(channel(model, *axes, ends)))
    for layer in set(solid[axes[2]]):
        for name, twin in (("rho", "rho"), ("E", "E"), (SPEEDS[axes[0]], "u")):
            assert abs(solid[name][solid[axes[2]] == layer] - flat[twin]).max() < 1e-9
    assert np.ptp(flat["rho"]) > 0.3


@pytest.mark.parametrize("axes, ends", [("xyz", "periodic"), ("yzx", "periodic"),
                                        ("xzy", "symmetry")])
def test_an_extruded_case_gives_the_answer_of_the_plane(selvage, axes, ends):
    check_extrusion(selvage, "euler", axes, ends)


@long_run
def test_so_does_a_viscous_one(selvage):
    check_extrusion(selvage, "navier-stokes", "xzy", "periodic")


@long_run
def test_sound_in_a_ball_converges(selvage):
    assert observed_order(selvage.converge(BALL, 2), "p") > 4


@long_run
def test_a_small_ball_does_not_feed_its_sound(selvage):
    frame = arrays(selvage.run(BALL, "grid={points: 18}", "time.end=8*pi/k"))
    phase = 4.493409457909064 * np.sqrt(frame["x"]**2 + frame["y"]**2 + frame["z"]**2)
    mode = 1e-7 * np.sin(phase) / phase
    assert 0.97 < (frame["rho"] - 1) @ mode / (mode @ mode) < 1


def drift(result):
    return max(abs(result["totals"][name]["drift"]) for name in ("rho", "E"))


@long_run
def test_a_room_with_a_step_keeps_a_blast(selvage):
    result = selvage.run(BLAST, "domain.solids={step: {box: {x: [-2, -0.17], y: [0.23, 2], "
                                "z: [-2, 0.31]}}}")
    assert drift(result) < 1e-13


@long_run
@pytest.mark.parametrize("solid", ["max(abs({}), abs({}), abs({})) > 0.62",
                                   "abs({0} - 0.6) < 0.01 and abs({1}) < 0.5 and abs({2}) < 0.4"])
def test_oblique_corners_and_plates_stand_a_blast(selvage, solid):
    result = selvage.run(BLAST, f"domain.solids={{s: {{where: '{solid.format(*TILTED)}'}}}}")
    assert is_admissible(result)
    assert drift(result) < 1e-4


def test_any_partition_gives_the_same_bits(selvage):
    settings = ["domain.solids={s: {sphere: {center: [0.7, 0.1, 0], radius: 0.4}}}",
                "grid.points=[14, 15, 16]", "boundary.left=outflow", "time.max_steps=4"]
    alone = selvage.run(BLAST, *settings, threads=1).frame()
    assert selvage.run(BLAST, *settings, threads=2).frame() == alone
    assert selvage.run(BLAST, *settings, ranks=5).frame() == alone
