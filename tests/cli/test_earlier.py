"""Starting from the last state of an earlier run."""
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from cases import BLAST, BLOW_UP, WAVE, everything_in, results_in

STILL = "time.max_steps=0"

# The model of the tests of pictures, whose kernels they share.
FIELDS = """
model:
  equations: {a: {flux_x: 0*a}, b: {flux_x: 0*b}, c: {flux_x: c, flux_y: c}}
domain: {x: [0, 1], y: [0, 1]}
grid: {spacing: 1/20}
initial: {a: x + 2*y, b: sin(2*pi*x + 1)*cos(2*pi*y + 2), c: "if(x + y/3 < 0.6, 1, 0)"}
boundary: {default: copy}
time: {end: 1, max_steps: 0}
"""

LAKE = """
model:
  equations:
    h: {flux_x: q, balanced: level}
    q: {product_x: {level: h}}
  define: {level: h + bed}
  dry: {h: 1e-8}
parameters: {bumps: 0.1}
define: {bed: "x^2 + y^2 + bumps*sin(9*x)*cos(7*y)"}
domain: {x: [-1, 1], y: [-1, 1]}
grid: {spacing: 1/10}
initial: {h: "max(0.5 - bed, 0)", q: "0.3*max(0.5 - bed, 0)"}
boundary: {default: periodic}
time: {end: 1, max_steps: 0}
scheme: {order: 3}
output: {fields: [h, q, bed]}
"""


def arrays(run, index=0):
    return {name: np.array(values) for name, values in run.frame(index).items()}


def carried(selvage, case, earlier, *settings, **options):
    """The first frame of a run that starts from another."""
    return arrays(selvage.run(case, f"initial={earlier.folder}", STILL, *settings, **options))


def stored(run):
    with h5py.File(run.folder / "checkpoint.h5") as file:
        return file["variables"][:].tobytes()


def smooth(frame):
    return np.sin(2 * np.pi * frame["x"] + 1) * np.cos(2 * np.pi * frame["y"] + 2)


def test_the_same_grid_gets_the_same_bits_at_time_0(selvage):
    earlier = selvage.run(BLAST, "time.end=1e-4")
    run = selvage.run(BLAST, f"initial={earlier.folder}", STILL)
    assert stored(run) == stored(earlier)
    assert run["frames"][0]["time"] == 0 and not run["warnings"]


@pytest.mark.parametrize("boundary, order", [("periodic", 5.7), ("copy", 4.7)])
def test_smooth_fields_come_at_high_order(selvage, boundary, order):
    errors = []
    for points in 20, 40:
        sides = f"boundary.default={boundary}"
        earlier = selvage.run(FIELDS, sides, f"grid.spacing=1/{points}")
        frame = carried(selvage, FIELDS, earlier, sides, f"grid.spacing=1/{3 * points}")
        errors.append(np.abs(frame["b"] - smooth(frame)).max())
        assert frame["c"].min() == 0 and frame["c"].max() == 1
    assert np.log2(errors[0] / errors[1]) > order


def test_the_grid_may_be_coarser_smaller_or_past_a_periodic_side(selvage):
    earlier = selvage.run(FIELDS, "boundary.default=periodic", "grid.spacing=1/40")
    for settings in (["grid.spacing=1/12"], ["domain={x: [0.31, 0.56], y: [0.5, 1]}"],
                     ["domain={x: [-1.3, 0.7], y: [7.9, 8.4]}"]):
        frame = carried(selvage, FIELDS, earlier, *settings)
        assert np.abs(frame["b"] - smooth(frame)).max() < 2e-7


def test_variables_are_matched_by_name(selvage):
    earlier = selvage.run(FIELDS)
    with h5py.File(earlier.folder / "checkpoint.h5", "r+") as file:
        text = file["case"][0]
        old, new = b"a: {flux_x: 0*a}, b: {flux_x: 0*b}", b"b: {flux_x: 0*b}, a: {flux_x: 0*a}"
        assert old in text
        file["case"][0] = text.replace(old, new)
    frame, before = carried(selvage, FIELDS, earlier), arrays(earlier)
    assert (frame["a"] == before["b"]).all() and (frame["b"] == before["a"]).all()


