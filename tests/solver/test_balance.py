"""Products, balanced quantities and steady states."""
import pytest

from support.checks import arrays, long_run, observed_order

ANNULUS = """
model: shallow-water
parameters: {g: 1}
define: {bed: 0.2*sin(x + 2*y), r2: x^2 + y^2, turn: 0.2*(1 + 0.3*sin(x - t))}
domain: {x: [-2.1, 2.1], y: [-2.1, 2.1], solids: {ring: {where: r2 < 1 or r2 > 4}}}
grid: {spacing: 1/12, offset: 0.37}
exact: {h: 1 - bed + 0.1*cos(x - y + t), u: -turn*y, v: turn*x}
manufacture: true
initial: exact
boundary: {ring: wall}
time: {end: 0.3, cfl: 0.3}
"""

CHANNEL = """
model: shallow-water
parameters: {g: 1}
define: {bed: 0.2*sin(3*x), depth: 1 - bed + 0.1*cos(4*x - t), flow: 0.2*sin(3*x + t)}
domain: {x: [0, 1]}
grid: {spacing: 1/20, offset: 0.3}
exact: {h: depth, hu: flow}
manufacture: true
initial: exact
boundary: {left: [hu = flow], right: exact}
time: {end: 0.5, cfl: 0.1}
"""

ATMOSPHERE = """
model: euler
parameters: {push: 0, fall: 1}
source: {mx: -rho, E: -mx}
domain: {x: [0, 5]}
grid: {points: 40}
exact: {u: 0}
steady: {rho: exp(-fall*x), u: 0, p: exp(-fall*x)}
initial: {rho: exp(-fall*x), u: 0, p: exp(-fall*x) + push*exp(-4*(x - 2)^2)}
boundary: {default: wall}
time: {end: 1}
"""

ROD = """
model:
  define: {v: m/if(x < 0, 1, heavy), s: if(x < 0, 1, stiff)*e}
  equations:
    e: {flux: -v, balanced: s}
    m: {flux: -s, balanced: v}
  fields: [v, s]
parameters: {heavy: 1, stiff: 1, load: 0}
domain: {x: [-1, 1]}
grid: {points: 200}
initial: {s: load + exp(-100*(x + 0.5)^2), v: -exp(-100*(x + 0.5)^2)}
boundary: {default: outflow}
time: {end: 1}
"""


@long_run
def test_products_keep_the_order_at_curved_walls(selvage):
    levels = selvage.converge(ANNULUS, 2)
    assert min(observed_order(levels, name) for name in "huv") > 4


@long_run
@pytest.mark.parametrize("scheme, order", [
    ("{order: 3}", 2.7), ("{reconstruction: component}", 4.4),
    ("{reconstruction: characteristic}", 4.4), ("{order: 5}", 4.4)])
def test_products_keep_the_order_at_open_ends(selvage, scheme, order):
    levels = selvage.converge(CHANNEL, 4, f"scheme={scheme}")
    assert min(observed_order(levels[1:], name) for name in ("h", "hu")) > order


@pytest.mark.parametrize("setting", [
    "scheme.order=3", "scheme.reconstruction=component", "scheme.reconstruction=characteristic",
    "boundary.default=outflow", "boundary={left: [level = 1], right: {level: 1, u: 0}}",
    "grid.offset=0.1"])
def test_a_lake_stays_at_rest(selvage, setting):
    errors = selvage.run("lake-at-rest", setting)["errors"]
    assert max(norms["linf"] for norms in errors.values()) < 1e-13


def test_a_steady_state_is_held_and_carries_faint_waves(selvage):
    assert selvage.run(ATMOSPHERE)["errors"]["u"]["linf"] < 1e-13
    faint, loud = (arrays(selvage.run(ATMOSPHERE, f"parameters.push={push}"))["u"] / push
                   for push in (1e-9, 1e-5))
    assert abs(loud).max() > 1 and faint == pytest.approx(loud, abs=1e-2 * abs(loud).max())


def test_a_state_that_is_not_steady_is_named(selvage):
    assert "'steady' is no steady solution" in selvage.refusal(ATMOSPHERE, "parameters.fall=2")
    assert "held all the same" in selvage.run(ATMOSPHERE, "parameters.fall=1.01").stderr


@pytest.mark.parametrize("balanced", [[], ["model.equations.e.balanced=",
                                           "model.equations.m.balanced="]])
@pytest.mark.parametrize("contrast", [1e-6, 1e6, 3])
def test_a_jump_of_the_flux_reflects_by_its_impedance(selvage, contrast, balanced):
    frame = arrays(selvage.run(ROD, f"parameters={{heavy: {contrast}, stiff: {contrast}, load: 0}}",
                               *balanced))
    echo, share = frame["s"][frame["x"] < 0], (contrast - 1) / (contrast + 1)
    assert echo[abs(echo).argmax()] == pytest.approx(share, abs=0.03)
    assert frame["s"][frame["x"] > 0].max() == pytest.approx(1 + share, rel=0.03)


@long_run
def test_a_lane_drop_holds_the_flow_to_its_capacity(selvage):
    """One lane carries at most 1/4, so the queue before it has rho (1 - rho/2) = 1/4."""
    case = """
        model:
          define: {lanes: if(x < 0, 2, 1)}
          equations: {rho: {flux: rho*(1 - rho/lanes)}}
        domain: {x: [-1, 1]}
        grid: {points: 200}
        initial: {rho: if(x < 0, 0.6, 0.2)}
        boundary: {default: outflow}
        time: {end: 3}
        """
    for settings in ([], ["model.equations.rho.balanced=rho/lanes"]):
        result = selvage.run(case, *settings)
        frame = arrays(result)
        queue = frame["rho"][abs(frame["x"] + 0.2) < 0.1]
        assert "balanced" in result.stderr or queue == pytest.approx(1 + 0.5 ** 0.5, rel=0.01)
        assert ("balanced" in result.stderr) == (not settings)


def test_a_variable_without_a_flux_is_not_smeared(selvage):
    result = selvage.run("""
        model: {equations: {u: {flux: u}, b: {source: -b}}}
        domain: {x: [0, 1]}
        grid: {points: 40}
        exact: {u: 1, b: if(0.4 < x < 0.5, exp(-t), 0)}
        initial: exact
        boundary: {left: [u = 1], right: outflow}
        time: {end: 1}
        """)
    assert result["errors"]["b"]["linf"] < 1e-6


@long_run
def test_growth_without_bound_is_no_quiet_success(selvage):
    case = """
        model: {equations: {u: {flux: u, source: rate*u}}}
        parameters: {rate: 1}
        domain: {x: [0, 1]}
        grid: {points: 20}
        initial: {u: 1 + sin(2*pi*x)}
        boundary: {default: periodic}
        time: {end: 3}
        """
    assert selvage.run(case).stderr == ""
    assert "'u' has grown" in selvage.run(case, "parameters.rate=10").stderr
