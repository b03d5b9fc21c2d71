"""The control of the step: the source's error, data that change fast, and hidden speeds."""
import math

import numpy as np
import pytest

from support.checks import arrays, long_run

TABLEAUX = ("ars222 ssp2-222 ssp2-322 ssp2-332 ssp3-332 ars343 ars443 bpr353 ssp3-433 ark324 "
            "ark436 ark548").split()
TRAPEZOID = ("{explicit: {a: [[], [1]], b: [1/2, 1/2]}, "
             "implicit: {a: [[0], [1/2, 1/2]], b: [1/2, 1/2]}}")


def uniform(source, start, exact, end=1):
    """One variable, the same everywhere, with steps of 0.02."""
    return f"""
model: {{equations: {{u: {{flux: u, source: '{source}'}}}}}}
parameters: {{k: 1}}
domain: {{x: [0, 1]}}
grid: {{spacing: 1/20}}
initial: {{u: {start}}}
exact: {{u: '{exact}'}}
boundary: {{default: periodic}}
time: {{end: {end}}}
"""


def error_of(result):
    return result["errors"]["u"]["linf"]


@pytest.mark.parametrize("integrator", [*TABLEAUX, TRAPEZOID])
@pytest.mark.parametrize("rate", [1e3, 1e10])
def test_cooling_stops_at_its_floor(selvage, integrator, rate):
    result = selvage.run(uniform("-k*max(u - 0.5, 0)", 1, 0.5), f"parameters.k={rate}",
                         f"scheme.integrator={integrator}")
    assert error_of(result) < 3e-3 and result["steps"] < 300


def test_without_the_control_it_does_not(selvage):
    case = uniform("-k*max(u - 0.5, 0)", 1, 0.5)
    for setting in ("time.tolerance=off", "time.step=0.02"):
        result = selvage.run(case, "parameters.k=1e3", setting)
        assert error_of(result) > 0.1 and result["steps"] == 50


@long_run
def test_a_quadratic_sink_stays_positive(selvage):
    result = selvage.run(uniform("-k*u^2", 1, "1/(1 + k*t)"), "parameters.k=1e8")
    assert error_of(result) < 1e-10 and result["steps"] < 400


@long_run
@pytest.mark.parametrize("integrator", ["ars443", "ark436", "ssprk3", "rk4", "ssprk54"])
def test_the_error_follows_the_tolerance(selvage, integrator):
    case = uniform("k*u*(1 - u)", 1e-4, "1/(1 + 9999*exp(-k*t))", 0.15)
    coarse, fine = (error_of(selvage.run(case, "parameters.k=60", f"time.tolerance={tolerance}",
                                         f"scheme.integrator={integrator}"))
                    for tolerance in (1e-3, 1e-6))
    assert coarse < 2e-3 and fine < coarse / 300


@long_run
@pytest.mark.parametrize("integrator", TABLEAUX)
def test_a_relaxation_in_balance_keeps_the_usual_step(selvage, integrator):
    settings = ["parameters.eps=1e-8", "grid.spacing=1/80", f"scheme.integrator={integrator}"]
    if integrator in ("ssp2-222", "ssp3-332", "ssp3-433"):  # at a condition they do err
        settings += ["parameters.k=2*pi", "grid.spacing=1/320", "boundary={default: periodic}"]
    steps = [selvage.run("stiff-wave", *settings, f"time.tolerance={tolerance}")["steps"]
             for tolerance in (1e-3, "off")]
    assert steps[0] <= 1.1 * steps[1]


def test_dry_friction_stops_and_holds(selvage):
    result = selvage.run(uniform("0.3 - k*if(u > 0, 1, -1)", 0.35, 0))
    assert error_of(result) < 1e-9 and result["steps"] < 150


@long_run
def test_a_source_that_never_settles_is_named(selvage):
    spin = "model={equations: {u: {flux: u, source: k*v}, v: {flux: v, source: -k*u}}}"
    case = uniform("u", 1, "cos(k*t)", 0.01)
    result = selvage.run(case, spin, "parameters.k=1e6", "initial.v=0", "time.max_steps=21000")
    assert "time.tolerance" in result.stderr


