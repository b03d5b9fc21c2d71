"""Boundaries give the entropy solution: flows that choke, waves that turn, fluxes that bend."""
import math
import random

import pytest

from support.checks import arrays, long_run, sample


def line(model, initial, boundary, end, length=1, points=200):
    return (f"model: {model}\ndomain: {{x: [0, {length}]}}\ngrid: {{points: {points}}}\n"
            f"initial: {initial}\nboundary: {boundary}\ntime: {{end: {end}}}\n")


def scalar(flux):
    return f"{{equations: {{q: {{flux: {flux}}}}}}}"


ISOTHERMAL = "{equations: {rho: {flux: m}, m: {flux: m^2/rho + rho}}, positive: [rho]}"
TOTALS = {
    "a queue leaves at the greatest flux": (
        line(scalar("q*(1 - q)"), "{q: 1}", "{left: outflow, right: {q: 0}}", 0.5),
        "q", 0.875, 5e-4),
    "water is injected against a flux that is not convex": (
        line(scalar("q^2/(q^2 + (1 - q)^2)"), "{q: 0}", "{left: [q = 1], right: outflow}", 0.8,
             1.5),
        "q", 0.8, 2e-3),
    "a column with no flux at its ends keeps its sediment": (
        line(scalar("-q*(1 - q)^2"), "{q: 0.3}", "{default: [q*(1 - q)^2 = 0]}", 1),
        "q", 0.3, 1e-9),
    "an outlet chokes": (
        line("euler", "{rho: 1.4, u: 0, p: 1}", "{left: wall, right: [p = 0.2]}", 0.6),
        "rho", 1.4 - 0.6 * 1.4 * (5 / 6) ** 6, 1e-3),
    "a reservoir delivers the critical discharge": (
        line("shallow-water", "{h: 0.01, u: 0}", "{left: {h: 1, u: 0}, right: wall}", 1, 10, 800),
        "h", 0.1 + 8 / 27 * math.sqrt(9.81), 5e-3),
    "a gate sends a bore up a supercritical stream": (
        line("shallow-water", "{h: 0.5, u: 5}", "{left: {h: 0.5, u: 5}, right: [hu = 0.1]}",
             20, 100),
        "h", 98, 0.05),
    "a closed end stops a supersonic stream": (
        line(ISOTHERMAL, "{rho: 1, m: 2}", "{left: outflow, right: [m = 0]}", 1), "rho", 3, 1e-9)}


@pytest.mark.parametrize("name", TOTALS)
def test_what_passes_a_boundary(selvage, name):
    case, variable, total, tolerance = TOTALS[name]
    assert selvage.run(case)["totals"][variable]["final"] == pytest.approx(total, abs=tolerance)


@long_run
def test_a_discharge_above_the_critical_one_chokes_with_a_warning(selvage):
    result = selvage.run(
        line("shallow-water", "{h: 1, u: 0}", "{left: wall, right: [hu = 3]}", 1, 10))
    assert result["totals"]["h"]["final"] == pytest.approx(10 - 8 / 27 * math.sqrt(9.81), abs=5e-3)
    assert len(result["warnings"]) == 1 and "no state" in result["warnings"][0]


def test_a_back_pressure_that_has_lapsed_returns_and_sends_a_shock_in(selvage):
    result = selvage.run(line("euler", "{rho: 1.4, u: 2, p: 1}",
                              "{left: {rho: 1.4, u: 2, p: 1}, right: [p = 1 + 7*min(1, t/0.1)]}",
                              1))
    mach = math.sqrt((8 * 2.4 + 0.4) / 2.8)
    assert sample(result, "p", 0.9) == pytest.approx(8, rel=0.005)
    assert sample(result, "u", 0.7) == pytest.approx(2 - (mach - 1 / mach) / 1.2, abs=0.01)
    assert len(result["warnings"]) == 1 and "lapses" in result["warnings"][0]


@long_run
def test_a_beam_enters_at_nearly_the_speed_of_light(selvage):
    model = ("{define: {f: F/E, chi: (3 + 4*f^2)/(5 + 2*sqrt(4 - 3*f^2)), cone: E - abs(F)}, "
             "equations: {E: {flux: F}, F: {flux: chi*E}}, positive: [E, cone]}")
    frame = arrays(selvage.run(line(model, "{E: 1e-6, F: 0}",
                                    "{left: {E: 1, F: 0.999}, right: outflow}", 0.5)))
    assert abs(frame["E"] - (frame["x"] < 0.5)).mean() < 0.01


def random_gas(draw):
    return {"rho": 10 ** draw.uniform(-0.7, 0.7), "u": draw.uniform(-2, 2),
            "p": 10 ** draw.uniform(-0.5, 1)}


def random_water(draw):
    return {"h": 10 ** draw.uniform(-0.7, 0.5), "u": draw.uniform(-2.5, 4)}


@long_run
@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("model, state", [("euler", random_gas), ("shallow-water", random_water)])
def test_a_jump_on_the_boundary_acts_as_one_inside(selvage, model, state, seed):
    draw = random.Random(seed)
    left, right = state(draw), state(draw)
    outside = str(left).replace("'", "")
    initial = ", ".join(f"{name}: 'if(x < 0, {left[name]}, {right[name]})'" for name in left)
    case = line(model, f"{{{initial}}}", f"{{left: {outside}, right: outflow}}", 0.12, points=400)
    settings = [f"scheme={{order: {draw.choice([3, 5])}, reconstruction: characteristic}}"]
    half = arrays(selvage.run(case, *settings))
    whole = arrays(selvage.run(case, *settings, "domain.x=[-2, 1]", "grid.points=1200"))
    name = next(iter(left))
    expected = whole[name][800:]
    assert abs(half[name] - expected).mean() < 0.02 * expected.mean()  # the inner jump errs by 1.4%


@long_run
def test_a_nozzle_takes_up_its_back_pressure_again(selvage):
    result = selvage.run("""
model: euler
define:
  widening: 4.4*(x - 1.5)/(1 + 2.2*(x - 1.5)^2)
  total: 1 + 0.2*(u/c)^2
  back: 1 - 0.99*min(1, t/10) + 0.69*min(1, max(0, (t - 20)/10))
source: {rho: -widening*mx, mx: -widening*mx*u, E: -widening*(E + p)*u}
domain: {x: [0, 3]}
grid: {spacing: 1/50}
initial: {rho: 1, u: 0, p: 1}
boundary: {left: [p*total^3.5 = 1, p/rho*total = 1], right: [p = back]}
time: {end: 80}
""")
    assert sample(result, "p", 2.99) == pytest.approx(0.7, abs=0.003)
    assert arrays(result)["u"].max() > 1.5  # a shock stands in the nozzle
