"""A missing root is named wherever a formula needs it."""
import pytest

CASE = """\
model: advection
define:
  late: {solves: late^2 = 0.1 - t, between: [0, 2]}
  far: {solves: far^2 = x - 0.3, between: [0, 2]}
domain: {x: [0, 1]}
grid: {points: 20}
initial: {u: 1}
boundary: {default: outflow}
time: {end: 0.2}
"""


@pytest.mark.parametrize("setting, words", [
    ("domain.solids.a={where: far > 0.7}", "at x = 0.025, the equation of 'far'"),
    ("boundary.left=[{where: far < 1, use: copy}, {use: outflow}]", "the equation of 'far'"),
    ("initial.u=far", "for 'u' at x = 0.025, the equation of 'far'"),
    ("boundary.left={u: late}", "for 'u', since the equation of 'late'"),
    ("boundary.left=[u = late]", "for 'u', since the equation of 'late'"),
    ("source.u=late", "the equation of 'late'")])
def test_a_run_ends(selvage, setting, words):
    done = selvage("run", selvage.path(CASE), "--set", setting, "--set", "output.formats=[]",
                   status=None)
    assert done.returncode in (1, 2) and words in done.stderr and "no root between" in done.stderr


def test_a_probe_warns(selvage):
    result = selvage.run(CASE, "probes.gauge={at: [0.5], fields: {a: late*u, b: far*u}}")
    warning, = result["warnings"]
    assert "'a' of the probe 'gauge'" in warning and "'late'" in warning
