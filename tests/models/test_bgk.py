"""The model `bgk` against kinetic theory."""
import math

import pytest

from support.checks import long_run, sample

BOX = """
model: bgk
parameters: {count: 8, top: 4.5, tau: 0.1}
domain: {x: [0, 1], y: [0, 1]}
grid: {points: [16, 16]}
initial:
  rho: 1 + sin(2*pi*x)/4
  u: 0.2 + cos(2*pi*y)/4
  v: sin(2*pi*x)/5 - 0.1
  T: 1 + cos(2*pi*x)/5
boundary: {default: periodic}
time: {end: 1, max_steps: 20}
output: {fields: {rho: rho, mx: rho*u, my: rho*v, E: E}}
"""

SOLIDS = ("domain.solids={post: {circle: {center: [0.9, 0.26], radius: 0.2}}, "
          "box: {box: {x: [0.3, 0.57], y: [0.6, 0.85]}}}")

# A rigid rotation at one temperature is in equilibrium at any tau.
SPIN = """
model: bgk
parameters: {count: 12, tau: 0.1}
define: {wall_u: -y/2, wall_v: x/2}
domain:
  x: [-1.2, 1.2]
  y: [-1.2, 1.2]
  solids: {vessel: {circle: {center: [0, 0], radius: 1.1}, fluid: inside}}
grid: {spacing: 1/10}
exact: {rho: exp((x^2 + y^2)/8), u: wall_u, v: wall_v, T: 1}
initial: exact
time: {end: 0.15}
"""


@pytest.mark.parametrize("tau", ["0.05", "1e-14"])
def test_collisions_conserve_on_a_coarse_set_of_velocities(selvage, tau):
    result = selvage.run(BOX, f"parameters.tau={tau}")
    before, after = result.frame(0), result.frame(-1)
    assert before["mx"] != pytest.approx(after["mx"], abs=1e-3)
    for name in ("rho", "mx", "my", "E"):
        assert math.fsum(after[name]) == pytest.approx(math.fsum(before[name]), rel=1e-12)


@pytest.mark.parametrize("wall", ["specular", "diffuse"])
def test_the_walls_of_a_room_pass_no_mass(selvage, wall):
    totals = selvage.run(BOX, f"boundary.default={wall}")["totals"]["f"]
    assert totals["final"] == pytest.approx(totals["initial"], rel=1e-13)


@pytest.mark.parametrize("wall", ["specular", "diffuse"])
def test_curved_walls_and_corners_pass_no_mass_on_any_partition(selvage, wall):
    case = (BOX, SOLIDS, f"boundary={{default: periodic, post: {wall}, box: {wall}}}",
            "grid.points=[24, 24]")
    alone = selvage.run(*case, "time.max_steps=8", threads=1)
    assert alone["totals"]["f"]["final"] == pytest.approx(alone["totals"]["f"]["initial"],
                                                          rel=1e-13)
    shared = selvage.run(*case, "time.max_steps=4", ranks=2, threads=1)
    shared = selvage.resume(shared.folder, "time.max_steps=8", threads=2)
    assert shared.frame() == alone.frame() and shared["totals"] == alone["totals"]


@pytest.mark.parametrize("wall, most", [("specular", 1e-3), ("diffuse", 2e-5)])
def test_a_gas_keeps_spinning_in_a_round_vessel(selvage, wall, most):
    result = selvage.run(SPIN, f"boundary.default={wall}", threads=1)
    assert max(result["errors"][name]["linf"] for name in ("rho", "u", "T")) < most


def test_the_tube_reaches_both_limits_at_one_step(selvage):
    free = selvage.run("rarefied-tube")
    fluid = selvage.run("rarefied-tube", "parameters.tau=1e-10")
    assert free["errors"]["rho"]["l1"] < 3e-4
    assert sample(fluid, "p", 0.6) == pytest.approx(0.27291, abs=2e-3)
    assert fluid["steps"] == free["steps"]


@long_run
def test_heat_flows_between_plates_as_in_both_limits(selvage):
    free = selvage.run("plates", "parameters.tau=1e6", "time.end=10")
    assert free["probes"]["middle"]["q_x"] == pytest.approx(-0.2196, abs=1e-3)
    dense = selvage.run("plates", "parameters.tau=0.02", "time.end=20", "grid.points=30")
    slope = (sample(dense, "T", 0.65) - sample(dense, "T", 0.35)) / 0.3
    middle = dense["probes"]["middle"]
    assert middle["q_x"] == pytest.approx(-1.5 * middle["p"] * 0.02 * slope, rel=0.01)
    assert dense["totals"]["f"]["final"] == pytest.approx(1, rel=1e-12)


@long_run
@pytest.mark.parametrize("wall, drag", [("diffuse", 4.666), ("specular", 4.365)])
def test_a_cylinder_has_the_free_molecular_drag(selvage, wall, drag):
    result = selvage.run("rarefied-cylinder", "grid.spacing=1/10", "parameters.count=16",
                         "time.end=0.2", f"boundary.cylinder={wall}")
    assert result["probes"]["load"]["force_x"] == pytest.approx(drag, rel=0.01)
