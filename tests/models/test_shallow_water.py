"""The examples of shallow water: Stoker's dam break and Manning's normal depth."""
import math

import pytest

from support.checks import long_run

pytestmark = long_run

G = 9.81


def stoker(deep, shallow):
    """The depth and the velocity between the fan and the bore, by bisection."""
    low, high = shallow, deep
    for _ in range(60):
        h = (low + high) / 2
        after_fan = 2 * (math.sqrt(G * deep) - math.sqrt(G * h))
        behind_bore = (h - shallow) * math.sqrt(G * (h + shallow) / (2 * h * shallow))
        low, high = (h, high) if after_fan > behind_bore else (low, h)
    return h, after_fan


@pytest.mark.parametrize("shallow", [1, 0.1])  # the second fan passes through the critical speed
def test_a_dam_break_follows_stokers_solution(selvage, shallow):
    deep = 2
    run = selvage.run("dam-break", f"parameters.shallow={shallow}")
    h, u = stoker(deep, shallow)

    def depth(x):
        speed = x / run["time"]
        if speed > h * u / (h - shallow):
            return shallow
        return min(deep, max(h, max(2 * math.sqrt(G * deep) - speed, 0) ** 2 / (9 * G)))

    frame = run.frame()
    errors = [abs(value - depth(x)) for x, value in zip(frame["x"], frame["h"])]
    assert sum(errors) / len(errors) < 3e-3
    middle = min(range(len(errors)), key=lambda k: abs(frame["x"][k] - u * run["time"] * 0.8))
    assert frame["h"][middle] == pytest.approx(h, rel=2e-3)
    assert frame["u"][middle] == pytest.approx(u, rel=2e-3)
    assert abs(run["totals"]["h"]["drift"]) < 1e-12


def test_a_river_settles_to_mannings_depth(selvage):
    run = selvage.run("manning")
    depth = (0.03 * 2 / math.sqrt(0.001)) ** 0.6
    assert max(run.frame(0)["h"]) > depth + 0.4
    assert max(abs(h - depth) for h in run.frame()["h"]) < 1e-7
    assert max(abs(q - 2) for q in run.frame()["hu"]) < 1e-7
