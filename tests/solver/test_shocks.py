"""Shocks, cold gas and detonations, against the jump conditions."""
import math

import numpy as np
import pytest

from support.checks import arrays, is_admissible, long_run, sample

SIDES = ("rho_l", "u_l", "p_l", "rho_r", "u_r", "p_r")
ORDERS = pytest.mark.parametrize("order", [3, 5])


@pytest.mark.parametrize("reconstruction", ["hybrid", "component", "characteristic"])
@pytest.mark.parametrize("data, end, x, pressure, share", [
    ((1, 0, 1, 0.125, 0, 0.1), 0.2, 0.75, 0.30313, 0.015),
    ((1, 0, 1, 0.125, 0, 0.1), 0.45, 0.98, 0.30313, 0.03),  # where the shock has left
    ((1, 0, 1000, 1, 0, 0.01), 0.012, 0.6, 460.894, 0.015),
    ((5.99924, 19.5975, 460.894, 5.99242, -6.19633, 46.095), 0.035, 0.7, 1691.64, 0.015)])
def test_shock_tubes(selvage, reconstruction, data, end, x, pressure, share):
    result = selvage.run("shock-tube", f"time.end={end}", f"scheme.reconstruction={reconstruction}",
                         *(f"parameters.{name}={value}" for name, value in zip(SIDES, data)))
    assert is_admissible(result)
    assert sample(result, "p", x) == pytest.approx(pressure, rel=share)


@pytest.mark.parametrize("reconstruction", ["hybrid", "component", "characteristic"])
def test_two_fans_that_nearly_leave_a_vacuum(selvage, reconstruction):
    result = selvage.run("shock-tube", "time.end=0.15", f"scheme.reconstruction={reconstruction}",
                         "parameters={rho_l: 1, u_l: -2, p_l: 0.4, rho_r: 1, u_r: 2, p_r: 0.4}")
    frame, sound = arrays(result), math.sqrt(1.4 * 0.4)
    in_fan = (sound + 0.2 * (abs(frame["x"] - 0.5) / 0.15 - 2)) / 1.2
    share = np.clip(in_fan, sound - 0.4, sound) / sound
    assert is_admissible(result)
    assert abs(frame["rho"] - share ** 5).mean() < 0.01 * (share ** 5).mean()
    assert abs(frame["p"] - 0.4 * share ** 7).mean() < 0.01 * (0.4 * share ** 7).mean()


@long_run
@ORDERS
def test_stagnation_pressure_on_a_cylinder(selvage, order):
    pitot = (2.4 ** 2 * 9 / (5.6 * 9 - 0.8)) ** 3.5 * (2.8 * 9 - 0.4) / 2.4
    result = selvage.run("cylinder", f"scheme.order={order}")
    assert result["fields"]["p"]["max"] == pytest.approx(pitot, rel=0.03)


def test_an_impulsive_start_at_mach_20_stays_admissible(selvage):
    result = selvage.run("cylinder", "initial.u=20", "boundary.left.u=20", "time.end=0.05")
    assert is_admissible(result) and result["marked_share"] > 0


@long_run
@ORDERS
def test_pressure_behind_an_oblique_shock(selvage, order):
    result = selvage.run("wedge", f"scheme.order={order}")
    assert sample(result, "p", 1.2, 0.4) == pytest.approx(2.4675, rel=0.01)


@long_run
@ORDERS
def test_a_blast_into_cold_gas_needs_few_tries(selvage, order):
    result = selvage.run("cold-blast", f"scheme.order={order}")
    assert is_admissible(result)
    assert result["tries_per_step"] <= 2


@ORDERS
def test_smooth_cold_gas_leaves_a_wall(selvage, order):
    """Smooth cold gas is drawn off a wall, so the node trusts its data until a point fails."""
    result = selvage.run("shock-tube", "initial={rho: 1, u: 3*sin(6*x), p: 1e-9}", "time.end=0.1",
                         "boundary={left: wall, right: outflow}", "grid={points: 60, offset: 0.1}",
                         f"scheme={{order: {order}, reconstruction: characteristic}}")
    assert is_admissible(result) and result["marked_share"] > 0 and result["tries_per_step"] < 4