def test_nothing_is_read_in_a_solid_or_across_a_thin_one(selvage):
    solids = ("domain.solids={plate: {box: {x: [%s]}}, "
              "post: {circle: {center: [0.2, 0.5], radius: %s}}}")
    sides = "initial={a: 'if(x < 0.505, 1, 2)', b: x + 2*y, c: 0}"
    earlier = selvage.run(FIELDS, solids % ("0.5, 0.51", 0.12), sides)
    for shapes in ("0.5, 0.51", 0.12), ("0.504, 0.506", 0.1):
        frame = carried(selvage, FIELDS, earlier, solids % shapes, "grid.spacing=1/110")
        assert (frame["a"] == np.where(frame["x"] < 0.505, 1, 2)).all()
        assert np.abs(frame["b"] - frame["x"] - 2 * frame["y"]).max() < 2 / 20 * 5 ** 0.5
    message = selvage.refusal(FIELDS, f"initial={earlier.folder}", "grid.spacing=1/45")
    assert "no fluid point near x = 0.188889, y = 0.477778" in message


def test_a_blast_stays_admissible_and_is_the_same_on_any_ranks(selvage):
    earlier = selvage.run(BLAST, "time.end=0.004")
    fine = f"initial={earlier.folder}", "grid.spacing=1/90", "time.max_steps=1"
    run = selvage.run(BLAST, *fine, threads=2)
    frame, before = arrays(run), arrays(earlier, -1)
    assert frame["p"].min() > 0
    assert frame["rho"].max() <= before["rho"].max() and frame["E"].min() >= before["E"].min()
    assert stored(selvage.run(BLAST, *fine, ranks=3)) == stored(run)


def test_a_lake_stays_at_rest_on_a_finer_grid_and_on_other_ground(selvage):
    earlier = selvage.run(LAKE)
    for settings in ["grid.spacing=1/47"], ["parameters.bumps=0.12"]:
        frame = carried(selvage, LAKE, earlier, *settings)
        moved = "grid" not in settings[0]
        was_wet = arrays(earlier)["h"] > 0 if moved else True
        assert np.abs(was_wet * (frame["h"] - np.maximum(0.5 - frame["bed"], 0))).max() < 1e-15
        assert (frame["h"] == 0).any() and (np.abs(frame["q"]) <= 0.6000001 * frame["h"]).all()


def test_a_run_draws_land_whatever_fields_it_writes(selvage):
    run = selvage.run(LAKE, "output.fields=[q]", formats="[csv, svg]")
    assert list(run.frame()) == ["x", "y", "q"]
    assert "land: h ≤" in (run.folder / "frame-0000.svg").read_text(encoding="utf-8")


def test_a_flood_does_not_run_ahead_over_dry_ground(selvage):
    earlier = selvage.run(LAKE, "initial={h: 'if(abs(x) < 0.3, 3 - bed, 0)', q: 0}")
    frame = carried(selvage, LAKE, earlier, "grid.spacing=1/40")
    assert frame["h"].min() == 0 and (frame["h"][np.abs(frame["x"]) > 0.35] == 0).all()
    assert frame["h"].sum() / 40 ** 2 == pytest.approx(earlier["totals"]["h"]["initial"], rel=0.01)


def test_the_folder_resumes_and_draws_without_the_earlier_one(selvage):
    earlier = selvage.run(WAVE)
    settings = f"initial={earlier.folder}", "grid.spacing=1/50", "output.every=0.25"
    whole, part = selvage.run(WAVE, *settings), selvage.run(WAVE, *settings, "time.end=0.25")
    again = selvage.run(whole.folder / "case.resolved.yaml")
    assert results_in(again.folder) == results_in(whole.folder)
    shutil.rmtree(earlier.folder)
    resumed = selvage.resume(part.folder, "time.end=0.5")
    assert results_in(resumed.folder) == results_in(whole.folder) and not resumed["warnings"]
    selvage("plot", part.folder)


