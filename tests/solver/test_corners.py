"""Where walls meet or face each other, nothing grows, and smooth flow still converges."""
import math
import random

import numpy as np
import pytest

from support.checks import arrays, long_run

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


def turned_axes(angle):
    cos, sin = math.cos(angle), math.sin(angle)
    return f"({cos}*(x - 0.5) + {sin}*(y - 0.503))", f"({cos}*(y - 0.503) - {sin}*(x - 0.5))"


def vessel(draw):
    """All that lies outside a convex polygon."""
    count, turn = draw.randint(3, 7), draw.uniform(0, math.pi)
    angles = [turn + 2 * math.pi * (k + draw.uniform(-0.2, 0.2)) / count for k in range(count)]
    return " or ".join(f"{turned_axes(a)[0]} > {draw.uniform(0.15, 0.35)}" for a in angles)


def nearly_aligned_room(draw):
    along, across = turned_axes(draw.uniform(0.005, 0.04))
    return f"abs({along}) > {draw.uniform(0.3, 0.4)} or abs({across}) > {draw.uniform(0.3, 0.4)}"


def wedge(draw):
    along, across = turned_axes(draw.uniform(0, 0.8))
    return f"abs({across}) > {10 ** draw.uniform(-2, 0.3)}*({along} + 0.4)"


def channel(draw):
    return f"abs({turned_axes(draw.uniform(0, 0.8))[1]}) > {10 ** draw.uniform(-0.5, 1)}/64"


@pytest.mark.parametrize("order", [3, 5])
@pytest.mark.parametrize("shape", [vessel, nearly_aligned_room, wedge, channel])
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
