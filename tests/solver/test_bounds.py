"""Bounds hold without a loss of mass or order, and are given up aloud where they cannot."""
import pytest

from support.checks import long_run, observed_order

TRACER = """
model:
  equations: {u: {flux_x: u, flux_y: u/2}}
  bounds: {u: [0, 1]}
domain: {x: [0, 1]}
grid: {points: 60}
initial: {u: 'if(0.2 < x < 0.5, 1, 0)'}
boundary: {default: periodic}
time: {end: 1}
"""
MIXTURE = ("model={define: {rho: a + b, Y: a/rho, w: m/rho}, fields: [Y], positive: [rho], "
           "equations: {a: {flux: a*w}, b: {flux: b*w}, m: {flux: m*w + rho}}, "
           "conditions: {wall: [m = 0]}, bounds: {Y: [0, 1]}}")


def overshoot(result, field):
    return max(-result["fields"][field]["min"], result["fields"][field]["max"] - 1)


@long_run
@pytest.mark.parametrize("scheme", ["{}", "{order: 3}", "{reconstruction: component}",
                                    "{integrator: ars443}"])
@pytest.mark.parametrize("plane", [[], ["domain.y=[0, 1]", "grid.points=30", "time.end=0.4",
                                        "initial.u=if((x - 0.5)^2 + (y - 0.5)^2 < 0.1, 1, 0)"]])
def test_a_jump_stays_within_them_and_keeps_its_mass(selvage, scheme, plane):
    result = selvage.run(TRACER, f"scheme={scheme}", *plane)
    assert overshoot(result, "u") < 1e-10 and result["marked_share"] == 0
    assert abs(result["totals"]["u"]["drift"]) < 1e-14
    assert overshoot(selvage.run(TRACER, f"scheme={scheme}", *plane, "model.bounds="), "u") > 1e-8


@long_run
def test_a_smooth_wave_that_touches_them_keeps_its_order(selvage):
    levels = selvage.converge(TRACER, 3, "exact={u: sin(pi*(x - t))^4}", "initial=exact",
                              "time.cfl=0.3")
    assert observed_order(levels, "u") > 4.7


def test_a_share_of_partial_densities_between_walls(selvage):
    result = selvage.run(TRACER, MIXTURE, "boundary.default=wall", "grid.offset=0.1",
                         "initial={rho: 'if(x < 0.5, 5, 1)', w: 0, Y: 'if(x < 0.9, 1, 0)'}")
    assert overshoot(result, "Y") < 1e-6 and not result["warnings"]
    assert max(abs(result["totals"][name]["drift"]) for name in "ab") < 1e-13


@long_run
def test_a_detonation_among_obstacles(selvage):
    result = selvage.run("obstacles", "grid.spacing=1/20", "time.end=0.4", "output.every=")
    assert overshoot(result, "Y") < 2e-5
    assert not any("bound" in warning for warning in result["warnings"])


@long_run
def test_an_open_end_bounds_nothing(selvage):
    result = selvage.run(TRACER, "model.bounds.u=[0, null]", "initial.u=if(0.2 < x < 0.5, 3, 0)")
    assert result["fields"]["u"]["min"] > -1e-8 and result["fields"]["u"]["max"] > 2.99


def test_a_source_that_leaves_them_is_obeyed_and_named(selvage):
    result = selvage.run(TRACER, "initial.u=0.9", "source={u: 1}", "time.end=0.5")
    assert "no longer kept" in result.stderr
    assert result["fields"]["u"]["min"] == pytest.approx(1.4)
    assert selvage.resume(result.folder, "time.end=1")["warnings"] == result["warnings"]


@long_run
def test_a_start_beyond_them(selvage):
    assert "'u' is 1.2, above its bound 1" in selvage.refusal(TRACER, "initial.u=1.2")
    assert "not kept" in selvage.run("example5", "initial.Y=1.2", "time.max_steps=2").stderr


@long_run
def test_a_case_may_use_the_bounded_name_for_something_else(selvage):
    assert selvage.run("example4", "define={Y: y - 3}", "time.max_steps=1",
                       "exact={rho: 1, u: 1, v: 0, p: 1, rhoY: 0}", "model.waves=")["steps"] == 1


@pytest.mark.parametrize("bounds, words", [
    ("{u: [1, 0]}", "run upwards"), ("{u: [0]}", "2 entries"),
    ("{uu: [0, 1]}", "'u'"), ("[u]", "{Y: [0, 1]}")])
def test_mistakes(selvage, bounds, words):
    assert words in selvage.refusal(TRACER, f"model.bounds={bounds}")