def test_format_1_serves_check_and_converge(selvage):
    start = f"initial={Path(__file__).parent / 'format-1'}"
    assert selvage.check(WAVE, start)["speeds"] == [1]
    levels = selvage.converge(WAVE, 2, start, "time.end=0.01")
    # The stored wave has moved by 0.2, so it differs from that of time 0 by 2 sin(0.2 pi).
    for level in levels:
        assert level["errors"]["u"]["linf"] == pytest.approx(2 * np.sin(0.2 * np.pi), abs=0.05)


def test_a_path_starts_beside_the_case_or_for_a_setting_in_the_working_folder(selvage):
    case = selvage.path(WAVE.replace("initial: exact", "initial: coarse"))
    selvage.run(WAVE, out=selvage.scratch / "coarse")
    assert "case.yaml:9:10: there is no folder" in selvage.refusal(case)
    selvage.run(case, "initial=coarse")
    shutil.move(selvage.scratch / "coarse", case.parent)
    selvage.run(case)
    assert "starts in the working folder" in selvage.refusal(case, "initial=coarse")


def test_the_earlier_folder_is_never_overwritten(selvage):
    earlier = selvage.run(WAVE)
    before = everything_in(earlier.folder)
    (selvage.scratch / "link").symlink_to(earlier.folder)
    done = selvage("run", selvage.path(WAVE), "--set", f"initial={earlier.folder}", "--out", "link",
                   "--overwrite", status=2)
    assert "cannot replace the results there" in done.stderr
    assert everything_in(earlier.folder) == before


def test_a_run_that_stopped_short_gets_a_warning(selvage):
    for case, settings, status, words in ((BLOW_UP, [], 1, "failed;"),
                                          (WAVE, ["time.max_steps=3"], 0, "time.max_steps;")):
        earlier = selvage.run(case, *settings, status=status)
        assert words in selvage.run(WAVE, f"initial={earlier.folder}", STILL)["warnings"][0]


def test_what_does_not_fit_is_refused(selvage):
    line, plane = selvage.run(WAVE).folder, selvage.run(FIELDS).folder
    bare = selvage.run(WAVE, formats="[]").folder
    for case, folder, settings, words in (
            (WAVE, plane, [], "is in 2D, and this case is in 1D"),
            (BLAST, plane, [], "has the variables a, b, c, and this case has rho,"),
            (WAVE, line, ["domain.x=[0, 2]"], "x = 1.025 lies outside the domain"),
            (WAVE, bare, [], "has no checkpoint to start from"),
            (WAVE, selvage.scratch, [], "is not the output folder of a run"),
            (WAVE, "exakt", [], "'exact', or the output folder of an earlier run"),
            (FIELDS, plane, ["domain.solids={post: {circle: {center: [0.5, 0.5], radius: 0.2}}}",
                             "boundary.post=outflow"], "give the state outside instead")):
        assert words in selvage.refusal(case, f"initial={folder}", *settings)
    (line / "checkpoint.h5").write_bytes((line / "checkpoint.h5").read_bytes()[:3000])
    assert "damaged" in selvage.refusal(WAVE, f"initial={line}")


def test_outflow_that_held_a_balance_is_refused(selvage):
    earlier = selvage.run(WAVE)
    with h5py.File(earlier.folder / "checkpoint.h5", "r+") as file:
        text = file["case"][0].replace(b"speed*u}", b"u, source: u}")
        text = text.replace(b"2 + sin(2*pi*(x - speed*t))", b"exp(x)")
        file["case"][0] = text
    assert "balances the source" in selvage.refusal(WAVE, f"initial={earlier.folder}")
