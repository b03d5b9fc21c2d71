"""Diffusion of a scalar, and of systems other than a gas."""
import math

import numpy as np
import pytest

from support.checks import arrays, long_run, observed_order

LINE = """
model: convection-diffusion
parameters: {nu: 0.1}
define:
  wave: 2 + exp(-25*nu*t)*sin(5*(x - a_x*t))
  slope: diff(wave, n)
domain: {x: [0, 1]}
grid: {spacing: 1/20, offset: 0.3}
exact: {u: wave}
initial: exact
boundary: {default: [u = wave]}
time: {end: 0.3}
"""

ROD = """
model: convection-diffusion
parameters: {a_x: 0, nu: 1, start: 0}
domain: {x: [0, 1]}
grid: {spacing: 1/40}
initial: {u: start}
boundary: {left: [u = 1], right: [u = 0]}
time: {end: 0.01}
"""

RING = """
model:
  define: {k: 0.02*(1 + u^2)}
  equations:
    u:
      flux_x: u^2/4
      diffusion_x: k*(diff(u, x) + diff(u, y)/2)
      diffusion_y: k*(diff(u, x)/2 + 0.8*diff(u, y))
define: {wave: 1 + sin(2*x + 3*y - t)/2}
domain:
  x: [-1, 1]
  y: [-1, 1]
  solids:
    core: {circle: {center: [0.1, 0], radius: 0.3}}
    shell: {where: x^2 + y^2 > 0.9}
grid: {spacing: 1/20, offset: 0.02}
exact: {u: wave}
manufacture: true
initial: exact
boundary:
  core: ['diff(u, n) + u^4 = diff(wave, n) + wave^4']
  shell: [u = wave]
time: {end: 0.2}
"""


@pytest.mark.parametrize("condition, order, least", [
    ("[u = wave]", 3, 2.9), ("exact", 5, 4), ("['diff(u, n) = slope']", 5, 3.8),
    ("['u + diff(u, n) = wave + slope']", 5, 3.8), ("[u = wave]", 5, 4)])
@pytest.mark.parametrize("offset", [0, 0.99])
def test_each_condition_keeps_the_order(selvage, condition, order, least, offset):
    levels = selvage.converge(LINE, 4, f"boundary.default={condition}", f"scheme.order={order}",
                              f"grid.offset={offset}")
    assert observed_order(levels[1:], "u", "linf") > least


@long_run
@pytest.mark.parametrize("integrator", ["ssprk3", "rk4", "ars443"])
def test_data_that_change_cost_no_order_in_time(selvage, integrator):
    levels = selvage.converge(LINE, 2, "parameters.nu=1e-5", "grid.spacing=1/160",
                              f"scheme.integrator={integrator}")
    assert observed_order(levels, "u", "linf") > 2.85


@long_run
def test_nonlinear_cross_terms_keep_the_order_at_curved_walls(selvage):
    assert observed_order(selvage.converge(RING, 2), "u", "linf") > 3.8


@pytest.mark.parametrize("left", ["[u = 1]", "{u: 1}"])
def test_a_sudden_heating_does_not_ring(selvage, left):
    settings = [f"boundary.left={left}", "output.every=0.001"]
    result = selvage.run(ROD, *settings)
    frame = arrays(result)
    assert frame["u"] == pytest.approx([math.erfc(x / 0.2) for x in frame["x"]], abs=4e-3)
    assert min(arrays(result, index)["u"].min() for index in range(11)) > -2e-3


@pytest.mark.parametrize("offset", [0, 0.3, 0.9])
def test_insulated_ends_keep_the_total(selvage, offset):
    result = selvage.run(ROD, "initial.u=x < 0.1", "boundary={default: insulated}",
                         f"grid.offset={offset}", "time.end=1")
    assert abs(result["totals"]["u"]["drift"]) < 1e-12
    assert result["fields"]["u"]["max"] - result["fields"]["u"]["min"] < 1e-4


@long_run
@pytest.mark.parametrize("peclet, error", [(0.25, 1e-3), (1, 0.03), (4, 0.12), (1e3, 0.12)])
def test_a_layer_at_an_outlet_is_followed_or_left_out(selvage, peclet, error):
    nu = 1 / (40 * peclet)
    frame = arrays(selvage.run(ROD, f"parameters={{a_x: 1, nu: {nu}, start: 1}}", "time.end=3"))
    exact = -np.expm1((frame["x"] - 1) / nu) / -math.expm1(-1 / nu)
    assert frame["u"] == pytest.approx(exact, abs=error)


