"""The interior scheme in three dimensions, in periodic boxes."""
import numpy as np
import pytest

from support.checks import arrays, observed_order

GAS = """
model: navier-stokes
parameters: {mu: 0.003}
boundary: {default: periodic}
time: {end: 0.02, step: 0.002}
output: {fields: [rho, u, v, p]}
"""
VELOCITY = dict(zip("xyz", "uvw"))

# A plane wave, whose diffusion along each axis reads the slopes along both others.
WAVE = """
model:
  equations:
    u:
      flux_x: u
      flux_y: u/2
      flux_z: -u/4
      diffusion_x: (4*diff(u, x) + diff(u, y) - 2*diff(u, z))/400
      diffusion_y: (diff(u, x) + 5*diff(u, y) + 3*diff(u, z))/400
      diffusion_z: (-2*diff(u, x) + 3*diff(u, y) + 6*diff(u, z))/400
domain: {x: [0, 1], y: [0, 1], z: [0, 1]}
grid: {points: [16, 18, 20]}
exact: {u: 4 + exp(-(2*pi)^2*19/400*t)*sin(2*pi*(x + y + z - 1.25*t))}
initial: exact
boundary: {default: periodic}
time: {end: 0.05}
"""


def in_plane(first, second, depth=None):
    """Settings for one flow with jumps in the plane of two axes, with points along the third."""
    points = {first: 20, second: 13}
    if depth:
        points[min(set("xyz") - set(points))] = depth
    axes = sorted(points)
    density = f"if(({first} - 0.4)^2 + ({second} - 0.55)^2 < 0.07, 3, 1)"
    state = {"rho": density, "p": f"{density}^1.2",
             **{VELOCITY[axis]: 0 for axis in axes},
             VELOCITY[first]: f"sin(2*pi*({first} + {second}))",
             VELOCITY[second]: f"cos(2*pi*{first})/2"}
    return ["domain={" + ", ".join(f"{axis}: [0, 1]" for axis in axes) + "}",
            f"grid.points={[points[axis] for axis in axes]}",
            "initial={" + ", ".join(f"{name}: '{value}'" for name, value in state.items()) + "}",
            f"output.fields={['rho', 'p', VELOCITY[first], VELOCITY[second]]}"]


def assert_extrudes(selvage, case, first, second, depth, *settings):
    plane = arrays(selvage.run(case, *in_plane("x", "y"), *settings))
    space = arrays(selvage.run(case, *in_plane(first, second, depth), *settings))
    third = min(set("xyz") - {first, second})
    order = np.lexsort([space[first], space[second], space[third]])
    for flat, own in (("rho", "rho"), ("p", "p"), ("u", VELOCITY[first]), ("v", VELOCITY[second])):
        assert abs(space[own][order].reshape(depth, -1) - plane[flat]).max() < 1e-12


@pytest.mark.parametrize("first, second, depth", [("x", "y", 1), ("z", "x", 2), ("y", "z", 4)])
def test_an_extruded_flow_is_the_plane_one(selvage, first, second, depth):
    assert_extrudes(selvage, GAS, first, second, depth)


def in_box(points):
    """A flow that is its own mirror image along each axis."""
    return ["domain={x: [-1, 1], y: [-1, 1], z: [-1, 1]}", f"grid.points={points}",
            "initial={rho: 'if(x^2 + 2*y^2 + 3*z^2 < 0.6, 3, 1)', p: 1 + x^2*y^2 + z^2,"
            " u: x*(1 - x^2)*y^2, v: -y*(1 - y^2)*z^2, w: z*(1 - z^2)*x^2}", "time.end=0.006"]


@pytest.mark.parametrize("points, ranks", [([5, 3, 2], 5), ([36, 12, 11], 8), ([141, 10, 43], 3)])
def test_any_division_of_a_box(selvage, points, ranks):
    alone = selvage.run(GAS, *in_box(points), threads=1).frame()
    for options in ({"threads": 3}, {"ranks": ranks}):
        assert selvage.run(GAS, *in_box(points), **options).frame() == alone


def test_mirror_images_keep_their_bits(selvage):
    density = arrays(selvage.run(GAS, *in_box(16)))["rho"].reshape(16, 16, 16)
    assert len(np.unique(density)) > 400
    for axis in range(3):
        assert (density == np.flip(density, axis)).all()


@pytest.mark.parametrize("settings, order", [
    ([], 3.9), (["scheme.order=3", "model.equations.u.balanced=u + sin(2*pi*z)/9"], 2.9)])
def test_order_with_all_cross_terms(selvage, settings, order):
    assert observed_order(selvage.converge(WAVE, 2, *settings), "u") > order
