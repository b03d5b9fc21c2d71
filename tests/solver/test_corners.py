"""Where walls meet or face each other, nothing grows, and smooth flow still converges."""
import random

import numpy as np
import pytest

from support.checks import arrays, long_run
from support.shapes import SHAPES

AMPLITUDE = 1e-6
WEAK_SOUND = f"""
model: euler
domain: {{x: [0, 1], y: [0, 1]}}
grid: {{spacing: 1/32}}
define: {{s: {AMPLITUDE}*cos(5*x + 3*y)}}
initial: {{rho: 1.4 + s, u: 0, v: 0, p: 1 + s}}
boundary: {{default: wall}}
time: {{end: 5}}
"""


@pytest.mark.parametrize("order", [3, 5])
@pytest.mark.parametrize("shape", SHAPES)
def test_weak_sound_stays_weak(selvage, shape, order):
    for seed in range(6):
        solid = shape(random.Random(seed))
        frame = arrays(selvage.run(WEAK_SOUND, f"domain.solids={{walls: {{where: {solid}}}}}",
                                   f"scheme.order={order}"))
        loudest = max(abs(frame["p"] - 1).max(), np.hypot(frame["u"], frame["v"]).max())
        assert loudest < 5 * AMPLITUDE, solid  # a wedge focuses the sound


@long_run
@pytest.mark.parametrize("angle", [0.02, 0.2, 0.3, 0.5, 0.7])
def test_a_standing_wave_lasts_in_a_room_at_any_angle(selvage, angle):
    coarse, fine = selvage.converge("acoustics", 2, f"parameters.angle={angle}", "time.end=3",
                                    "domain.x=[-0.75, 0.75]", "domain.y=[-0.75, 0.75]",
                                    "scheme.integrator=rk4")
    assert coarse["errors"]["p"]["linf"] < 1e-3
    assert fine["errors"]["p"]["linf"] < coarse["errors"]["p"]["linf"] / 16
