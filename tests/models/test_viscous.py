"""navier-stokes and its reacting kin, against exact solutions and identities."""
import math

import numpy as np
import pytest

from support.checks import arrays, is_admissible, long_run, observed_order

BLAST = """
model: navier-stokes
parameters: {mu: 1e-3}
domain: {x: [-1, 1], y: [-1, 1]}
grid: {spacing: 1/16, offset: 0.3}
initial: {rho: 1, u: 0, v: 0, p: 'if((x - 0.3)^2 + y^2 < 0.04, 300, 1)'}
boundary: {default: no-slip}
time: {end: 0.12}
"""
CLUTTER = ("domain.solids={plate: {box: {x: [-0.5, -0.49], y: [-0.5, 0.5]}}, "
           "wedge: {polygon: [[0.6, -0.7], [0.9, -0.1], [0.62, 0.3]]}, "
           "post: {circle: {center: [0, 0.76], radius: 0.2}}}")


def test_beckers_shock_converges(selvage):
    levels = selvage.converge("viscous-shock", 2, "time.end=0.2")
    assert levels[0]["errors"]["rho"]["linf"] < 5e-5 and observed_order(levels, "rho") > 3.5


@long_run
def test_taylor_couette_flow_has_its_profile_and_torque(selvage):
    result = selvage.run("taylor-couette")
    assert result["steady"]["time"] < 30 and result["errors"]["T"]["linf"] < 1e-5
    assert result["probes"]["load"]["torque"] == pytest.approx(-16 * math.pi * 0.02 / 3, rel=2e-3)
    assert arrays(result)["vorticity"] == pytest.approx(-2 * 0.4 / 3, abs=2e-3)


@long_run
def test_a_wall_that_lets_the_gas_slip_does_not_brake_a_rotation(selvage):
    result = selvage.run(BLAST, "parameters.mu=0.05",
                         "domain.solids={rim: {where: x^2 + y^2 > 0.9}}",
                         "exact={u: -y/2, v: x/2, T: 1, p: exp((x^2 + y^2)/8)}", "initial=exact",
                         "boundary.default=wall", "time.end=0.5")
    assert max(result["errors"][name]["linf"] for name in "uvT") < 1e-4


@long_run
def test_a_mirror_gives_half_of_a_symmetric_flow(selvage):
    smooth = ["parameters.mu=0.02", "grid.offset=0.5", "time={end: 0.2, step: 0.004}",
              "boundary={left: periodic, right: periodic, default: no-slip}",
              "initial={rho: 1, u: 0, v: 0, p: 1 + exp(-8*(x^2 + y^2))/2}"]
    whole = arrays(selvage.run(BLAST, *smooth))
    half = arrays(selvage.run(BLAST, *smooth, "domain.y=[0, 1]", "boundary.bottom=symmetry"))
    assert half["T"] == pytest.approx(whole["T"][whole["y"] > 0], abs=1e-9)


@pytest.mark.parametrize("settings", [
    ["parameters.mu=0.1"], ["boundary.default=wall"], ["boundary.default=symmetry"],
    ["parameters.mu=0"], ["grid.offset=0.01"]])
def test_insulated_walls_keep_mass_and_energy(selvage, settings):
    result = selvage.run(BLAST, *settings)
    assert max(abs(result["totals"][name]["drift"]) for name in ("rho", "E")) < 1e-13
    assert is_admissible(result) and result["warnings"] == []


@long_run
def test_a_blast_among_corners_and_gaps_gives_the_same_bits(selvage):
    settings = [CLUTTER, "probes={load: {on: wedge}}"]
    whole = selvage.run(BLAST, *settings, threads=1)
    assert max(abs(whole["totals"][name]["drift"]) for name in ("rho", "E")) < 2e-3
    for options in ({"threads": 3}, {"ranks": 4}):
        shared = selvage.run(BLAST, *settings, **options)
        assert (shared.frame(), shared["probes"]) == (whole.frame(), whole["probes"])
    part = selvage.run(BLAST, *settings, "time.max_steps=37")
    assert selvage.resume(part.folder, "time.max_steps=").frame() == whole.frame()


