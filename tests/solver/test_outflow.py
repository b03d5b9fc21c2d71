"""An outflow keeps a balance, lets sound out, and grows no noise."""
import math

import numpy as np
import pytest

from support.checks import arrays, long_run

ATMOSPHERE = """
model: euler
source: {mx: -rho, E: -mx}
domain: {x: [0, 3]}
grid: {spacing: 1/20}
exact: {rho: exp(-x), u: 0, p: exp(-x)}
initial: exact
boundary: {left: wall, right: outflow}
time: {end: 20}
"""

# A train of sound runs at 45 degrees towards the right side.
TRAIN = """
model: euler
define: {s: 1e-4*exp(-((x - 1)/0.3)^2)*cos(8*pi*(x + y))}
domain: {x: [0, 2], y: [0, 0.25]}
grid: {spacing: 1/128}
initial: {rho: 1.4 + s, u: s/1.4/sqrt(2), v: s/1.4/sqrt(2), p: 1 + s}
boundary: {left: outflow, right: outflow, default: periodic}
time: {end: 2.8}
"""

DISC = """
model: euler
parameters: {mach: 0}
define: {s: "if(x^2 + y^2 < 0.5, 1e-8*sin(300*x^2 + 170*x*y^2 + y), 0)"}
domain: {x: [-1.02, 1.02], y: [-1.02, 1.02], solids: {far: {where: x^2 + y^2 > 1}}}
grid: {points: [42, 42]}
initial: {rho: 1.4, u: mach + s, v: 0, p: 1 + s}
boundary: {default: outflow}
time: {end: 5}
"""


def test_an_atmosphere_rests_under_an_open_top(selvage):
    assert selvage.run(ATMOSPHERE)["errors"]["rho"]["linf"] < 1e-6


@long_run
def test_a_disturbed_atmosphere_comes_to_rest_again(selvage):
    result = selvage.run(ATMOSPHERE, "time.end=60",
                         "initial={rho: exp(-x), u: 0.05*exp(-20*(x - 1)^2), p: exp(-x)}")
    assert abs(arrays(result)["u"]).max() < 1e-4 and result["errors"]["p"]["linf"] < 1e-3


@long_run
def test_uniform_heating_passes_an_outflow_unhindered(selvage):
    result = selvage.run(ATMOSPHERE, "source={E: 1}", "exact={rho: 1, u: 0, p: 1 + 0.4*t}")
    assert result["errors"]["p"]["linf"] < 1e-11


@long_run
def test_sound_at_45_degrees_is_hardly_reflected(selvage):
    near, far = (arrays(selvage.run(TRAIN, f"domain.x=[0, {end}]")) for end in (2, 4))
    echo = near["p"] - far["p"][far["x"] < 2]
    first = 1e-4 * np.exp(-((near["x"] - 1) / 0.3) ** 2) / math.sqrt(2)
    assert np.linalg.norm(echo) < 0.05 * np.linalg.norm(first)


@long_run
@pytest.mark.parametrize("order", [3, 5])
@pytest.mark.parametrize("mach", [0, 0.4, 2])
def test_noise_leaves_through_a_round_outflow(selvage, mach, order):
    frame = arrays(selvage.run(DISC, f"parameters.mach={mach}", f"scheme.order={order}"))
    assert abs(frame["p"] - 1).max() < 1e-9


@pytest.mark.parametrize("setting, words", [("source={E: 1}", "initial values"),
                                            ("boundary.default=copy", "noise")])
def test_what_an_oblique_boundary_cannot_do_is_named(selvage, setting, words):
    warnings = selvage.run(DISC, setting, "time.end=0.1")["warnings"]
    assert len(warnings) == 1 and words in warnings[0]