def test_marked_points_conserve(selvage):
    result = selvage.run("cold-blast", "boundary={default: periodic}", "grid.spacing=1/15")
    assert is_admissible(result) and result["marked_share"] > 0
    assert max(abs(result["totals"][name]["drift"]) for name in ("rho", "mx", "my", "E")) < 1e-12


@long_run
@ORDERS
def test_a_round_vessel_keeps_its_mass_and_energy(selvage, order):
    totals = selvage.run("closed-blast", f"scheme.order={order}")["totals"]
    assert max(abs(totals[name]["drift"]) for name in ("rho", "E")) < 1e-3


def detonation(selvage, points_per_length):
    """The errors of the front's speed and of its mean peak pressure, once it has settled."""
    result = selvage.run("detonation", f"grid.spacing=1/{points_per_length}")
    frames = [arrays(result, k) for k in range(1, len(result["frames"]))]
    fronts = [frame["x"][frame["p"] > 30].max() for frame in frames]
    speed = 7 + np.polyfit([entry["time"] for entry in result["frames"][1:]], fronts, 1)[0]
    peak = np.mean([frame["p"].max() for frame in frames])
    return abs(speed / (math.sqrt(1.8) * 6.80947463) - 1), abs(peak / 75.7855 - 1)


@long_run
def test_an_overdriven_detonation_converges(selvage):
    coarse, fine = detonation(selvage, 5), detonation(selvage, 20)
    assert fine[0] < 1e-3
    assert fine[1] < min(0.015, coarse[1] / 2)


def test_an_unresolved_reaction_zone_is_named(selvage):
    coarse = selvage.run("detonation", "parameters.K=1e4", "grid.spacing=1/2", "time.end=3")
    assert "not resolved" in coarse.stderr
    assert not selvage.run("detonation", "time.end=1")["warnings"]


def test_a_weak_shock_leaves_a_wall_in_short_steps(selvage):
    """The wall's polynomial keeps some trust, while its farthest ghost would have no density."""
    frame = arrays(selvage.run("""
        model: euler
        domain: {x: [0, 3], y: [0, 2.5]}
        grid: {spacing: 0.1}
        initial: {rho: 1.4, u: 0.3, v: 0.1, p: 1 + 1e-11*sin(37*x + 91*y)}
        boundary: {left: periodic, right: periodic, default: wall}
        time: {end: 0.2, step: 0.001}
        """))
    at_wall = frame["p"][frame["y"] > 2.4]
    assert at_wall.max() - at_wall.min() < 1e-9
    assert at_wall == pytest.approx(1.1487, abs=0.01)  # behind the reflected shock


def test_a_hot_blast_meets_a_post_in_a_cold_gas_without_halving_its_steps(selvage):
    result = selvage.run("""
model: euler
domain: {x: [-1, 1], y: [0, 1], solids: {post: {circle: {center: [-0.5, 0.6], radius: 0.15}}}}
grid: {spacing: 1/24}
initial: {rho: 1, u: 0, v: 0, p: 1e-6 + 10*exp(-100*((x + 0.4)^2 + y^2))}
boundary: {default: wall}
time: {end: 0.6}
""", formats="[]")
    assert result["marked_share"] > 0 and result["tries_per_step"] < 2


def test_cold_points_beside_an_oblique_wall_do_not_stall_a_blast(selvage):
    result = selvage.run("""
model: euler
domain: {x: [0, 1], y: [0, 1], solids: {wedge: {polygon: [[0.45, 0.2], [0.8, 0.35], [0.5, 0.7]]}}}
grid: {spacing: 1/40}
initial: {rho: 1, u: 0, v: 0, p: "if((x - 0.25)^2 + (y - 0.4)^2 < 0.01, 1000, 1e-6)"}
boundary: {default: wall}
time: {end: 0.03}
""", formats="[]")
    assert result["steps"] < 200 and abs(result["totals"]["rho"]["drift"]) < 1e-4
