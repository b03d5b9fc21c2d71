"""A relaxation layer of any thickness leaves the right solution outside it."""
import pytest

from support.checks import arrays, long_run, observed_order

# A reactant comes in at speed 1 and turns into a product of speed 2, so r + 2 u is constant.
DECAY = """
model:
  equations:
    r: {flux: r, source: -r/eps}
    u: {flux: 2*u, source: r/eps}
parameters: {eps: 1e-10, swing: 1}
define: {feed: 2 + swing*sin(3*(t - x/2))}
domain: {x: [0, 1]}
grid: {spacing: 1/20}
exact: {r: feed*exp(-x/eps), u: feed/2*(1 - exp(-x/eps))}
errors: {where: x > 0.5}
initial: exact
boundary: {left: {r: feed, u: 0}, right: outflow}
time: {end: 1}
scheme: {order: 3}
"""

# At the left, the relaxed wave of u comes in and that of p leaves. The layer carries only p.
TWO_LAWS = """
model:
  equations:
    u: {flux: v}
    v: {flux: u, source: (0.3*u - v)/eps}
    p: {flux: q}
    q: {flux: p, source: (-0.6*p - q)/eps}
parameters: {eps: 1e-10}
define: {u_wave: 2 + sin(3*(x - 0.3*t)), p_wave: 2 + cos(2*(x + 0.6*t))}
domain: {x: [0, 1]}
grid: {spacing: 1/20}
exact: {u: u_wave, v: 0.3*u_wave, p: p_wave, q: -0.6*p_wave}
initial: exact
boundary:
  left: [u + q = u_wave - 0.6*p_wave, p = p_wave + 1]
  right: [u = u_wave, p = p_wave]
time: {end: 1}
scheme: {order: 3}
"""

PLANE = """
model: jin-xin
parameters: {eps: 1e-10, a: 2}
define: {f_x: -u, f_y: 0.6*u, wave: 2 + sin(2*(x + t) + 3*(y - 0.6*t))}
domain: {x: [0, 1], y: [0, 1]}
grid: {spacing: 1/20}
exact: {u: wave, v: -wave, w: 0.6*wave}
initial: exact
boundary: {left: [u = wave + 1], top: [u = wave - 1], right: [u = wave], bottom: exact}
time: {end: 0.3}
scheme: {order: 3}
"""


@long_run
@pytest.mark.parametrize("case", [DECAY, TWO_LAWS, PLANE], ids=["decay", "two laws", "plane"])
def test_a_thin_layer_costs_no_order(selvage, case):
    assert observed_order(selvage.converge(case, 3), "u") > 2.8


@long_run
@pytest.mark.parametrize("order", [3, 5])
@pytest.mark.parametrize("spacings", [1e-3, 0.03, 0.1, 0.25, 0.5, 0.7, 1, 1.5, 2.5, 4, 8])
def test_the_right_flux_gets_through_a_steady_layer(selvage, spacings, order):
    for offset in (0.1, 0.5, 0.9):
        result = selvage.run(DECAY, f"parameters={{eps: {spacings / 80}, swing: 0}}", "time.end=2",
                             f"grid={{spacing: 1/80, offset: {offset}}}", f"scheme.order={order}")
        flux = (arrays(result)["r"] + 2 * arrays(result)["u"])[40:]
        assert flux.mean() == pytest.approx(2, rel=1e-3)  # the mean, as WENO-Z adds ripples


def test_a_supersonic_inflow_burns_within_a_layer(selvage):
    """The fluxes of mass, momentum and energy are constant, which gives the burnt speed."""
    result = selvage.run("""
model: reactive-euler
parameters: {K: 1e10, Ta: 1, q: 5}
define:
  heat: gamma/(gamma - 1)
  burnt: (5.2*heat + sqrt((5.2*heat)^2 - 4*(heat - 0.5)*(heat + 12.5 + q)))/(2*heat - 1)
domain: {x: [0, 1]}
grid: {spacing: 1/20}
exact: {rho: 5/burnt, u: burnt, p: 26 - 5*burnt, Y: 0}
initial: exact
boundary: {left: {rho: 1, u: 5, p: 1, Y: 1}, right: outflow}
time: {end: 0.5}
""")
    assert result["errors"]["rho"]["l1"] < 2e-3


@long_run
@pytest.mark.parametrize("given, total", [(2, -1 + 0.5 * 1.5), (0.5, -1)])
def test_a_relaxed_shock_comes_in_only_if_it_is_strong_enough(selvage, given, total):
    """The relaxed law is Burgers', with u = -1 inside."""
    result = selvage.run("jin-xin", "parameters.eps=1e-9", "parameters.a=3", "domain={x: [0, 1]}",
                         "grid={spacing: 1/200}", "exact={u: -1}", "initial={u: -1, v: 0.5}",
                         f"boundary={{left: [u = {given}], right: [u = -1]}}", "time={end: 0.5}")
    assert result["totals"]["u"]["final"] == pytest.approx(total, abs=0.015)
