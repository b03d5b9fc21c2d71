"""two-gas and baer-nunziato, against exact solutions and identities.

The cases are settings of the two examples, so that they share those kernels.
"""
import math

import numpy as np
import pytest

from support.checks import arrays, long_run, observed_order, sample


def root(function, low, high):
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) * function(low) > 0 else (low, middle)
    return low


def parameters(**values):
    return [f"parameters.{name}={value}" for name, value in values.items()]


def state(**values):
    return "{" + ", ".join(f"{name}: {value}" for name, value in values.items()) + "}"


def drift(result, *names):
    before, after = (sum(result["totals"][name][when] for name in names)
                     for when in ("initial", "final"))
    return abs(after / before - 1)


def worst(result):
    return max(norms["linf"] for norms in result["errors"].values())


def gain(p_new, rho, p, gamma, p_inf=0):
    """The velocity that a fluid gains in the shock or fan that takes it to a new pressure."""
    new, old = p_new + p_inf, p + p_inf
    if new > old:
        return (new - old) / math.sqrt(rho * ((gamma + 1) * new + (gamma - 1) * old) / 2)
    c = math.sqrt(gamma * old / rho)
    return 2 * c / (gamma - 1) * ((new / old) ** ((gamma - 1) / (2 * gamma)) - 1)


# ---- two-gas ----

@pytest.mark.parametrize("left, right, x0, end", [
    ((1, 1, 1.4, 0), (0.125, 0.1, 1.6), 0.5, 0.2),
    ((1000, 1e9, 4.4, 6e8), (50, 1e5, 1.4), 0.7, 2.4e-4)], ids=["gases", "water and air"])
def test_a_tube_converges_to_its_riemann_solution(selvage, left, right, x0, end):
    p_star = root(lambda p: gain(p, *left) + gain(p, *right), right[1], left[1])
    data = dict(zip("rho_l p_l gamma1 p_inf1 rho_r p_r gamma2".split(), left + right))
    settings = [*parameters(**data, x0=x0, p_star=p_star), f"time.end={end}"]
    levels = selvage.converge("two-gas-tube", 3, "grid.spacing=1/200", *settings)
    assert min(observed_order(levels, name) for name in ("alpha", "rho", "u", "p")) > 0.7

    result, u_star = selvage.run("two-gas-tube", *settings), gain(p_star, *right)
    assert sample(result, "u", x0 + u_star * end) == pytest.approx(u_star, rel=2e-3)
    assert sample(result, "p", x0 + u_star * end) == pytest.approx(p_star, abs=1e-3 * left[1])
    assert -1e-6 < result["fields"]["alpha"]["min"] and result["fields"]["alpha"]["max"] < 1 + 1e-6
    assert max(drift(result, name) for name in ("mass1", "mass2", "E")) < 1e-13


def test_two_equal_gases_are_one(selvage):
    """Sod's data, whose pressure between the waves is 0.30313."""
    result = selvage.run("two-gas-tube", *parameters(gamma2=1.4))
    assert sample(result, "p", 0.7) == pytest.approx(0.30313, rel=1e-3)


def slab(selvage, low, u, *settings):
    initial = state(alpha=f"{low} < x < 0.6", rho1=1, rho2=0.138, u=u, p=1)
    return selvage.run("two-gas-tube", f"initial={initial}", f"exact={state(u=u, p=1)}",
                       "grid.spacing=1/100", "time.end=1", *settings)


def test_a_slab_of_another_gas_is_only_carried_along(selvage):
    result = slab(selvage, 0.3, 1, "boundary.default=periodic")
    assert worst(result) < 1e-6
    frame = arrays(result)
    assert np.average(frame["x"], weights=frame["alpha"]) == pytest.approx(0.45, abs=1e-3)


def test_smooth_sound_in_a_mixture_converges_between_walls(selvage):
    """Both gases are compressed alike, and rho c^2 = p + p/(alpha/0.4 + (1 - alpha)/0.6)."""
    modulus, rho = 1.48, 0.75
    c = math.sqrt(modulus / rho)
    rise = f"1e-8*cos(2*pi*x)*cos(2*pi*{c}*t)"
    exact = state(alpha=0.5, rho1=f"1 + {rise}", rho2=f"(1 + {rise})/2", p=f"1 + {modulus}*{rise}",
                  u=f"1e-8*{c}*sin(2*pi*x)*sin(2*pi*{c}*t)")
    levels = selvage.converge("two-gas-tube", 2, f"exact={exact}", "initial=exact",
                              "grid.spacing=1/20", "time={end: 0.3, cfl: 0.1}")
    assert observed_order(levels, "p") > 4


# ---- baer-nunziato ----

GASES = parameters(gamma1=3, p_inf1=0)


def test_sound_in_bubbly_water_has_woods_speed(selvage):
    """The amplitude is 1 Pa. A speed that was wrong by 0.02% would give this error."""
    errors = selvage.run("wood-sound")["errors"]
    assert max(errors["p1"]["linf"], errors["p2"]["linf"]) < 1e-3


