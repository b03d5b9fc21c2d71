"""What `check` says about diffusion."""
import pytest

LAYER = """
model: convection-diffusion
parameters: {a_x: 2, nu: 0.5}
domain: {x: [0, 1]}
grid: {points: 20}
initial: {u: 0}
boundary: {default: periodic}
time: {end: 1}
"""


def printed(selvage, case, *flags):
    return selvage("check", selvage.path(case), "--no-plot", *flags, threads=1).stdout


@pytest.mark.parametrize("nu, sets_step", [(0.5, True), (1e-3, False)])
def test_the_cell_peclet_number_and_what_sets_the_step(selvage, nu, sets_step):
    text = printed(selvage, LAYER, "--set", f"parameters.nu={nu}")
    assert " needs " in text and "waves in" not in text and "Each variable that diffuses" in text
    facts = selvage.check(LAYER, f"parameters.nu={nu}", threads=1)
    assert facts["diffusivities"] == pytest.approx([nu])
    assert facts["cell_peclet"] == pytest.approx([2 / 20 / nu])
    assert f"cell Peclet   {2 / 20 / nu:.3g} along x" in text
    assert ("Diffusion sets the step" in text) == (facts["diffusive_share"] > 0.5) == sets_step


def test_a_model_without_diffusion_has_none_of_it(selvage):
    text = printed(selvage, "advection")
    assert "waves in" in text and "Peclet" not in text and "iffus" not in text
    assert "cell_peclet" not in selvage.check("advection", threads=1)
