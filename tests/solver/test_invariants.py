"""What must not matter or change: rest, mirrors, units, partitions, closed forms, random bodies."""
import math
import random

import numpy as np
import pytest

from support.checks import arrays, distance, is_admissible, long_run
from support.command import ROOT

BOX = """
model: euler
domain: {x: [0, 1], y: [0, 1]}
grid: {spacing: 1/24}
initial: {rho: 1.3, u: 0, v: 0, p: 0.7}
boundary: {default: wall}
time: {end: 0.25}
"""

UNITS = """
model: reactive-euler
parameters: {L: 1, M: 1, V: 1, q: 50*V^2, Ta: 50*V^2, K: 2566.4*V/L}
domain:
  x: [0, 2*L]
  y: [0, 2*L]
  solids: {post: {circle: {center: [1.1*L, 0.6*L], radius: 0.33*L}}}
grid: {points: [30, 30]}
define: {inside: x^2 + y^2 < 0.36*L^2}
initial: {rho: M, u: 0, v: 0, p: "M*V^2*if(inside, 80, 10)", Y: "if(inside, 0.2, 0.8)"}
boundary: {default: wall, top: outflow, right: {rho: M, u: 0, v: 0, p: 10*M*V^2, Y: 0.8}}
time: {end: 0.06*L/V}
"""


def random_body(draw):
    x, y, size = draw.uniform(0.2, 0.9), draw.uniform(0, 1), 10 ** draw.uniform(-1.7, -0.6)
    angle, thin = draw.uniform(0, math.pi), 10 ** draw.uniform(-2, 0)
    along = f"((x - {x})*{math.cos(angle)} + (y - {y})*{math.sin(angle)})"
    across = f"((y - {y})*{math.cos(angle)} - (x - {x})*{math.sin(angle)})"
    star = [[x + radius * math.cos(angle + 0.9 * k), y + radius * math.sin(angle + 0.9 * k)]
            for k, radius in enumerate(size * draw.uniform(0.2, 1.5) for _ in range(7))]
    return draw.choice([f"{{circle: {{center: [{x}, {y}], radius: {size}}}}}",
                        f"{{box: {{x: [{x}, {x + size * thin}], y: [{y}, {y + size}]}}}}",
                        f"{{polygon: {star}}}",
                        f"{{where: {along}^2 + ({across}/{thin})^2 < {size}^2}}"])


def random_scene(seed):
    draw = random.Random(seed)
    bodies = ", ".join(f"b{k}: {random_body(draw)}" for k in range(draw.randint(1, 5)))
    return draw, [f"domain.solids={{{bodies}}}", f"scheme.order={draw.choice([3, 5])}",
                  f"grid.offset={draw.choice([0, 0.5, draw.random()])}"]


@pytest.mark.parametrize("seed", range(20))
def test_random_bodies_in_a_flow_and_at_rest(selvage, seed):
    draw, scene = random_scene(seed)
    rest = selvage.run(BOX, *scene)
    assert rest.frame() == rest.frame(0)
    stream = f"{{rho: 1.4, u: {draw.choice([0.5, 2, 6])}, v: 0, p: 1}}"
    flow = selvage.run(BOX, *scene, f"initial={stream}", f"boundary.left={stream}",
                       "boundary.right=outflow")
    assert is_admissible(flow)
    assert all(np.isfinite(column).all() for column in arrays(flow).values())


@pytest.mark.parametrize("order", [3, 5])
def test_a_blast_stays_symmetric_about_the_diagonal(selvage, order):
    pressure = arrays(selvage.run("example5", f"scheme.order={order}"))["p"].reshape(80, 80)
    assert abs(pressure - pressure.T).max() < 1e-9 * pressure.max()


@long_run
@pytest.mark.parametrize("scheme", ["{order: 3}", "{reconstruction: characteristic}"])
def test_flow_past_a_cylinder_stays_symmetric(selvage, scheme):
    frame = arrays(selvage.run("cylinder", f"scheme={scheme}", "time.end=3"))
    assert abs(frame["p"] - frame["p"][np.lexsort((frame["x"], -frame["y"]))]).max() < 1e-7


@pytest.mark.parametrize("name", "LMV")
@pytest.mark.parametrize("scale", [1e-12, 1e12])
@pytest.mark.parametrize("order", [3, 5])
def test_units_change_nothing_but_the_units(selvage, name, scale, order):
    plain = selvage.run(UNITS, f"scheme.order={order}")
    scaled = selvage.run(UNITS, f"scheme.order={order}", f"parameters.{name}={scale}")
    assert scaled["steps"] == plain["steps"]
    unit = {"L": 1, "M": scale, "V": scale ** 2}[name]
    assert arrays(scaled)["p"] / unit == pytest.approx(arrays(plain)["p"], rel=1e-8)


@pytest.mark.parametrize("slope", [0, 0.3])
@pytest.mark.parametrize("order", [3, 5])
def test_a_partition_thinner_than_a_cell_lets_nothing_through(selvage, slope, order):
    side = f"x - 0.4 - {slope}*y"
    result = selvage.run(BOX, f"domain.solids={{plate: {{where: abs({side}) < 1e-3}}}}",
                         f"initial.p=if({side} < 0 and y < 0.4, 50, 0.7)", f"scheme.order={order}")
    first, last = arrays(result, 0), arrays(result)
    beyond = first["x"] - 0.4 - slope * first["y"] > 0
    assert (last["p"][beyond] == first["p"][beyond]).all()
    assert (last["p"][~beyond] > 1).all()


def without_waves(selvage, name):
    text = (ROOT / "models" / f"{name}.yaml").read_text()
    return f"model={selvage.path(text[:text.index('wave_terms:')])}"


@pytest.mark.parametrize("case, model, settings", [
    ("shock-tube", "euler", ["scheme.reconstruction=component"]),
    ("shock-tube", "euler", ["scheme.reconstruction=characteristic"]),
    ("example5", "reactive-euler", ["grid.spacing=1/15", "scheme.reconstruction=component"]),
    ("rotating-gas", "euler", ["scheme.reconstruction=characteristic", "time.end=0.1"])])
def test_a_model_without_closed_forms_gives_the_same_answer(selvage, case, model, settings):
    found = selvage.run(case, *settings, without_waves(selvage, model))
    given = selvage.run(case, *settings)
    assert found["steps"] == given["steps"]
    assert distance(found, given, "p") < 1e-8


def test_a_chain_of_forty_variables_has_its_exact_speed(selvage):
    flux = ["u1", *(f"u{k - 1} + u{k + 1}" for k in range(1, 39)), "u38"]
    case = BOX.replace(", y: [0, 1]", "").replace("default: wall", "default: outflow")
    equations = ", ".join(f"u{k}: {{flux: {text}}}" for k, text in enumerate(flux))
    initial = ", ".join(f"u{k}: sin({k} + x)" for k in range(40))
    result = selvage.run(case, f"model={{equations: {{{equations}}}}}", f"initial={{{initial}}}",
                         "time={end: 1, max_steps: 1}")
    assert result["time"] == pytest.approx(1.2 / 24 / (2 * math.cos(math.pi / 41)), rel=1e-10)
