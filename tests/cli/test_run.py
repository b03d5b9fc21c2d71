"""What `selvage run` reports, against values worked out from its frames."""
import math
import os
import pty
import re
import select
import signal
import subprocess

import pytest
from cases import BLAST, BLOW_UP, GAUGED_WAVE, PLANE, WAVE, results_in, untimed
from support.command import Results, strict_json


def times(results):
    return [frame["time"] for frame in results["frames"]]


def test_summary_follows_from_the_frames(selvage):
    results = selvage.run(WAVE, "errors.where=x > 0.25", "time.end=0.4")
    first, last = results.frame(0), results.frame()
    assert results["status"] == "finished"
    assert (results["time"], results["points"]) == (0.4, 20)
    assert last["x"] == [(i + 0.5) * 0.05 for i in range(20)]
    assert results["fields"]["u"] == {"min": min(last["u"]), "max": max(last["u"])}
    initial, final = math.fsum(first["u"]) * 0.05, math.fsum(last["u"]) * 0.05
    assert results["totals"]["u"] == {
        "initial": initial, "final": final, "drift": (final - initial) / max(initial, final)}
    errors = [abs(u - 2 - math.sin(2 * math.pi * (x - 0.4)))
              for x, u in zip(last["x"], last["u"]) if x > 0.25]
    assert results["errors"]["u"] == pytest.approx({
        "l1": sum(errors) / 15, "l2": math.sqrt(sum(e * e for e in errors) / 15),
        "linf": max(errors)}, rel=1e-9)


def test_json_is_the_summary_and_nothing_else(selvage):
    done = selvage("run", selvage.path(WAVE), "--out", "out", "--json")
    assert strict_json(done.stdout) == Results(selvage.scratch / "out")


def test_closing_summary_is_readable(selvage):
    text = selvage("run", selvage.path(GAUGED_WAVE)).stdout
    for words in ("A wave", "20 points", "t = 0.5", "change", "linf", "gauge", "out/case"):
        assert words in text
    assert selvage("run", selvage.path(WAVE), "--quiet", "--out", "quiet").stdout == ""


@pytest.mark.parametrize("settings, expected", [
    ([], [0, 0.5]),
    (["output.every=0.1"], [0, 0.1, 0.2, 0.3, 0.4, 0.5]),
    (["output.every=0.1", "time.end=0.3"], [0, 0.1, 0.2, 0.3]),
    (["output.every=0.2"], [0, 0.2, 0.4, 0.5]),
    (["output.every=1/3", "time.end=1"], [0, 1 / 3, 2 / 3, 1]),
    (["output.every=7"], [0, 0.5]),
    (["output.times=[0.3, 0, 0.001, 0.3, 0.5, 9]"], [0, 0.001, 0.3, 0.5]),
    (["time.max_steps=0"], [0]),
])
def test_frames_land_on_their_times(selvage, settings, expected):
    assert times(selvage.run(WAVE, *settings)) == expected


def test_max_steps_ends_normally_with_a_frame(selvage):
    results = selvage.run(WAVE, "time.max_steps=3")
    assert (results["status"], results["steps"]) == ("finished", 3)
    assert times(results) == [0, results["time"]]


def test_many_frames_are_all_listed(selvage):
    results = selvage.run(WAVE, "output.every=0.001", formats="[vtk]")
    assert len(results["frames"]) == 501
    assert (results.folder / "frames.pvd").read_text().count("<DataSet") == 501


def test_checkpoints_and_probes_do_not_change_the_steps(selvage):
    assert selvage.run(GAUGED_WAVE).frame() == selvage.run(WAVE, "output.every=0.1").frame()


def test_default_formats(selvage):
    line, plane = selvage.run(WAVE, formats=None), selvage.run(PLANE, formats=None)
    assert {"csv", "png"} <= line["frames"][0].keys() and "vtk" not in line["frames"][0]
    assert {"vtk", "png"} <= plane["frames"][0].keys() and "csv" not in plane["frames"][0]
    assert (plane.folder / plane["frames"][-1]["png"]).read_bytes().startswith(b"\x89PNG")
    assert (plane.folder / "report.html").exists()
    bare = selvage.run(WAVE, formats="[]")
    assert set(results_in(bare.folder)) == {"case.resolved.yaml"}
    assert not (bare.folder / "checkpoint.h5").exists()


def test_the_resolved_case_repeats_the_run(selvage):
    first = selvage.run(WAVE, "parameters.speed=0.7")
    assert selvage.run(first.folder / "case.resolved.yaml").frame() == first.frame()


def test_probes_follow_the_exact_solution(selvage):
    results = selvage.run(GAUGED_WAVE, "scheme.order=5", "grid.spacing=1/80")
    for name, x in (("gauge", 0.33), ("exit", 1)):
        series = results.probe(name)
        assert len(series["t"]) == results["steps"] + 1
        assert series["u"] == pytest.approx(
            [2 + math.sin(2 * math.pi * (x - t)) for t in series["t"]], abs=1e-4)
        assert results["probes"][name]["u"] == series["u"][-1]


def test_surface_values_and_their_integral(selvage):
    results = selvage.run(PLANE, "probes={skin: {on: block, fields: [u]}}")
    along = results.surface("skin")
    assert sum(along["weight"]) == pytest.approx(1.5)
    assert along["u"] == pytest.approx([98.8 + x + 10 * y for x, y in zip(along["x"], along["y"])])
    assert results["probes"]["skin"]["u"] == pytest.approx(1.5 * (98.8 + 1.75 - 6.25))


def test_a_failed_run_keeps_its_last_good_state(selvage):
    results = selvage.run(BLOW_UP, status=1)
    assert results["status"] == "failed"
    assert "t = " in results["message"] and results["message"] in results.stderr
    assert 0.5 < results["time"] < 1.2
    assert times(results) == [0, results["time"]]
    assert results["checkpoint"] == results["time"]
    assert all(map(math.isfinite, results.frame()["u"]))


def test_numbers_that_are_not_finite_leave_valid_json(selvage):
    results = selvage.run(WAVE, "define={root: sqrt(u - 2)}", "output.fields=[u, root]")
    assert results["fields"]["root"] == {"min": None, "max": None}
    assert any(map(math.isnan, results.frame()["root"]))


@pytest.mark.parametrize("ranks, threads", [(None, 2), (2, 1), (3, 1)])
def test_every_file_is_the_same_on_any_ranks_and_threads(selvage, ranks, threads):
    alone = selvage.run(BLAST, formats="[csv, vtk, png]", threads=1)
    shared = selvage.run(BLAST, formats="[csv, vtk, png]", ranks=ranks, threads=threads)
    assert shared["ranks"] == (ranks or 1)
    assert untimed(shared) == untimed(alone)
    assert results_in(shared.folder) == results_in(alone.folder)


def test_progress_redraws_one_line_on_a_terminal(selvage):
    ours, theirs = pty.openpty()
    words = selvage.words("run", selvage.path(WAVE), "--set", "time.end=1e9", "--out", "out")
    with subprocess.Popen(words, cwd=selvage.scratch, stderr=theirs,
                          env={**os.environ, "TERM": "xterm"}) as process:
        shown = b""
        try:
            while shown.count(b"left") < 2 and select.select([ours], [], [], 120)[0]:
                shown += os.read(ours, 4096)
        finally:
            process.send_signal(signal.SIGINT)
    os.close(ours)
    os.close(theirs)
    assert process.returncode == 1
    assert re.search(rb"\r +0%  t = \S+ of 1e\+09  step \d+  \S+ steps/s  .* left", shown)
    assert b"\n" not in shown
