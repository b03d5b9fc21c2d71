"""Output fields that take `diff` of the variables."""
import math

import numpy as np
import pytest

from support.checks import arrays
from support.command import set_flags

PLANE = """
model: advection
domain: {x: [0, 1], y: [0, 1]}
grid: {points: 20}
initial: {u: sin(2*pi*x + 1)*cos(2*pi*y + 2)}
boundary: {default: copy}
time: {end: 0}
output: {fields: {u: u, u_x: "diff(u, x)", u_y: "diff(u, y)"}}
"""
WRAPPED = "boundary={default: copy, left: periodic, right: periodic, bottom: periodic, " \
    "top: periodic}"
POST = "domain.solids={post: {circle: {center: [0.07, 0.52], radius: 0.2}}}"
BLOCK = "domain.solids={block: {box: {x: [0.3, 0.6], y: [0.3, 0.7]}}}"
CURL = "diff(v, x) - diff(u, y)"


def run(selvage, *settings, **options):
    return selvage.run(PLANE, *settings, **{"threads": 1, **options})


@pytest.mark.parametrize("settings", [[], ["boundary={default: periodic}"], [WRAPPED, BLOCK]])
def test_fourth_order_up_to_the_boundary(selvage, settings):
    def error(points):
        f = arrays(run(selvage, f"grid.points={points}", *settings))
        a, b = 2 * np.pi * f["x"] + 1, 2 * np.pi * f["y"] + 2
        return max(abs(f["u_x"] - 2 * np.pi * np.cos(a) * np.cos(b)).max(),
                   abs(f["u_y"] + 2 * np.pi * np.sin(a) * np.sin(b)).max())
    assert math.log2(error(40) / error(80)) == pytest.approx(4, abs=0.2)


@pytest.mark.parametrize("points", [1, 2, 3, 4, 5, 6])
def test_a_thin_plate_ends_a_line_and_a_short_line_gives_all_its_points(selvage, points):
    at, degree = points / 20, min(points - 1, 4)
    result = run(selvage, f"domain.solids={{plate: {{box: {{x: [{at}, {at + 0.001}]}}}}}}",
                 f"initial.u=if(x < {at}, (1 + x)^{degree}, 9 - x^4) + y^4")
    f = arrays(result)
    assert len(f["x"]) == 400
    slope = np.where(f["x"] < at, degree * (1 + f["x"]) ** (degree - 1), -4 * f["x"] ** 3)
    assert abs(f["u_x"] - slope).max() < 1e-11 and abs(f["u_y"] - 4 * f["y"] ** 3).max() < 1e-11
    assert result["fields"]["u_x"] == {"min": f["u_x"].min(), "max": f["u_x"].max()}


def test_the_same_bits_on_any_partition(selvage):
    settings = [WRAPPED, POST, "time.end=0.05", "scheme.order=3"]
    alone = run(selvage, *settings)
    for options in ({"threads": 2}, {"ranks": 4}):
        shared = run(selvage, *settings, **options)
        assert shared.frame() == alone.frame() and shared["fields"] == alone["fields"]


def test_a_free_vortex_has_no_vorticity(selvage):
    levels = [selvage.run("supersonic-vortex", "time.end=0", f"grid.spacing=1/{n}",
                          f"output.fields={{curl: '{CURL}', shear: 'diff(u, y)'}}", threads=1)
              for n in (30, 60)]
    coarse, fine = (np.median(abs(arrays(level)["curl"])) for level in levels)
    assert math.log2(coarse / fine) == pytest.approx(4, abs=0.3)
    f = arrays(levels[1])
    exact = 2.25 * (f["x"] ** 2 - f["y"] ** 2) / (f["x"] ** 2 + f["y"] ** 2) ** 2
    assert np.median(abs(f["shear"] - exact)) < 1e-4


def test_a_line_ends_at_a_shore_and_dry_ground_has_no_vorticity(selvage):
    result = selvage.run("bowl", "grid.points=40", "time.end=0", "initial={h: true_h, u: -y, v: x}",
                         f"output.fields={{h: h, curl: '{CURL}', tilt: 'diff(level, x)'}}",
                         threads=1)
    f = arrays(result)
    wet = f["h"] > 1e-8
    assert (f["curl"][~wet] == 0).all() and np.allclose(f["tilt"][~wet], 0.2 * f["x"][~wet])
    assert abs(f["curl"][wet] - 2).max() < 1e-9 and abs(f["tilt"][wet] - 0.1).max() < 1e-12


def test_converge_compares_gradients(selvage):
    levels = selvage.converge(PLANE, 3, "boundary={default: periodic}", threads=1)
    assert levels[1]["orders"]["u_x"]["linf"] == pytest.approx(4, abs=0.2)


def test_pictures_show_stored_gradients_and_refuse_others(selvage):
    folder = run(selvage, "initial.u=1e3 + sin(7*x) + y/3", formats="[csv, svg]").folder
    assert "u_x" in (folder / "report.html").read_text()
    for field, is_constant in (("u_x", False), ("diff(u, y)", True)):
        selvage("plot", folder, "--field", field, "--out", "picture.svg")
        assert ("constant: 0.333" in (selvage.scratch / "picture.svg").read_text()) == is_constant
    message = selvage("plot", folder, "--field", "diff(u^2, x)", status=2).stderr
    assert "'diff(u^2, x)' takes 'diff' of the variables" in message


def test_a_table_may_be_read_at_a_gradient(selvage):
    table = selvage.scratch / "gain.csv"
    table.write_text("".join(f"{k},{3 * k}\n" for k in range(5)))
    settings = [f"tables={{gain: {table}}}", "output.fields={g: 'gain(diff(u, x))'}"]
    f = arrays(run(selvage, "initial.u=x^2", *settings))
    assert abs(f["g"] - 6 * f["x"]).max() < 1e-12
    done = selvage("run", selvage.path(PLANE), *set_flags(["initial.u=5*x^2", *settings]),
                   status=2, threads=1)
    assert "the table 'gain'" in done.stderr and "x = 0.525" in done.stderr
