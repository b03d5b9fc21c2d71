"""Closed vessels keep their mass and energy."""
import random

import pytest

from support.checks import long_run

ORDERS = pytest.mark.parametrize("order", [3, 5])
ROOM = """
model: euler
parameters: {angle: 0, blast: 100}
define: {along: x*cos(angle) + y*sin(angle), across: y*cos(angle) - x*sin(angle)}
domain:
  x: [-0.8, 0.8]
  y: [-0.8, 0.8]
  solids: {room: {where: abs(along) > 0.55 or abs(across) > 0.4}}
grid: {spacing: 1/25}
initial: {rho: 1, u: 0, v: 0, p: "if((along - 0.2)^2 + across^2 < 0.02, blast, 1)"}
boundary: {default: wall}
time: {end: 0.6}
"""
NO_VECTORS = ["model={equations: {h: {flux_x: m, flux_y: n}, "
              "m: {flux_x: m^2/h + h^2, flux_y: m*n/h}, n: {flux_x: m*n/h, flux_y: n^2/h + h^2}}, "
              "positive: [h]}", "boundary.default=[m*n_x + n*n_y = 0]", "time.end=2",
              "initial={h: 'if(x < 0.1*y, 3, 1)', m: 0, n: 0}", "parameters={angle: 0}"]


def drift(result, *names):
    return max(abs(result["totals"][name]["drift"]) for name in names)


@ORDERS
@pytest.mark.parametrize("offset", [0, 0.1, 0.5, 0.93])
def test_two_blasts_in_a_tube(selvage, offset, order):
    result = selvage.run("shock-tube", f"grid={{points: 100, offset: {offset}}}", "time.end=0.1",
                         "initial={rho: 1, u: 0, p: 'if(x < 0.1, 1000, if(x < 0.9, 0.01, 100))'}",
                         "boundary={default: wall}", f"scheme.order={order}")
    assert drift(result, "rho", "E") < 1e-12


@long_run
@pytest.mark.parametrize("integrator", ["ssprk3", "ssp3-433", "ark436", "bpr353"])
def test_any_integrator(selvage, integrator):
    assert drift(selvage.run(ROOM, f"scheme.integrator={integrator}"), "rho", "E") < 1e-12


@pytest.mark.parametrize("seed", range(12))
def test_a_room_with_random_boxes(selvage, seed):
    """They make corners of both kinds, gaps, slits and plates thinner than a cell."""
    draw = random.Random(seed)
    solids = ["room: {where: abs(x) > 0.55 or abs(y) > 0.4}"]
    for k in range(4):
        x, y = draw.uniform(-0.6, 0.4), draw.uniform(-0.5, 0.3)
        width, height = (10 ** draw.uniform(-2, -0.4) for _ in range(2))
        solids.append(f"b{k}: {{box: {{x: [{x}, {x + width}], y: [{y}, {y + height}]}}}}")
    result = selvage.run(ROOM, f"domain.solids={{{', '.join(solids)}}}",
                         f"grid.offset={draw.random()}", f"scheme.order={3 + seed % 2 * 2}",
                         f"parameters.blast={100 ** (1 + seed % 3)}",
                         f"time.end={0.6 / 10 ** (seed % 3)}",
                         f"boundary.b0={draw.choice(['wall', 'symmetry'])}")
    assert drift(result, "rho", "E") < 1e-12


@long_run
@ORDERS
def test_a_model_need_not_declare_its_vectors(selvage, order):
    settings = [*NO_VECTORS, f"scheme.order={order}"]
    assert drift(selvage.run(ROOM, *settings), "h") < 1e-12
    assert drift(selvage.run(ROOM, *settings, "parameters.angle=0.4"), "h") < 1e-3


def test_a_stiff_reaction_between_walls(selvage):
    result = selvage.run("example5", "grid={spacing: 1/15, offset: 0.2}", "time.end=0.5",
                         "boundary={default: wall}")
    assert drift(result, "rho", "E") < 1e-12


@long_run
@ORDERS
@pytest.mark.parametrize("width", [0.3, 0.6, 1, 1.4, 2.5])
def test_two_rooms_joined_by_an_oblique_slit(selvage, width, order):
    wall = f"abs(x) < 0.2 and abs(y - 0.45*x - 0.01) > {width / 50}"
    result = selvage.run(ROOM, f"domain.solids.wall={{where: {wall}}}", f"scheme.order={order}",
                         "initial.p=if(x < -0.3, 10, 1)", "time.end=2")
    assert drift(result, "rho", "E") < 1e-3


@long_run
@ORDERS
@pytest.mark.parametrize("angle", [0.02, 0.3, 0.785])
def test_a_room_at_an_angle(selvage, angle, order):
    result = selvage.run(ROOM, f"parameters.angle={angle}", f"scheme.order={order}", "time.end=2")
    assert drift(result, "rho", "E") < 2e-3
