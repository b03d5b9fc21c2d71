"""A manufactured flow, the drag of an airfoil, and the detonation of `make demo`."""
import math

import pytest

from support.checks import long_run

pytestmark = long_run

GAMMA = 1.4


def solve(rising, low, high):
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return low


def oblique_shock(mach, turn):
    """The pressure ratio and the Mach number behind a weak shock."""
    def deflection(angle):
        return math.atan(2 / math.tan(angle) * ((mach * math.sin(angle))**2 - 1)
                         / (mach**2 * (GAMMA + math.cos(2 * angle)) + 2))
    angle = solve(lambda a: deflection(a) - turn, math.asin(1 / mach), math.pi / 3)
    normal2 = (mach * math.sin(angle))**2
    behind2 = (2 + (GAMMA - 1) * normal2) / (2 * GAMMA * normal2 - (GAMMA - 1))
    return 1 + 2 * GAMMA / (GAMMA + 1) * (normal2 - 1), math.sqrt(behind2) / math.sin(angle - turn)


def expansion(mach, turn):
    """The pressure ratio across a Prandtl-Meyer fan."""
    def angle(m):
        k, root = math.sqrt((GAMMA + 1) / (GAMMA - 1)), math.sqrt(m * m - 1)
        return k * math.atan(root / k) - math.atan(root)
    after = solve(lambda m: angle(m) - angle(mach) - turn, mach, 10)
    return ((2 + (GAMMA - 1) * mach**2) / (2 + (GAMMA - 1) * after**2)) ** (GAMMA / (GAMMA - 1))


def test_a_diamond_has_the_drag_of_shock_expansion_theory(selvage):
    turn = math.radians(10)
    front, mach = oblique_shock(2, turn)
    rear = front * expansion(mach, 2 * turn)
    run = selvage.run("diamond")
    assert run["probes"]["gauge"]["p"] == pytest.approx(front, rel=0.01)
    drag = (front - rear) * math.tan(turn)
    # The jumps at the corners are spread over a few cells, which costs the integral its order.
    coarse, fine = (abs(result["probes"]["forces"]["drag"] / drag - 1)
                    for result in (selvage.run("diamond", "grid.spacing=1/40"), run))
    assert fine < 0.06 and fine < coarse / 2
    assert abs(run["probes"]["forces"]["lift"]) < 1e-4 * drag
    surface = run.surface("forces")
    for lo, hi, pressure in [(0.2, 0.4, front), (0.7, 0.9, rear)]:
        values = [p for x, p in zip(surface["x"], surface["p"]) if lo < x < hi]
        assert sum(values) / len(values) == pytest.approx(pressure, rel=0.02)


def test_a_manufactured_flow_converges_between_curved_boundaries(selvage):
    levels = selvage.converge("manufactured", 2)
    for name in ("rho", "u", "v", "p"):
        assert levels[0]["errors"][name]["linf"] < 1e-4
        assert levels[1]["orders"][name]["l1"] > 2.8


def test_the_demos_front_has_the_speed_of_the_jump_conditions(selvage):
    """Without bodies the front is plane. It pulsates, so its speed is taken over a long way."""
    def energy_gap(speed):
        volume, p = 1 - 6 / speed, 1 + 6 * speed
        return (p * volume - 1) / 0.2 - 50 - (1 + p) * (1 - volume) / 2

    run = selvage.run("obstacles", "domain={x: [0, 30]}", "grid.spacing=1/100", "time.end=3.3",
                      "output.every=0.3", "boundary={default: copy}")
    early, late = (max(x for x, p in zip(frame["x"], frame["p"]) if p > 10)
                   for frame in (run.frame(1), run.frame()))
    assert (late - early) / 3 == pytest.approx(solve(energy_gap, 7, 10), rel=0.005)


def test_the_demo_stays_admissible_and_burns_what_it_passes(selvage):
    run = selvage.run("obstacles", "grid.spacing=1/15")
    assert run["fields"]["p"]["min"] > 0 and run["fields"]["rho"]["min"] > 0
    assert max(y for x, y in zip(run.frame()["x"], run.frame()["Y"]) if x < 1) < 1e-3
