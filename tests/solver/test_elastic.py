"""Conditions other than slip walls, in corners and on curves: an elastic body keeps its energy."""
import random

import pytest

from support.checks import arrays, long_run
from support.shapes import SHAPES

pytestmark = long_run

BODY = """
model:
  define: {sxx: 3*exx + eyy, syy: exx + 3*eyy, sxy: 2*exy}
  equations:
    u: {flux_x: -sxx, flux_y: -sxy}
    v: {flux_x: -sxy, flux_y: -syy}
    exx: {flux_x: -u}
    eyy: {flux_y: -v}
    exy: {flux_x: -v/2, flux_y: -u/2}
  conditions:
    free: [sxx*n_x + sxy*n_y = 0, sxy*n_x + syy*n_y = 0]
    clamped: [u = 0, v = 0]
define: {energy: (u^2 + v^2 + sxx*exx + syy*eyy + 2*sxy*exy)/2, g: exp(-10*((x - 0.3)^2 + y^2))}
domain: {x: [-1, 1], y: [-1, 1]}
grid: {spacing: 1/20}
initial: {u: x, v: y, exx: 0, eyy: 0, exy: 0}
boundary: {default: free}
time: {end: 20}
output: {fields: [energy]}
"""


def energy_kept(result):
    return arrays(result)["energy"].sum() / arrays(result, 0)["energy"].sum()


def test_a_free_plate(selvage):
    assert 0.96 < energy_kept(selvage.run(BODY)) < 1


def test_a_free_disc(selvage):
    result = selvage.run(BODY, "domain={x: [-1.1, 1.1], y: [-1.1, 1.1], "
                         "solids: {air: {where: x^2 + y^2 > 1}}}",
                         "initial.u=diff(g, x) + diff(g, y)", "initial.v=diff(g, y) - diff(g, x)")
    assert 0.8 < energy_kept(result) < 1 and result["boundaries"]["air"]["fallback_share"] == 0


@pytest.mark.parametrize("order", [3, 5])
@pytest.mark.parametrize("condition", ["free", "clamped"])
@pytest.mark.parametrize("shape", SHAPES)
def test_no_body_gains_energy(selvage, shape, condition, order):
    for seed in range(2):
        solid = shape(random.Random(seed))
        result = selvage.run(BODY, "domain={x: [0, 1], y: [0, 1]}",
                             f"domain.solids={{air: {{where: {solid}}}}}",
                             "grid.spacing=1/32", "initial.u=cos(5*x + 3*y)", "time.end=4",
                             f"boundary.default={condition}", f"scheme.order={order}")
        assert energy_kept(result) < 1.01, solid