def phases(selvage, rate, left, right, *settings, where="x < 0.5", **options):
    """Each side is alpha, and then density, velocity and pressure of each phase."""
    names = "alpha rho1 u1 p1 rho2 u2 p2".split()
    initial = state(**{name: f"if({where}, {a}, {b})" for name, a, b in zip(names, left, right)})
    return selvage.run("wood-sound", *GASES, *parameters(drag=rate, relaxation=rate), "exact=",
                       f"initial={initial}", *settings, **options)


def test_gas_that_passes_a_jump_of_the_fraction_keeps_its_invariants(selvage):
    """With mass flux, entropy, enthalpy and the mixture's momentum flux equal on both sides, the
    jump moves with the first phase and sends out no waves."""
    speed, gamma, (alpha, slip), beyond = 0.3, 1.4, (0.6, 0.4), 0.3
    flow = (1 - alpha) * slip

    def enthalpy(rho, fraction):
        return gamma / (gamma - 1) * rho ** (gamma - 1) + (flow / ((1 - fraction) * rho)) ** 2 / 2
    rho = root(lambda r: enthalpy(r, beyond) - enthalpy(1, alpha), 0.8, 2)
    p2, new_slip = rho ** gamma, flow / ((1 - beyond) * rho)
    p1 = (alpha * 2 + (1 - alpha) + flow * (slip - new_slip) - (1 - beyond) * p2) / beyond
    left = (alpha, 2, speed, 2, 1, speed + slip, 1)
    right = (beyond, 3, speed, p1, rho, speed + new_slip, p2)
    errors = []
    for points in (100, 400):
        frame = arrays(phases(selvage, 0, left, right, f"grid.points={points}", "time.end=0.15",
                              "boundary.default=periodic", "domain.x=[-1, 2]"))
        near, behind = abs(frame["x"] - 0.5) < 0.9, frame["x"] < 0.5 + speed * 0.15
        errors.append([abs(frame[name] - np.where(behind, left[k], right[k]))[near].mean()
                       for name, k in (("u1", 2), ("p1", 3), ("u2", 5), ("p2", 6))])
    assert max(errors[1]) < 5e-3 and all(fine < coarse / 2 for coarse, fine in zip(*errors))


@pytest.mark.parametrize("rate", [0, 1e8])
def test_a_jump_of_the_fraction_keeps_pressure_and_velocity(selvage, rate):
    frame = arrays(phases(selvage, rate, (0.9, 10, 1, 1, 1, 1, 1), (0.1, 3, 1, 1, 2, 1, 1),
                          "boundary.default=periodic", "time.end=0.5"))
    assert max(abs(frame[name] - 1).max() for name in ("u1", "u2", "p1", "p2")) < 1e-10


def test_small_differences_decay_at_the_given_rates(selvage):
    uniform = (0.3, 10, 1e-6, 1 + 1e-6, 1, 0, 1)
    frame = arrays(phases(selvage, 2, uniform, uniform, "parameters.drag=3", "time.end=0.5",
                          "boundary.default=periodic"))
    assert frame["u1"] - frame["u2"] == pytest.approx(1e-6 * math.exp(-1.5), rel=1e-4)
    assert frame["p1"] - frame["p2"] == pytest.approx(1e-6 * math.exp(-1), rel=1e-4)


TUBE = ((0.8, 10, 0, 10, 5, 0, 10), (0.2, 10, 0, 1, 1, 0, 1), "grid.points=200", "time.end=0.12")


def test_stiff_relaxation_costs_a_shock_tube_no_steps(selvage):
    free, stiff = (phases(selvage, rate, *TUBE) for rate in (0, 1e8))
    assert stiff["steps"] * stiff["tries_per_step"] < free["steps"]
    frame = arrays(stiff)
    assert max(abs(frame["p1"] - frame["p2"]).max(), abs(frame["u1"] - frame["u2"]).max()) < 1e-4


@pytest.mark.parametrize("rate", [0, 100, 1e8])
def test_the_phases_exchanges_cancel(selvage, rate):
    result = phases(selvage, rate, (0.8, 10, 1, 10, 5, 0, 10), (0.2, 10, 0, 1, 1, 1, 1),
                    "boundary.default=periodic", "grid.points=100", "time.end=0.3")
    for names in (["mass1"], ["mass2"], ["mx1", "mx2"], ["E1", "E2"]):
        assert drift(result, *names) < 1e-13


@long_run
def test_threads_ranks_and_a_restart_give_the_same_bits(selvage):
    whole = phases(selvage, 1e8, *TUBE, threads=1).frame()
    part = phases(selvage, 1e8, *TUBE, "time.max_steps=50", threads=2)
    assert selvage.resume(part.folder, "time.max_steps=").frame() == whole
    assert phases(selvage, 1e8, *TUBE, ranks=2).frame() == whole
