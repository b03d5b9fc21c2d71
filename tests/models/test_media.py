"""acoustics in media that vary, against exact solutions and the energy."""
import pytest

from support.checks import arrays, long_run, observed_order


def test_the_echoes_of_a_layer_converge_at_second_order(selvage):
    levels = selvage.converge("sound-layer", 2)
    assert levels[0]["errors"]["p"]["l1"] < 3e-3
    assert min(observed_order(levels, name) for name in "pu") > 1.8


@pytest.mark.parametrize("impedance", [1e-4, 0.25, 1, 4, 1e4])
def test_a_layer_reflects_and_transmits_by_its_impedance(selvage, impedance):
    frame = arrays(selvage.run("sound-layer", f"parameters.rho_layer={2 * impedance}",
                               "grid.spacing=1/200", "time.end=2.7"))
    x, p, share = frame["x"], frame["p"], (impedance - 1) / (impedance + 1)
    echo, beyond = p[x < -1], p[x > 0.5]
    assert echo[abs(echo).argmax()] == pytest.approx(share, abs=0.01)
    assert beyond.max() == pytest.approx(1 - share ** 2, rel=0.02)


@long_run
@pytest.mark.parametrize("rho", [1e-4, 1e4])
def test_an_inclusion_that_meets_a_wall_gains_no_energy(selvage, rho):
    result = selvage.run("""
        model: acoustics
        parameters: {inside: 1}
        define:
          rho: if((x - 0.9)^2 + (y - 0.05)^2 < 0.16, inside, 1)
          energy: p^2/rho + rho*(u^2 + v^2)
        domain: {x: [-1, 1], y: [-1, 1]}
        grid: {points: 24}
        initial: {p: exp(-8*((x + 0.6)^2 + (y - 0.3)^2)), u: 0, v: 0}
        boundary: {default: wall}
        time: {end: 20}
        output: {every: 5, fields: [energy]}
        """, f"parameters.inside={rho}")
    energies = [arrays(result, index)["energy"].sum() for index in range(5)]
    assert energies == sorted(energies, reverse=True) and energies[-1] > 0.2 * energies[0]
