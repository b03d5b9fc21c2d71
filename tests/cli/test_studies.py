"""The commands converge and check."""
import math

import pytest
from cases import PLANE, WAVE
from support.command import strict_json

BUMP = """\
model:
  equations:
    u: {flux_x: u, flux_y: u/2}
define: {wave: sin(3*(x - t) + 2*(y - t/2))}
domain:
  x: [0, 1]
  y: [0, 1]
  solids:
    disc: {circle: {center: [0.5, 0.45], radius: 0.2}}
grid: {spacing: 1/32}
initial: {u: wave}
boundary: {default: {u: wave}}
time: {end: 0.2}
scheme: {order: 5, integrator: rk4, weights: scaled}
"""


def test_levels_are_the_errors_of_runs(selvage):
    levels = selvage.converge(WAVE, 3)
    assert [level["spacing"] for level in levels] == [0.05, 0.025, 0.0125]
    assert levels[2]["errors"] == selvage.run(WAVE, "grid.spacing=1/80")["errors"]
    assert levels[2]["orders"]["u"]["l2"] == pytest.approx(
        math.log2(levels[1]["errors"]["u"]["l2"] / levels[2]["errors"]["u"]["l2"]))


@pytest.mark.parametrize("offset", [0.5, 0.1])
def test_successive_grids_estimate_the_true_error(selvage, offset):
    """At order 5 the finer grid's error is about a thirtieth, so the difference is the error."""
    unknown = selvage.converge(BUMP, 3, f"grid.offset={offset}")
    known = selvage.converge(BUMP, 2, f"grid.offset={offset}", "exact={u: wave}")
    assert unknown[2]["errors"] == {}
    for estimate, truth in zip(unknown, known):
        assert estimate["errors"]["u"]["l1"] == pytest.approx(truth["errors"]["u"]["l1"], rel=0.15)


def test_interpolation_does_not_cross_a_thin_wall(selvage):
    """Each side of the wall is constant, so any difference comes from mixing the two."""
    levels = selvage.converge(BUMP, 2, "domain.solids={wall: {box: {x: [0.5, 0.501], y: [-1, 2]}}}",
                              "define.wave=if(x < 0.5005, 1, 2)", "boundary={default: copy}")
    assert levels[0]["errors"]["u"]["linf"] < 1e-12
    assert "skipped_points" not in levels[0]


def test_ranks_give_the_same_differences(selvage):
    alone, shared = selvage.converge(BUMP, 2), selvage.converge(BUMP, 2, ranks=3)
    assert shared[0]["errors"] == alone[0]["errors"]


def test_grids_must_reach_the_same_time(selvage):
    done = selvage("converge", selvage.path(WAVE), "--set", "time.max_steps=20", status=2)
    assert "max_steps" in done.stderr and "level 2" in done.stderr


def test_converge_prints_a_table_and_keeps_a_plot(selvage):
    case, out = selvage.path(WAVE), selvage.scratch / "a" / "b"
    table = selvage("converge", case, "--levels", 2, "--out", out).stdout
    study = strict_json((out / "convergence.json").read_text())
    assert f"{study['levels'][1]['errors']['u']['l1']:.3e}" in table
    assert (out / "convergence.png").read_bytes().startswith(b"\x89PNG")
    assert "--overwrite" in selvage("converge", case, "--out", out, status=2).stderr


def test_check_predicts_the_run(selvage):
    settings = ["parameters.speed=2", "source={u: -1000*u}", "time.cfl=0.5",
                "time.tolerance=off"]
    facts = selvage.check(WAVE, *settings)
    assert facts["speeds"] == [pytest.approx(2)]
    assert facts["step"] == pytest.approx(0.0125)
    assert facts["stiffness"] == pytest.approx(12.5)
    assert facts["expected_steps"] == pytest.approx(selvage.run(WAVE, *settings)["steps"], abs=1)
    left, right = facts["boundaries"]["left"], facts["boundaries"]["right"]
    assert (left["condition"], left["most_incoming"]) == ("state", 1)
    assert (right["condition"], right["most_incoming"]) == ("outflow", 0)


def test_check_draws_without_destroying(selvage):
    case, out = selvage.path(PLANE), selvage.scratch / "out"
    for _ in range(2):
        assert "out/case-geometry.png" in selvage("check", case).stdout
    first = (out / "case-geometry.png").read_bytes()
    assert "case-geometry-2.png" in selvage("check", case, "--set", "domain.x=[0, 3]").stdout
    assert (out / "case-geometry.png").read_bytes() == first
    (out / "mine.svg").write_text("mine")
    selvage("check", case, "--plot", out / "mine.svg", status=2)
    assert (out / "mine.svg").read_text() == "mine"
