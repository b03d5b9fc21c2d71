"""Boundaries whose flow changes, media at rest, and what the solver refuses or stops for."""
import math

import numpy as np
import pytest

from support.checks import arrays, is_admissible, sample
from support.command import ROOT

BURGERS = """
model: burgers
domain: {x: [0, 1]}
grid: {spacing: 1/100}
initial: {u: 0}
boundary: {left: [u = 0], right: outflow}
time: {end: 1}
"""


def test_an_inflow_that_jumps_in_time_starts_a_shock_on_time(selvage):
    frame = arrays(selvage.run(BURGERS, "boundary.left=[u = 1*(t > 0.2)]"))
    assert frame["u"].sum() / 100 == pytest.approx(0.4, abs=0.015)
    assert frame["u"].max() < 1.05


def test_the_step_allows_for_an_inflow_that_is_about_to_speed_up(selvage):
    result = selvage.run(BURGERS, "initial.u=0.01", "boundary.left=[u = 0.01 + 2*t]",
                         "time.end=0.5")
    passed = (1.01 ** 3 - 0.01 ** 3) / 12 - 0.5 * 0.01 ** 2 / 2
    assert result["totals"]["u"]["final"] == pytest.approx(0.01 + passed, rel=0.01)


@pytest.mark.parametrize("offset", [0, 0.3, 0.9])
def test_a_wave_along_one_axis_gets_the_step_that_its_inflow_needs(selvage, offset):
    result = selvage.run(BURGERS, "model={equations: {u: {flux_x: u}}}", "domain.y=[0, 0.1]",
                         f"grid.offset={offset}", "exact={u: 2 + sin(3*(x - t))}", "initial=exact",
                         "boundary={left: exact, right: outflow, default: periodic}")
    assert result["errors"]["u"]["linf"] < 1e-6


def test_an_inflow_that_reverses_lapses_with_one_warning(selvage):
    result = selvage.run(BURGERS, "model={equations: {u: {flux: u^2/2, source: -1}}}",
                         "initial.u=0.5", "boundary={left: [u = 0.5 - t], right: {u: 0.5 - t}}")
    assert arrays(result)["u"] == pytest.approx(-0.5, abs=1e-6)
    assert len(result["warnings"]) == 1 and "lapse" in result["warnings"][0]


def test_an_exit_that_turns_supersonic(selvage):
    """A fan through the sonic point passes the exit; behind it the exact solution is known."""
    result = selvage.run("shock-tube", "initial={rho: 1, u: 0.5, p: 1}", "time.end=0.3",
                         "boundary.right={rho: 0.01, u: 4, p: 0.002}")
    sound = (0.5 + 5 * math.sqrt(1.4)) / 6 + 0.1 / 0.3 / 6
    assert is_admissible(result)
    assert sample(result, "c", 0.9) == pytest.approx(sound, rel=0.01)


def test_a_source_without_waves_is_still_followed(selvage):
    result = selvage.run(BURGERS, "model={equations: {u: {source: -3*u}}}", "initial.u=1",
                         "boundary={default: copy}")
    assert arrays(result)["u"] == pytest.approx(math.exp(-3), rel=1e-5)


def test_a_bistable_source_goes_to_the_nearer_root(selvage):
    result = selvage.run(BURGERS, "model={equations: {u: {source: -1e8*u*(u - 1)*(u - 0.5)}}}",
                         "initial.u=x", "boundary={default: copy}", "time.max_steps=3",
                         "time.tolerance=off",
                         "scheme.integrator={explicit: {a: [[0], [1]], b: [1, 0]},"
                         " implicit: {a: [[0], [0, 1]], b: [0, 1]}}")
    frame = arrays(result)
    assert frame["u"] == pytest.approx(np.round(frame["x"]), abs=1e-9)


@pytest.mark.parametrize("case, settings, words", [
    ("example1", ["boundary={left: [u = exp(t)]}"], ["'right'", "no condition"]),
    ("example1", ["model.equations.u.flux=u", "boundary.right=[u = 1]"],
     ["'right'", "0 waves", "outflow"]),
    ("shock-tube", ["initial={rho: 1, u: 0.5, p: 1}", "boundary.right=[p = 1, u = 0.5]"],
     ["'right'", "2 equations", "1 wave"]),
    ("shock-tube", ["initial={rho: 1, u: 0.5, p: 1}", "boundary.left=[p = 1, u = 0.5]"],
     ["'left'", "ill-posed"]),
    ("example1", ["boundary.left=[u = sqrt(t - 1)]"], ["'left'", "not a finite"]),
    ("example1", ["time.step=0.5"], ["fixed step", "stable"]),
    ("example1", ["time.cfl=5"], ["'cfl'", "unstable"]),
    ("example1", ["initial={u: log(x - 0.5)}"], ["initial", "'u'", "x = 0.025"]),
    ("example2-smooth", ["boundary.left=[u = 1, v = -1]"], ["'left'", "2 equations"]),
    ("example2-smooth", ["boundary.left=[u - v = 2]"], ["'left'", "ill-posed"]),
    ("example2-smooth", ["model.equations.v.flux=-u"], ["not hyperbolic"]),
    ("example2-smooth", ["parameters.eps=1e-9", "scheme.integrator=rk4"], ["too stiff"]),
    ("cylinder", ["boundary.left=[rho = 1.4]"], ["'left'", "4 waves"]),
    ("cylinder", ["boundary.left.p=-1"], ["'left'", "not admissible"]),
    ("cylinder", ["initial.p=x"], ["initial", "'p'", "positive"]),
    ("cylinder", ["domain.solids.cylinder.circle.radius=9"], ["no fluid"]),
    ("cylinder", ["grid.spacing=1e-6"], ["memory"]),
    ("cylinder", ["probes={inside: {at: [0, 0]}}"], ["'inside'", "not in the fluid"])])
def test_refusals_name_their_cause(selvage, case, settings, words):
    message = selvage.refusal(case, *settings)
    assert all(word in message for word in words), message


@pytest.mark.parametrize("old, new", [("speed: un + c", "speed: 2*un + c"),
                                      ("E: H + c*un}", "E: H - c*un}")])
def test_wrong_closed_forms_are_found_in_gas_at_rest(selvage, old, new):
    model = selvage.path((ROOT / "models" / "euler.yaml").read_text().replace(old, new))
    assert "disagree with the flux" in selvage.refusal("shock-tube", f"model={model}")


def test_a_solid_between_the_grid_lines_gets_a_warning(selvage):
    result = selvage.run("cylinder", "domain.solids.cylinder.circle.radius=0.01", "time.end=0.01")
    assert "no grid line meets the solid 'cylinder'" in result.stderr


@pytest.mark.parametrize("model, words", [
    ("{u: {flux: u^2/2, source: exp(u^2)}}", ["t = ", "x = ", "'u'"]),
    ("{u: {flux: u/(0.5 - t)^2}}", ["collapsed", "t = 0.4", "x = "])])
def test_a_run_that_blows_up_says_when_and_where(selvage, model, words):
    out = selvage.fresh("out")
    done = selvage("run", selvage.path(BURGERS), "--out", out, "--set", "initial.u=2",
                   "--set", f"model={{equations: {model}}}", "--set", "grid.spacing=1/8",
                   "--set", "boundary={default: periodic}", status=1)
    assert all(word in done.stderr for word in words), done.stderr
