"""Burgers' equation, and the relaxation models from their slow to their stiff limit."""
import math

import pytest

from support.checks import long_run

pytestmark = long_run


def crossing(frame, name, level):
    """The last place where a field falls through a level."""
    x, u = frame["x"], frame[name]
    k = max(k for k in range(len(x) - 1) if u[k] >= level > u[k + 1])
    return x[k] + (x[k + 1] - x[k]) * (u[k] - level) / (u[k] - u[k + 1])


def values_between(frame, name, lo, hi):
    values = [value for x, value in zip(frame["x"], frame[name]) if lo < x < hi]
    assert values
    return values


def test_burgers_shock_slows_down_in_the_fan(selvage):
    run = selvage.run("burgers")
    assert run["errors"]["u"]["l1"] < 3e-3
    assert crossing(run.frame(), "u", math.sqrt(2) / 4) == pytest.approx(math.sqrt(8), abs=0.01)
    assert run["totals"]["u"]["final"] == pytest.approx(1, abs=1e-9)


def test_jin_xin_converges_to_its_travelling_wave(selvage):
    levels = selvage.converge("jin-xin", 3)
    assert levels[0]["errors"]["u"]["linf"] < 1e-4
    assert levels[2]["orders"]["u"]["l1"] > 2.7


def test_jin_xin_gives_burgers_shock_in_as_many_steps(selvage):
    stiff = selvage.run("jin-xin", "parameters.eps=1e-9")
    assert stiff["steps"] == selvage.run("jin-xin")["steps"]
    assert crossing(stiff.frame(), "u", 0.5) == pytest.approx(0.5, abs=0.01)
    assert values_between(stiff.frame(), "u", -0.5, 0.3) == pytest.approx([1] * 32, abs=5e-3)


APPROACH = 0.5
JUMP = (APPROACH**2 + math.sqrt(APPROACH**4 + 8 * APPROACH**2)) / 2


@pytest.mark.parametrize("eps, jump", [(1e6, APPROACH), (1e-8, JUMP)], ids=["rarefied", "fluid"])
def test_broadwell_gas_reflects_from_a_wall(selvage, eps, jump):
    run = selvage.run("broadwell", f"parameters.eps={eps}")
    frame, front = run.frame(), APPROACH / jump * run["time"]
    assert crossing(frame, "rho", 1 + jump / 2) == pytest.approx(front, abs=0.005)
    assert max(abs(rho - 1 - jump) for rho in values_between(frame, "rho", 0.1, front - 0.1)) < 5e-3
    assert max(map(abs, values_between(frame, "mx", 0, front - 0.1))) < 5e-3


def test_broadwell_shock_approaches_its_exact_shape(selvage):
    """The impulsive start leaves a difference that fades with time, not with the spacing."""
    early, late = (selvage.run("broadwell", "domain.x=[0, 3]", f"time.end={end}")["errors"]["rho"]
                   for end in (0.8, 4))
    assert early["linf"] < 0.03 * JUMP and late["linf"] < early["linf"] / 3


def test_broadwell_shock_keeps_its_exact_shape_to_third_order(selvage):
    levels = selvage.converge("broadwell", 3, "domain.x=[-0.2, 0.4]", "initial=exact",
                              "exact.z=(1 + approach^2)/2 + speed^2*jump*shocked",
                              "boundary={default: exact}")
    assert levels[2]["errors"]["rho"]["linf"] < 1e-5
    assert levels[2]["orders"]["rho"]["l1"] > 2.7


def test_quick_drivers_follow_the_scalar_law(selvage):
    levels = selvage.converge("traffic", 2)
    assert levels[0]["errors"]["rho"]["l1"] < 3e-3
    assert levels[1]["orders"]["rho"]["l1"] > 0.8


def test_slow_drivers_reach_their_speed_exponentially(selvage):
    run = selvage.run("traffic", "parameters.tau=0.5", "initial={rho: light, v: 0.1}",
                      "boundary={default: periodic}")
    speed = 0.7 + (0.1 - 0.7) * math.exp(-1 / 0.5)
    assert run["fields"]["v"] == pytest.approx({"min": speed, "max": speed}, abs=1e-7)
