"""Magnetohydrodynamics and the relativistic gas, against their wave relations and exact waves."""
import math

import numpy as np
import pytest

from support.checks import arrays, long_run

pytestmark = long_run

ALFVEN = """
model: mhd
domain: {x: [0, 1]}
grid: {spacing: 1/10}
exact: {rho: 1, p: 1, u: 0, v: 1e-6*sin(pi*x)*cos(pi*t), w: 0,
        Bx: 1, By: 1e-6*cos(pi*x)*sin(pi*t), Bz: 0, psi: 0}
initial: exact
boundary: {default: line-tied}
time: {end: 0.7}
"""


def state_at(frame, x):
    return {name: np.interp(x, frame["x"], values) for name, values in frame.items()}


def magnetic_flux(s, speed):
    """Through a front of this speed."""
    total = s["p"] + (s["Bx"]**2 + s["By"]**2) / 2
    flux = [s["mx"], s["mx"] * s["u"] + total, s["my"] * s["u"] - s["Bx"] * s["By"],
            s["By"] * s["u"] - s["Bx"] * s["v"],
            (s["E"] + total) * s["u"] - s["Bx"] * (s["u"] * s["Bx"] + s["v"] * s["By"])]
    return np.array(flux) - speed * np.array([s[name] for name in ("rho", "mx", "my", "By", "E")])


def behind_fast_fan(rho, u, v, p, by, way, last_rho, steps=2000):
    """Integrates a simple wave of Brio and Wu's gas, which runs to the left or the right."""
    step = (last_rho - rho) / steps
    for _ in range(steps):
        sound2, along2 = 2 * p / rho, 0.75**2 / rho
        all2 = sound2 + along2 + by**2 / rho
        fast = math.sqrt((all2 + math.sqrt(all2**2 - 4 * sound2 * along2)) / 2)
        change = by * fast**2 / (rho * (fast**2 - along2)) * step
        u, v = u + way * fast / rho * step, v - way * 0.75 / (rho * fast) * change
        rho, p, by = rho + step, p + sound2 * step, by + change
    return {"u": u, "v": v, "p": p, "By": by}


def test_brio_and_wu_obeys_the_relations_of_its_waves(selvage):
    frame = arrays(selvage.run("brio-wu"))
    for x, start in ((0.45, (1, 0, 0, 1, 1, -1)), (0.7, (0.125, 0, 0, 0.1, -1, 1))):
        state = state_at(frame, x)
        for name, value in behind_fast_fan(*start, state["rho"]).items():
            assert state[name] == pytest.approx(value, abs=3e-3)
    left, shocked, ahead = (state_at(frame, x) for x in (0.52, 0.6, 0.7))
    speed = (shocked["mx"] - ahead["mx"]) / (shocked["rho"] - ahead["rho"])
    assert magnetic_flux(shocked, speed) == pytest.approx(magnetic_flux(ahead, speed), abs=3e-3)
    for name in ("u", "v", "p", "By"):
        assert left[name] == pytest.approx(shocked[name], abs=3e-3)


def test_a_standing_alfven_wave_keeps_the_order_at_its_ends(selvage):
    assert selvage.converge(ALFVEN, 2)[-1]["orders"]["By"]["linf"] > 2.8


@pytest.mark.parametrize("condition", ["wall", "symmetry"])
def test_a_field_that_crosses_a_wall_gets_a_warning(selvage, condition):
    walls = f"boundary.default={condition}"
    warning, = selvage.check("brio-wu", walls)["warnings"]
    assert "'Bx' crosses 'left'" in warning and "-0.75" in warning
    assert not selvage.check("brio-wu", walls, "initial.Bx=0")["warnings"]


def test_the_relativistic_blast_has_its_exact_plateau(selvage):
    frame = arrays(selvage.run("relativistic-blast"))
    plateau = (frame["x"] > 0.6) & (frame["x"] < 0.75)
    assert frame["p"][plateau].mean() == pytest.approx(1.448, rel=2e-3)
    assert frame["u"][plateau].mean() == pytest.approx(0.714, rel=2e-3)
    assert frame["x"][frame["rho"] > 3].max() == pytest.approx(0.5 + 0.4 * 0.8284, abs=0.005)


def test_a_state_without_a_root_names_the_definition(selvage):
    for state in ("{D: 1, Sx: 1, E: 1.2}", "{rho: 1, u: 0, p: -0.1}"):
        message = selvage.refusal("relativistic-blast", f"initial={state}")
        assert "'p' (shipped model relativistic-euler:9)" in message and "at x = " in message


def test_an_output_field_without_a_root_ends_the_run(selvage):
    done = selvage("run", selvage.path("relativistic-blast"), "--out", selvage.fresh("out"),
                   "--set", "define.q={solves: q^2 = 0.5 - u, between: [0, 1]}",
                   "--set", "output.fields=[q]", status=None)
    assert done.returncode and "'q' has no root between 0 and 1" in done.stderr
