"""Runs that read tables. They share one model, so its kernels compile once."""
import math
import shutil

import pytest

CASE = """
model: {equations: {u: {flux: speed(x)*u, source: -decay(u)}}}
tables:
  speed: speed.txt
  decay: {file: decay.csv, columns: [u, rate], interpolation: cubic}
  inflow: inflow.csv
domain: {x: [0, 1]}
grid: {points: 40}
initial: {u: 0}
boundary: {left: [u = inflow(t)], right: outflow}
time: {end: 1}
output: {every: 0.5}
"""
FILES = {"speed.txt": "".join(f"{k / 1000} {1 + k / 2000}\n" for k in range(1001)),
         "decay.csv": "note,rate,u\n" + "".join(f"ok,{k / 8},{k / 4}\n" for k in range(-2, 9)),
         "inflow.csv": "t (s);u\n0;0\n0,5;1\n5;1\n"}


def written(selvage, **changes):
    case = selvage.path(CASE)
    for name, text in FILES.items():
        (case.parent / name).write_text(changes.get(name.split(".")[0], text))
    return case


def test_steady_state(selvage):
    """(a u)' = -u/2 with a = 1 + x/2 gives u = 1/a^2. The table of a ends with the domain, and
    is continued to the ghost points, so the error is below that of third order."""
    frame = selvage.run(written(selvage), "time.end=4", "output.every=4").frame()
    assert max(abs(u - (1 + x / 2)**-2) for x, u in zip(frame["x"], frame["u"])) < 40**-3


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_folder_resumes_alone(selvage, ranks):
    case = written(selvage)
    whole, half = selvage.run(case), selvage.run(case, "time.end=0.5")
    shutil.rmtree(case.parent)
    moved = half.folder.rename(selvage.fresh("moved"))
    assert selvage.resume(moved, "time.end=1", ranks=ranks).frame() == whole.frame()
    if ranks:
        return
    assert selvage.run(moved / "case.resolved.yaml").frame() == whole.frame()
    refusal = selvage("resume", moved, "--set", "time.end=10", status=2).stderr
    assert "at t = 10, inflow(10) lies outside the table 'inflow'" in refusal
    (moved / "table-decay.bin").unlink()
    assert "table-decay.bin" in selvage("resume", moved, status=2).stderr


def test_a_short_pulse_comes_in(selvage):
    """The pulse lasts a fifth of a usual step. It brings in 0.001, which then decays."""
    case = written(selvage, inflow="0,0\n0.3,0\n0.301,1\n0.302,0\n5,0\n")
    frame = selvage.run(case, "time.end=0.5").frame()
    assert sum(frame["u"]) / 40 == pytest.approx(0.001 * math.exp(-0.1), rel=0.05)


@pytest.mark.parametrize("settings, inflow, words", [
    ([], "0,0\n1,5\n", "the table 'decay', whose samples run from -0.5 to 2"),
    (["output.fields={q: decay(4*u)}"], FILES["inflow.csv"], "lies outside the table 'decay'"),
    (["probes.p={at: [0.1], fields: {q: decay(4*u)}}"], FILES["inflow.csv"], "the table 'decay'")])
def test_leaving_a_table_ends_the_run(selvage, settings, inflow, words):
    flags = [word for setting in settings for word in ("--set", setting)]
    done = selvage("run", written(selvage, inflow=inflow), "--out", selvage.fresh("out"),
                   "--set", "output.formats=[]", *flags, status=1)
    assert words in done.stderr and "at t = " in done.stderr