@long_run
def test_a_collapsed_run_resumes_without_the_control(selvage):
    spin = "model={equations: {u: {flux: u, source: k*v}, v: {flux: v, source: -k*u}}}"
    failed = selvage.run(uniform("u", 1, "cos(k*t)"), spin, "parameters.k=1e10", "initial.v=0",
                         status=1)
    assert "time.tolerance" in failed.stderr
    assert selvage.resume(failed.folder, "time.tolerance=off")["status"] == "finished"


@long_run
@pytest.mark.parametrize("pulse, amount", [
    ("if(0.503 < t < 0.504, k, 0)", 1e-3),
    ("k*exp(-((t - 0.503)/1e-4)^2)", 1e-4 * math.sqrt(math.pi)),
    ("k*max(0, 1 - abs(t - 0.503)/1e-5)", 1e-5),
    ("if(t >= 0.5, k, 0)", 0.5),
    ("k*sin(100*pi*t)^2", 0.5)])
def test_no_pulse_of_a_source_is_passed_over(selvage, pulse, amount):
    result = selvage.run(uniform(pulse, 1, 1), "output.times=[0.5]")
    assert result["totals"]["u"]["final"] - 1 == pytest.approx(amount, rel=0.01)


@long_run
def test_a_condition_that_intervals_cannot_decide_does_not_stall(selvage):
    result = selvage.run(uniform("if(sin(t)^2 + cos(t)^2 > 1 + 1e-14, 0, k)", 1, "1 + t"))
    assert error_of(result) < 1e-12 and result["steps"] < 100


@long_run
@pytest.mark.parametrize("left", ["[u = DATA]", "{u: DATA}"])
def test_a_pulse_at_a_boundary_gets_in(selvage, left):
    condition = left.replace("DATA", "1 + if(0.101 < t < 0.103, 10, 0)")
    result = selvage.run(uniform("0*k", 1, 1, 0.4), f"boundary={{left: {condition}, right: copy}}")
    assert result["totals"]["u"]["final"] - 1 == pytest.approx(0.02, rel=0.1)


def test_speeds_between_neighbours_count(selvage):
    """Buckley and Leverett's flux has no speed at either state."""
    result = selvage.run(uniform("0*k", "'if(0.1 < x < 0.3, 1, 0)'", 0, 0.1), "grid.spacing=1/400",
                         "model.equations.u.flux=u^2/(u^2 + (1 - u)^2)")
    x, u = (arrays(result)[name] for name in "xu")
    assert -0.01 < u.min() and u.max() < 1.01
    assert x[u > 0.3].max() == pytest.approx(0.3 + 0.1 * (1 + math.sqrt(2)) / 2, abs=0.005)


@long_run
def test_a_tableau_that_is_stable_far_above_2_ends(selvage):
    """Ketcheson's ten stages of fourth order."""
    rows = [["1/6"] * i if i < 5 else ["1/15"] * 5 + ["1/6"] * (i - 5) for i in range(10)]
    tableau = str({"explicit": {"a": rows, "b": ["1/10"] * 10}}).replace("'", "")
    result = selvage.run(uniform("0*k", "sin(2*pi*x)", "sin(2*pi*(x - t))"), "time.cfl=2.8",
                         "grid.spacing=1/70", f"scheme.integrator={tableau}")
    assert result["steps"] == 25 and error_of(result) < 1e-4


@long_run
def test_only_a_front_gets_the_warning_about_fronts(selvage):
    bistable = "k*u*(1 - u)*(u - 0.5)"
    front = selvage.run(uniform(bistable, "'if(0.2 < x < 0.6, 1, 0)'", 0, 0.1), "parameters.k=1e3")
    assert "not resolved" in front.stderr
    for source, start in ((bistable, "0.5 + 1e-9"), ("k*u", "sin(2*pi*x)")):
        assert not selvage.run(uniform(source, start, 0, 0.01), "parameters.k=1e3")["warnings"]


@long_run
def test_a_controlled_run_resumes_to_the_same_bits(selvage):
    settings = ["time.end=0.06", "output.times=[0.004]", "grid.spacing=1/15",
                "source={E: 'if(0.01 < t < 0.0101, 1e4, 0)'}"]
    whole = selvage.run("example5", *settings)
    for steps in (3, 12, whole["steps"] - 10):
        part = selvage.run("example5", *settings, f"time.max_steps={steps}")
        resumed = selvage.resume(part.folder, "time.max_steps=")
        assert resumed["steps"] == whole["steps"]
        assert np.array_equal(arrays(resumed)["p"], arrays(whole)["p"])
