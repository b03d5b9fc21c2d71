"""Observed orders: stiff sources, tableaux, curved walls, and explicit position and time."""
import pytest

from support.checks import long_run, observed_order

TABLEAUX = {"ars222": 2, "ssp2-222": 2, "ssp2-322": 2, "ssp2-332": 2, "ssp3-332": 2, "ars343": 3,
            "ars443": 3, "bpr353": 3, "ssp3-433": 3, "ark324": 3, "ssprk3": 3, "ark436": 4,
            "rk4": 4, "ark548": 5}

VARYING = """
model:
  equations:
    u: {flux: (1 + x/2 + sin(t)/4)*v, source: x*t - u*v}
    v: {flux: u + v^2/8 + x^2*t, source: cos(x + t) - v}
manufacture: true
domain: {x: [0, 1]}
grid: {spacing: 1/20, offset: 0.3}
exact: {u: 1 + sin(2*x - t)/2, v: cos(x + 2*t)/2}
initial: exact
boundary:
  left: [u + v^3 = 1 + sin(-t)/2 + cos(2*t)^3/8]
  right: exact
time: {end: 1}
scheme: {integrator: ark548}
"""


@pytest.mark.parametrize("eps", [1, 1e-2, 1e-3, 1e-4, 1e-8])
@pytest.mark.parametrize("order, limit", [(3, 4e-6), (5, 5e-7)])
@pytest.mark.parametrize("offset", [0.001, 0.5, 0.999])
def test_a_wave_at_any_stiffness_and_offset(selvage, eps, order, limit, offset):
    result = selvage.run("stiff-wave", f"parameters.eps={eps}", f"scheme.order={order}",
                         "grid.spacing=1/160", f"grid.offset={offset}")
    assert result["errors"]["u"]["l1"] <= limit * (1 if offset == 0.5 else 8)
    assert result["steps"] <= 450


@pytest.mark.parametrize("name", TABLEAUX)
def test_each_tableau_keeps_its_order_with_unsteady_boundary_data(selvage, name):
    levels = selvage.converge("stiff-wave", 3, "scheme.order=5", f"scheme.integrator={name}",
                              "grid.spacing=1/80" if TABLEAUX[name] < 4 else "grid.spacing=1/40")
    assert observed_order(levels, "u", "linf") > TABLEAUX[name] - 0.2


def test_a_users_own_tableau_gives_the_shipped_ones_result(selvage):
    own = "{explicit: {a: [[0], [1], [1/4, 1/4]], b: [1/6, 1/6, 2/3]}}"
    assert (selvage.run("example1", f"scheme.integrator={own}").frame()["u"]
            == pytest.approx(selvage.run("example1", "scheme.integrator=ssprk3").frame()["u"]))


@pytest.mark.parametrize("reconstruction", ["component", "characteristic"])
def test_position_and_time_in_flux_source_and_a_nonlinear_condition(selvage, reconstruction):
    levels = selvage.converge(VARYING, 3, f"scheme.reconstruction={reconstruction}")
    assert observed_order(levels, "u") > 4.5


@long_run
@pytest.mark.parametrize("case, order, rate, limit", [
    ("supersonic-vortex", 3, 2.5, 5e-5), ("supersonic-vortex", 5, 4.3, 7e-8),
    ("rotating-gas", 3, 2.4, 5e-7), ("rotating-gas", 5, 4.2, 2e-11)])
def test_curved_walls(selvage, case, order, rate, limit):
    levels = selvage.converge(case, 3, f"scheme.order={order}")
    assert observed_order(levels, "rho") >= rate
    assert levels[-1]["errors"]["rho"]["l1"] <= limit


@long_run
def test_a_curved_wall_stays_accurate_for_long(selvage):
    assert selvage.run("rotating-gas", "time.end=30")["errors"]["rho"]["linf"] <= 1e-6


def test_the_benchmark_solves_its_problem(selvage):
    levels = selvage.converge("benchmark", 2, "grid.points=[20, 20]", "time={end: 0.1, cfl: 0.1}")
    assert observed_order(levels, "rho") > 4.7


def test_surface_probes_have_the_order_of_the_wall(selvage):
    probe = "probes={wall: {on: casing, fields: {load: p}}}"
    exact = 2 * 3.141592653589793 * (1 + 1 / 28) ** 3.5
    errors = [abs(selvage.run("rotating-gas", probe, "time.end=0.2", f"grid.spacing=1/{n}")
                  ["probes"]["wall"]["load"] - exact) for n in (10, 20)]
    assert errors[1] < min(errors[0] / 16, 1e-7)