@long_run
@pytest.mark.parametrize("vessel", ["x^2 + y^2 > 0.9", "abs(x + y/2) > 0.8 or abs(y - x/2) > 0.8"])
@pytest.mark.parametrize("wall, mu", [("wall", 0.5), ("no-slip", 1e-2), ("no-slip", 1e-6)])
def test_noise_decays_in_a_vessel(selvage, vessel, wall, mu):
    noise = "{rho: 1 + 1e-6*sin(1e4*x*y + 3e3*x), u: 1e-6*sin(2e4*x^2 + 1e3*y^2), v: 0, T: 1}"
    result = selvage.run(BLAST, f"parameters.mu={mu}", f"initial={noise}", "grid.spacing=1/12",
                         f"domain.solids={{rim: {{where: {vessel}}}}}", f"boundary.default={wall}",
                         "time={end: 1e3, max_steps: 2000}")
    assert abs(arrays(result)["u"]).max() < 2e-7


@long_run
def test_the_flat_plate_follows_blasius(selvage):
    frame = arrays(selvage.run("flat-plate", "domain={x: [-0.4, 1], y: [0, 0.4]}", "time.end=2.5"))
    wall = frame["y"] == frame["y"].min()
    friction = np.interp([0.4, 0.6, 0.8], frame["x"][wall], frame["friction"][wall])
    assert friction == pytest.approx(0.664, rel=0.03)


@long_run
def test_a_cylinder_sheds_at_its_strouhal_number(selvage):
    load = selvage.run("vortex-street", "grid.spacing=1/8", "domain.x=[-7, 9]", "domain.y=[-7, 7]",
                       "parameters.mach=0.3", "time.end=40", formats="[]").probe("load")
    t, lift = np.array(load["t"]), np.array(load["force_y"])
    rises = t[1:][(lift[:-1] < 0) & (lift[1:] >= 0)]
    assert 2 / (rises[-1] - rises[-3]) == pytest.approx(0.164, rel=0.03)


@long_run
def test_air_conducts_by_sutherlands_law_in_si_units(selvage):
    """With a viscosity that goes as T^1.5/(T + S), the heat flux is the same at both plates."""
    result = selvage.run("""
        model: navier-stokes
        parameters: {R: 287}
        define: {mu: 1.458e-6*T^1.5/(T + 110.4)}
        domain: {x: [0, 2e-6]}
        grid: {points: 20}
        initial: {p: 1e5, u: 0, T: 300}
        boundary: {left: [u = 0, T = 300], right: [u = 0, T = 450]}
        probes: {cold: {on: left}, hot: {on: right}}
        time: {end: 1e-5, until_steady: 1e3}
        """)
    temperature = np.linspace(300, 450, 1001)
    mean = np.mean(1.458e-6 * temperature ** 1.5 / (temperature + 110.4)) * 3.5 * 287 / 0.72
    fluxes = [result["probes"][name]["heat_flux"] for name in ("cold", "hot")]
    assert fluxes == pytest.approx([mean * 150 / 2e-6, -mean * 150 / 2e-6], rel=5e-3)
    assert abs(result["totals"]["rho"]["drift"]) < 1e-12


def test_a_steady_state_with_conduction_is_held(selvage):
    result = selvage.run("""
        model: navier-stokes
        source: {mx: -rho, E: -mx}
        domain: {x: [0, 1]}
        grid: {points: 20}
        exact: &rest {T: 2 - x, u: 0, p: 2 - x}
        steady: *rest
        initial: exact
        boundary: {left: [u = 0, T = 2], right: [u = 0, 'diff(T, n) = -1']}
        time: {end: 5}
        """)
    assert result["errors"]["u"]["linf"] < 1e-13


@long_run
def test_a_flame_keeps_the_sum_of_its_heat_and_fuel(selvage):
    result = selvage.run("flame", "time.end=2")
    frame = arrays(result)
    assert 0.38 < frame["x"][frame["Y"] > 0.5].min() < 0.6
    assert result["errors"]["balance"]["linf"] < 0.06 and frame["Y"].min() > -1e-6


@pytest.mark.parametrize("condition, cause", [
    ("[u = 0]", "has 1 equation, but needs 2"),
    ("[u = n_x/2, T = 1, rho = 1]", "has 3 equations, but needs 2"),
    ("[u = -n_x/2, T = 1]", "has 2 equations, but needs 3"),
    ("[T = 1, rho = 1]", "ill-posed")])
def test_a_wrong_condition_is_named(selvage, condition, cause):
    settings = ["initial={rho: 1, u: 0, T: 1}", f"boundary={{default: no-slip, left: {condition}}}"]
    assert cause in selvage.refusal("viscous-shock", *settings)
