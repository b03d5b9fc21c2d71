"""The hybrid scheme: sharp and quiet at jumps, symmetric, and right where a flux is not convex."""
import numpy as np
import pytest

from support.checks import arrays, distance, is_admissible, long_run

NO_WAVES = ["model.waves=", "model.wave_terms="]
LAX = ["parameters={rho_l: 0.445, u_l: 0.698, p_l: 3.528, rho_r: 0.5, u_r: 0, p_r: 0.571}",
       "time.end=0.14"]
LAX_VARIATION = 0.445 + 2 * 1.304085 - 2 * 0.344568 - 0.5
CORNER = """
model: euler
define: {east: x > 0.8, north: y > 0.8}
domain: {x: [0, 1], y: [0, 1]}
grid: {points: 45}
initial:
  rho: if(east and north, 1.5, if(east or north, 0.5323, 0.138))
  u: if(east, 0, 1.206)
  v: if(north, 0, 1.206)
  p: if(east and north, 1.5, if(east or north, 0.3, 0.029))
boundary: {default: copy}
time: {end: 0.8}
"""


def variation(result, field="rho"):
    return abs(np.diff(arrays(result)[field])).sum()


@pytest.mark.parametrize("waves", [[], NO_WAVES])
@pytest.mark.parametrize("order, points, excess", [(5, 400, 0.006), (5, 1600, 0.006),
                                                   (3, 400, 0.015)])
def test_a_shock_tube_does_not_ring(selvage, waves, order, points, excess):
    result = selvage.run("shock-tube", *LAX, *waves, f"grid={{points: {points}}}",
                         f"scheme.order={order}")
    assert result["scheme"]["reconstruction"] == "hybrid"
    assert variation(result) == pytest.approx(LAX_VARIATION, rel=excess)


@long_run
@pytest.mark.parametrize("jump", [1e-2, 1e-4])
def test_a_weak_jump_does_not_either(selvage, jump):
    result = selvage.run("shock-tube", f"parameters={{rho_l: 1, u_l: 0, p_l: {1 + jump}, rho_r: 1, "
                         "u_r: 0, p_r: 1}")
    assert variation(result, "p") == pytest.approx(jump, rel=0.02)


@pytest.mark.parametrize("waves", [[], NO_WAVES])
def test_a_symmetric_flow_stays_so_to_the_bit(selvage, waves):
    rho = arrays(selvage.run(CORNER, *waves))["rho"].reshape(45, 45)
    assert np.array_equal(rho, rho.T)


@long_run
def test_a_converging_shock_does_not_amplify_noise_at_order_3(selvage):
    p = arrays(selvage.run("example5", "boundary.default=symmetry",
                           "initial.rho=1 + 1e-14*sin(40*x + 7*y)"))["p"].reshape(80, 80)
    assert abs(p - p.T).max() < 1e-6


@long_run
def test_the_outer_waves_do_what_all_waves_do(selvage):
    assert 0 < distance(selvage.run(CORNER, *NO_WAVES), selvage.run(CORNER), "rho") < 0.01


@long_run
def test_a_strong_shock_along_the_grid_stays_plane(selvage):
    """Quirk's test at Mach 6. Rows that decouple differ by a good part of the jump of 6."""
    result = selvage.run(CORNER, "domain={x: [0, 300], y: [0, 10]}", "grid={spacing: 1}",
                         "initial={rho: 'if(x < 10, 7.37561, 1.4) + 1e-4*sin(pi*y)', v: 0, "
                         "u: 'if(x < 10, 4.86111, 0)', p: 'if(x < 10, 41.8333, 1)'}",
                         "boundary={default: periodic, left: copy, right: copy}", "time.end=45")
    assert np.ptp(arrays(result)["rho"].reshape(10, 300), axis=0).max() < 0.05


@long_run
def test_many_species_share_their_weights(selvage):
    species = [f"r{k}" for k in range(12)]
    equations = ", ".join(f"{name}: {{flux: {name}*m/rho}}" for name in species)
    model = (f"model={{define: {{rho: {' + '.join(species)}, p: 0.4*(E - m^2/rho/2)}}, "
             f"equations: {{{equations}, m: {{flux: m^2/rho + p}}, E: {{flux: (E + p)*m/rho}}}}, "
             "positive: [rho, p], fields: [rho, p]}")
    shares = ", ".join(f"{name}: 'if(x < 0.5, 1, 0.125)/12'" for name in species)
    result = selvage.run("shock-tube", model,
                         f"initial={{{shares}, m: 0, p: 'if(x < 0.5, 1, 0.1)'}}")
    assert is_admissible(result) and distance(result, selvage.run("shock-tube"), "rho") < 2e-3


@long_run
@pytest.mark.parametrize("scheme", ["{}", "{integrator: ars443}", "{order: 3}"])
@pytest.mark.parametrize("coupled", [False, True])
@pytest.mark.parametrize("flux, left, right, end", [("(u^2 - 1)*(u^2 - 4)/4", 2, -2, 0.25),
                                                    ("u^3 - u", 1, -1, 0.3),
                                                    ("sin(u)", 12.566, 0, 0.8)])
def test_a_jump_opens_if_the_flux_is_not_convex(selvage, scheme, coupled, flux, left, right, end):
    """Osher's formula gives the entropy solution. In a system, u is one wave of two."""
    model = (f"{{define: {{u: a + b, w: a - b}}, fields: [u], equations: "
             f"{{a: {{flux: ({flux})/2}}, b: {{flux: ({flux})/2}}}}}}" if coupled else
             f"{{equations: {{u: {{flux: {flux}}}}}}}")
    frame = arrays(selvage.run(f"""
model: {model}
domain: {{x: [-1, 1]}}
grid: {{points: 400}}
initial: {{u: 'if(x < 0, {left}, {right})'{', w: 1' * coupled}}}
boundary: {{default: copy}}
time: {{end: {end}}}
scheme: {scheme}
"""))
    u = np.linspace(right, left, 2001)
    values = eval(flux.replace("^", "**"), {"u": u, "sin": np.sin})
    exact = u[(values - np.outer(frame["x"] / end, u)).argmax(axis=1)]
    assert abs(frame["u"] - exact).mean() < 4e-3 * (left - right)


@long_run
@pytest.mark.parametrize("case, settings, integrator, reconstruction", [
    ("shock-tube", ["boundary={default: copy}"], "ssprk54", "hybrid"),
    ("shock-tube", ["boundary={default: wall}"], "ssprk3", "hybrid"),
    ("shock-tube", ["boundary={default: copy}", "scheme.order=3"], "ssprk3", "hybrid"),
    ("example1", [], "ars443", "hybrid"),
    ("example1", ["scheme.weights=classic"], "ars443", "component")])
def test_the_defaults_are_written_down(selvage, case, settings, integrator, reconstruction):
    result = selvage.run(case, *settings, "time.max_steps=1")
    resolved = (result.folder / "case.resolved.yaml").read_text()
    for key, value in (("integrator", integrator), ("reconstruction", reconstruction)):
        assert result["scheme"][key] == value and f"{key}: {value}" in resolved


def test_the_papers_weights_refuse_it(selvage):
    assert "hybrid" in selvage.refusal("example1", "scheme.weights=linear",
                                       "scheme.reconstruction=hybrid")
