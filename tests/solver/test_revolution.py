"""Bodies of revolution: the order on the axis, rest, conservation, and two classical flows."""
import math

import numpy as np
import pytest

from support.checks import arrays, long_run, observed_order

# Any density is carried by a uniform expansion. It has no wave to take an error from the axis.
EXPANSION = """
model: euler
parameters: {d: 3}
define: {a: 1 + t}
domain: {geometry: spherical, x: [0, 1.5]}
grid: {spacing: 1/80}
exact: {rho: (2 + cos(3*x/a))/a^d, u: x/a, p: 0.1/a^(d*gamma)}
initial: exact
boundary: {right: outflow}
errors: {where: x < 0.3}
time: {end: 0.3, cfl: 0.4}
"""

VISCOUS = """
model: navier-stokes
parameters: {mu: 0.3}
domain: {geometry: spherical, x: [0, 1]}
grid: {spacing: 1/10}
exact: {rho: 1 + 0.2*cos(3*x)*cos(t), u: 0.3*sin(2*x)*(1 + t), p: 1 + 0.2*cos(2*x)*exp(-t)}
manufacture: true
initial: exact
boundary: {right: exact}
time: {end: 0.05}
"""

BASIN = """
model: shallow-water
parameters: {rise: 0}
define: {bed: x^2}
domain: {geometry: cylindrical, x: [0, 1]}
grid: {points: 60}
initial: {level: 'if(0.4 < x < 0.5, 0.3 + rise, 0.3)', hu: 0}
boundary: {right: copy}
time: {end: 1}
scheme: {order: 3}
"""


def largest_drift(result, *variables):
    return max(abs(result["totals"][name]["drift"]) for name in variables)


@pytest.mark.parametrize("geometry, dimension, order", [
    pytest.param("cylindrical", 2, 3, marks=long_run), ("spherical", 3, 5)])
def test_the_order_holds_on_the_axis(selvage, geometry, dimension, order):
    levels = selvage.converge(EXPANSION, 3, f"domain.geometry={geometry}", f"scheme.order={order}",
                              f"parameters.d={dimension}")
    assert observed_order(levels, "rho", "linf") > order - 0.2


@long_run
def test_a_viscous_gas_is_of_fourth_order(selvage):
    levels = selvage.converge(VISCOUS, 3)
    assert min(observed_order(levels, field, "linf") for field in ("rho", "u", "p")) > 3.7


def test_a_gas_stays_at_rest_and_presses_on_the_whole_sphere(selvage):
    result = selvage.run("sedov", "parameters={energy: 0, ambient: 2.5}", "grid.points=30",
                         "probes={skin: {on: right}}")
    assert abs(arrays(result)["u"]).max() < 1e-15
    assert result["totals"]["rho"]["final"] == pytest.approx(4 / 3 * math.pi * 1.2**3, rel=1e-13)
    assert result["probes"]["skin"]["p"] == pytest.approx(4 * math.pi * 1.2**2, rel=1e-13)
    assert result["probes"]["skin"]["force_x"] == 0


def test_sedovs_blast(selvage):
    frame = arrays(selvage.run("sedov", "grid.points=120"))
    assert frame["x"][frame["rho"] > 2].max() == pytest.approx(1, abs=0.01)
    assert frame["p"][0] == pytest.approx(0.0487, rel=0.01)


def test_a_blast_in_a_very_cold_gas_leaves_no_ripples(selvage):
    """Near the centre, Sedov's velocity is 2 r/(5 gamma t)."""
    result = selvage.run("sedov", "grid.points=120", "parameters.ambient=1e-12")
    frame = arrays(result)
    inner = (frame["x"] > 0.2) & (frame["x"] < 0.6)
    assert frame["u"][inner] == pytest.approx(frame["x"][inner] / 3.5, rel=0.02)
    assert result["marked_share"] > 0 and not result["warnings"]


def test_a_vacuum_gets_a_warning(selvage):
    result = selvage.run("sedov", "grid.points=60", "define=", "parameters=", "time.max_steps=300",
                         "initial={rho: 1, u: 10, p: 0.01}", "boundary.right=outflow")
    assert "'rho' has fallen to" in result.stderr and "at x = 0.01." in result.stderr


@pytest.mark.parametrize("inner", [0, 0.02])
def test_a_blast_between_walls_conserves(selvage, inner):
    settings = ("grid.points=60", "time.end=4", f"domain.x=[{inner}, 1.2]",
                "boundary={default: wall}", "parameters.ambient=1e-8")
    result = selvage.run("sedov", *settings, threads=1)
    assert result["marked_share"] > 0
    assert largest_drift(result, "rho", "E") < 1e-13
    if not inner:
        shared = selvage.run("sedov", *settings, ranks=3)
        assert (shared.frame(), shared["totals"]) == (result.frame(), result["totals"])


def test_nohs_implosion(selvage):
    """The gas is so cold that it fails unless mass, momentum and energy spread alike."""
    result = selvage.run("sedov", "parameters={gamma: 5/3}", "define=", "time.end=0.3",
                         "initial={rho: 1, u: -1, p: 1e-6}", "boundary.right=outflow",
                         "grid.points=480")
    frame = arrays(result)
    assert frame["p"][frame["x"] < 0.09].mean() == pytest.approx(64 / 3, rel=0.04)
    assert 60 < frame["rho"].max() < 65
    assert frame["x"][frame["rho"] > 40].max() == pytest.approx(0.1, abs=0.005)
    assert result["marked_share"] < 0.05


@long_run
def test_water_in_a_round_basin(selvage):
    assert abs(arrays(selvage.run(BASIN))["hu"]).max() < 1e-13
    result = selvage.run(BASIN, "parameters.rise=0.2")
    assert abs(arrays(result)["hu"]).max() > 1e-3
    assert largest_drift(result, "h") < 1e-13


@long_run
def test_taylor_and_maccolls_cone(selvage):
    """Their equation gives the pressure 1.3740 on the cone, and the shock at 26.74 degrees."""
    result = selvage.run("cone", "grid.spacing=1/50")
    frame = arrays(result)
    column = np.isclose(frame["x"], 0.91)
    shock = frame["y"][column & (frame["p"] > 1.03)].max()
    assert math.degrees(math.atan(shock / 0.91)) == pytest.approx(26.74, abs=1)
    surface = result.surface("load")
    assert np.array(surface["drag"])[np.array(surface["x"]) > 0.8] / math.sin(
        math.radians(10)) == pytest.approx(0.374, abs=0.001)
    angle = math.radians(10)
    assert sum(surface["weight"]) == pytest.approx(math.pi * math.sin(angle) / math.cos(angle)**2)
