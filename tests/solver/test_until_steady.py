"""time.until_steady."""
import math

import pytest

from support.command import Results, set_flags

# u = size (1 - exp(-t/tau)) from rest, or size exp(-t/tau) with `goal` 0 and `start` 1.
RELAX = """
model: {equations: {u: {flux: u/tau, source: (size*goal - u)/tau}}}
parameters: {size: 1, tau: 1, start: 0, goal: 1}
domain: {x: [0, 1]}
grid: {points: 20}
initial: {u: size*start}
boundary: {default: periodic}
time: {end: 1e9, until_steady: 1e-6}
probes: {middle: {at: [0.5]}}
"""
CHANNEL = """
model: advection
domain: {x: [0, 1]}
grid: {points: 20}
initial: {u: 0}
boundary: {left: {u: 0}, right: outflow}
time: {end: 1e6, until_steady: 1e-6}
"""


def said(selvage, case, *settings):
    return selvage("run", selvage.path(case), *set_flags(["output.formats=[]", *settings]),
                   threads=1).stdout


@pytest.mark.parametrize("size, tau, start", [(1, 1, 0), (1e-30, 1e3, 0), (1e20, 1e-3, 1)])
def test_it_stops_where_the_exact_rate_meets_the_threshold(selvage, size, tau, start):
    result = selvage.run(RELAX, f"parameters={{size: {size}, tau: {tau}, start: {start}, "
                         f"goal: {1 - start}}}", f"time.until_steady={1e-6 / tau}", threads=1)
    step = 0.02  # a step gives the rate at its middle
    assert step / 2 < result["time"] / tau - math.log(1e6) < 3 * step / 2
    assert 1 - step < result["steady"]["rate"] / result["steady"]["threshold"] < 1
    assert result["status"] == "finished"
    assert result["time"] == result["steady"]["time"] == result["checkpoint"]
    assert result["time"] == result["frames"][-1]["time"] == result.probe("middle")["t"][-1]


def test_the_user_is_told_how_it_ended(selvage):
    text = said(selvage, RELAX)
    assert "It became steady" in text and "max_steps" not in text
    short = selvage.run(RELAX, "time.end=5", threads=1)["steady"]
    assert short["time"] is None
    assert short["rate"] == pytest.approx(math.exp(-5) / (1 - math.exp(-5)), rel=0.02)
    assert f"not steady yet: the relative rate of change is {short['rate']:.3g}" in said(
        selvage, RELAX, "time.end=5")
    assert "data still change" in said(selvage, CHANNEL, "boundary.left.u=t > 9",
                                       "time.max_steps=3")
    assert "steady" not in selvage.run(RELAX, "time={end: 1}", threads=1)
    assert "until_steady" in selvage.refusal(RELAX, "time.until_steady=0")


def test_a_sliver_of_a_step_is_not_steady(selvage):
    result = selvage.run(RELAX, "parameters.start=2", "output.times=[1e-20, 9, 9.00000000001]",
                         threads=1)
    assert result["time"] == pytest.approx(math.log(1e6 / 2), abs=0.04)


@pytest.mark.parametrize("inflow, last_change, level", [
    ("t > 5", 5, 1), ("1e5 + (t > 5)", 5, 1e5 + 1), ("if(7 < t < 7.1, 1, 0)", 7.1, 0),
    ("exp(-((t - 9)/0.1)^2)", 9, 0), ("exp(-(x - t + 9)^2)", 12, 0), ("t*exp(-t)", 15, 0),
    ("if(t < 6, sin(t), 2)", 6, 2)])
def test_it_waits_for_data_that_will_change(selvage, inflow, last_change, level):
    result = selvage.run(CHANNEL, f"boundary.left.u='{inflow}'", f"initial.u={int(level / 9) * 9}",
                         threads=1)
    assert last_change + 1 < result["steady"]["time"] < last_change + 5
    assert result.frame()["u"] == pytest.approx([level] * 20, abs=1e-5, rel=1e-6)


def test_momentum_that_is_round_off_does_not_count(selvage):
    lake = selvage.run("bowl", "grid.points=40", "exact={level: 'max(-0.02, bed)', hu: 0, hv: 0}",
                       "time.max_steps=50", threads=1)
    assert 0 < lake["fields"]["hu"]["max"] < 1e-14
    result = selvage.resume(lake.folder, "time.max_steps=", "time.until_steady=1e-12", threads=1)
    assert result["steps"] == 51 and result["steady"]["time"] == result["time"]


def test_any_partition_and_any_restart_stop_alike(selvage):
    def ending(result):
        return result["steady"], result["steps"], result.frame()
    settings = ["output.times=[]", "time.end=1e5"]
    whole = selvage.run("manning", *settings, "time.until_steady=1e-8", threads=1)
    assert whole["steady"]["time"] and whole["errors"]["h"]["linf"] < 1e-4
    for options in ({"threads": 2}, {"ranks": 3}):
        assert ending(selvage.run("manning", *settings, "time.until_steady=1e-8",
                                  **options)) == ending(whole)
    loose = selvage.run("manning", *settings, "time.until_steady=1e-5", threads=1)
    assert loose["steps"] < whole["steps"]
    before = ending(loose)
    assert "the run is steady" in selvage("resume", loose.folder, threads=1).stderr
    assert ending(Results(loose.folder)) == before
    short = selvage.resume(loose.folder, "time.until_steady=1e-8",
                           f"time.max_steps={whole['steps'] - 1}", threads=1)
    assert short["steady"]["time"] is None
    assert ending(selvage.resume(loose.folder, "time.max_steps=", threads=1)) == ending(whole)


def test_converge_takes_each_level_to_its_steady_state(selvage):
    levels = selvage.converge(RELAX, 2, "exact={u: 1}", threads=1)
    for level in levels:
        assert level["errors"]["u"]["linf"] == pytest.approx(math.exp(-level["steady_time"]),
                                                             rel=1e-3)
    done = selvage("converge", selvage.path(RELAX), "--levels", 2, "--set", "time.end=1", threads=1)
    assert "level 2 reached time.end before it was steady" in done.stderr
