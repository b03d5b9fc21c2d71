"""Runs of fields that stand still, so that every picture of them is known."""
import pytest

PLANE = """
title: Known fields
model:
  equations: {a: {flux_x: 0*a}, b: {flux_x: 0*b}, c: {flux_x: c, flux_y: c}}
domain:
  x: [0, 3]
  y: [-1, 1]
  solids:
    post: {circle: {center: [1, 0.25], radius: 0.43}}
    ramp: {polygon: [[2, -1], [3, -1], [3, -0.3]]}
grid: {spacing: 1/20}
initial: {a: x + 2*y, b: (x - 2.3)^2 + (y - 0.4)^2, c: 0}
boundary: {default: copy}
time: {end: 1, max_steps: 0}
"""

LINE = """
model: advection
domain: {x: [0, 1]}
grid: {spacing: 1/200}
initial: {u: sin(2*pi*x)}
boundary: {default: periodic}
probes: {gauge: {at: [0.5]}}
time: {end: 1}
output: {every: 0.25}
"""


@pytest.fixture
def plane(selvage):
    """Runs PLANE with settings, and gives the folder."""
    return lambda *settings, formats="[vtk]": selvage.run(PLANE, *settings, formats=formats).folder


@pytest.fixture
def line(selvage):
    return lambda *settings, formats="[csv]": selvage.run(LINE, *settings, formats=formats).folder


@pytest.fixture
def plot(selvage):
    """Draws into a new file, and gives its path."""
    def draw(folder, *flags, ending="png"):
        path = selvage.fresh("picture").with_suffix(f".{ending}")
        selvage("plot", folder, *flags, "--out", path)
        return path
    return draw