@long_run
def test_a_front_of_degenerate_diffusion_follows_barenblatt(selvage):
    result = selvage.run(ROD, "parameters={a_x: 0}", "define={nu: 2*abs(u), age: t + 0.002}",
                         "exact={u: 'max(0, 0.05/age^(1/3) - x^2/(12*age))'}", "initial=exact",
                         "boundary={left: symmetry, right: [u = 0]}", "time.end=0.5")
    assert result["errors"]["u"]["l1"] < 2e-4 and abs(result["totals"]["u"]["drift"]) < 1e-10


def test_a_diffusivity_that_reads_the_gradient_sets_the_step(selvage):
    """A flux |u_x| u_x that a uniform source feeds has the profile of a power 3/2."""
    result = selvage.run(ROD, "parameters={a_x: 0}", "define={nu: 'abs(diff(u, x))'}",
                         "source={u: 1}", "initial.u=0", "exact={u: '2/3*(1 - x^1.5)'}",
                         "boundary={left: insulated, right: [u = 0]}", "time.end=6")
    assert result["errors"]["u"]["linf"] < 1e-3


@long_run
def test_two_materials_conduct_in_series(selvage):
    result = selvage.run(ROD, "parameters={a_x: 0}", "define={nu: 'if(x < 0.51, 1, 0.01)'}",
                         "exact={u: 'if(x < 0.51, 1 - x/49.51, (1 - x)/0.4951)'}", "initial=exact",
                         "time.end=20")
    assert result["errors"]["u"]["linf"] < 0.03


@pytest.mark.parametrize("eps", [1, 1e-2, 1e-8])
def test_a_stiff_exchange_with_a_variable_that_does_not_diffuse(selvage, eps):
    levels = selvage.converge("""
        model:
          equations:
            u: {flux: u, diffusion: '0.01*diff(u, x)', source: (v - u)/eps}
            v: {source: (u - v)/eps}
        parameters: {eps: 1}
        define: {wave: 2 + sin(4*x - 3*t)}
        domain: {x: [0, 1]}
        grid: {spacing: 1/20, offset: 0.2}
        exact: {u: wave, v: wave}
        manufacture: true
        initial: exact
        boundary: {left: [u = wave], right: ['diff(u, n) = diff(wave, n)']}
        time: {end: 0.5}
        """, 4, f"parameters.eps={eps}")
    assert min(observed_order(levels[1:], name) for name in "uv") > 2.8


@long_run
def test_viscous_water_over_a_bed_stays_at_rest_and_keeps_the_order(selvage):
    case = """
        model: shallow-water
        parameters: {g: 1, swing: 0}
        define: {bed: 0.3*sin(3*x), flow: swing*sin(4*x + t)}
        domain: {x: [0, 1]}
        grid: {spacing: 1/20, offset: 0.3}
        exact: {level: 1 + swing*cos(3*x - t), u: flow}
        manufacture: true
        initial: exact
        boundary: {default: [level = 1 + swing*cos(3*x - t), u = flow]}
        time: {end: 0.5}
        """
    viscous = ["model.equations.hu.diffusion_x=0.02*h*diff(u, x)",
               "model.equations.h.diffusion_x=0.01*diff(level, x)"]
    assert "'dry' cannot be combined with diffusion" in selvage.refusal(case, *viscous)
    viscous += ["model.dry=", "model.positive=[h]"]
    assert selvage.run(case, *viscous)["errors"]["u"]["linf"] < 1e-14
    assert observed_order(selvage.converge(case, 3, *viscous, "parameters.swing=0.1"), "u") > 3.8


@pytest.mark.parametrize("settings, cause", [
    (["parameters.nu=-1"], "the diffusivity is negative"),
    (["boundary.right=[]"], "has 0 equations, but needs 1"),
    (["scheme={order: 3, weights: classic}"], "cannot be combined with diffusion"),
    (["time.step=0.001"], "above the stable one"),
    (["model.equations.u.diffusion_x=nu*u"], "has no 'diff' of the variables"),
    (["source={u: 'diff(u, x)'}"], "belongs in a flux, a product or the diffusion"),
    (["model=advection", "parameters={start: 0}", "boundary.right=['diff(u, n) = 0']"],
     "only in a model with diffusion")])
def test_a_mistake_is_named_before_the_run(selvage, settings, cause):
    assert cause in selvage.refusal(ROD, *settings)


def test_cross_terms_that_outweigh_the_rest_are_named(selvage):
    message = selvage.refusal(RING, "model.equations.u.diffusion_x=k*(diff(u, x) + 3*diff(u, y))")
    assert "the diffusivity is negative" in message and " along (" in message


@long_run
def test_a_diffusivity_that_turns_negative_ends_the_run(selvage):
    done = selvage("run", selvage.path(ROD), "--set", "parameters={a_x: 0, start: 0}",
                   "--set", "define={nu: 1 - 200*t*x}", "--quiet", status=1)
    assert "a diffusivity has become negative" in done.stderr
