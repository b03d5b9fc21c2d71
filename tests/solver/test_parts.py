"""Boundaries that are divided among several conditions."""
import pytest

from support.checks import arrays, long_run

HALVES = "[{where: n_x > 0, use: wall}, {use: [u*n_x + v*n_y = 0]}]"


def test_parts_with_one_condition_change_nothing(selvage):
    probes = "probes={body: {on: cylinder}}"
    whole = selvage.run("cylinder", "time.end=0.1", probes)
    parts = selvage.run("cylinder", "time.end=0.1", probes,
                        "boundary.cylinder=[{where: y > 0.3, use: wall}, {use: wall}]")
    assert parts.frame() == whole.frame()
    assert (parts["probes"], parts["boundaries"]) == (whole["probes"], whole["boundaries"])


@long_run
def test_an_inlet_in_a_wall_lets_in_its_own_discharge(selvage):
    result = selvage.run("""
        model: shallow-water
        domain: {x: [0, 2], y: [0, 2]}
        grid: {points: 40}
        initial: {h: 1, u: 0, v: 0}
        boundary:
          left: [{where: 0.5 < y < 1, use: [hu = 0.1*min(5*t, 1), hv = 0]}, {use: wall}]
          default: wall
        time: {end: 2.1}
        """)
    total = result["totals"]["h"]
    assert total["final"] - total["initial"] == pytest.approx(0.5 * 0.1 * 2, rel=0.01)


def test_the_first_part_that_applies_counts(selvage):
    default = "[{where: x < 0, use: [hu = 1]}, {where: x < 20, use: wall}, {use: outflow}]"
    settings = [f"boundary={{default: {default}}}", "parameters.shallow=2"]
    listed = selvage.check("dam-break", *settings)["boundaries"]
    assert [name for name in listed if listed[name]["nodes"]] == ["left[1]", "right[2]"]
    assert arrays(selvage.run("dam-break", *settings))["hu"][0] == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize("parts, cause", [
    ("[{where: y < 0, use: wall}]", "no part of 'cylinder' applies at x = "),
    ("[{use: wall}, {where: y < 0, use: outflow}]", "it must be the last"),
    ("[{where: y < t, use: wall}, {use: outflow}]", "time"),
    ("[{where: y < 0, use: periodic}, {use: wall}]", "only a whole side"),
    ("[{where: y < 0}, {use: wall}]", "'use'"),
    ("[{where: y < 0, use: wall}, outflow]", "{where: x < 1, use: wall}"),
    (f"[{{use: {HALVES}}}]", "cannot be divided again")])
def test_a_mistake_in_the_parts_is_named(selvage, parts, cause):
    assert cause in selvage.refusal("cylinder", f"boundary.cylinder={parts}")


def test_a_part_that_the_grid_misses_is_named(selvage):
    result = selvage.run("cylinder", "time.max_steps=1",
                         "boundary.cylinder=[{where: y > 5, use: wall}, {use: wall}]")
    assert "no grid line meets the part 'cylinder[1]'" in result.stderr
