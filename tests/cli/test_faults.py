"""Full disks, kills and failed allocations, at call after call of a run.

FAULT_STRIDE=1 tries every call; by default the calls are sampled.
"""
import itertools
import os
import resource
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from cases import GAUGED_WAVE, PLANE, results_in
from support.command import PROGRAM, Results, mpirun
from support.sanitizers import unsanitized

CASE = GAUGED_WAVE.replace("end: 0.5", "end: 0.2").replace("[csv]", "[csv, vtk]")


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("faults") / "faults.so"
    source = Path(__file__).with_name("faults.c")
    subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", source, "-o", path, "-ldl"],
                   check=True)
    return path


def fault_settings(library, fault, call, mark):
    options = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    return {"LD_PRELOAD": str(library), "ASAN_OPTIONS": options, "FAULT": fault,
            "FAULT_AT": str(call), "FAULT_MARK": str(mark)}


def strikes(selvage, library, fault, stride, words):
    """Runs `words(out)` with a fault at later and later calls, until a run has too few."""
    stride = int(os.environ.get("FAULT_STRIDE", stride))
    for call in itertools.count(1, stride):
        out, mark = selvage.fresh("out"), selvage.fresh("mark")
        done = selvage(*words(out), status=None, threads=1,
                       env={**os.environ, **fault_settings(library, fault, call, mark)})
        if not mark.exists():
            assert done.returncode == 0 and call > 1, done.stderr
            return
        yield done, out


def running(case):
    return lambda out: ["run", case, "--out", out]


def assert_recovers(selvage, case, out, whole):
    """What the broken run left is whole, and leads to the results of an unbroken one."""
    expected = results_in(whole.folder)
    for frame in out.glob("frame-*"):
        assert frame.read_bytes() == expected[frame.name]
    if (out / "summary.json").exists():
        assert all((out / frame["csv"]).exists() for frame in Results(out)["frames"])
    if (out / "checkpoint.h5").exists():
        selvage.resume(out)
    else:
        selvage("run", case, "--out", out, "--overwrite")
    assert results_in(out) == expected
    for key in ("status", "steps", "frames", "totals", "errors", "probes"):
        assert Results(out)[key] == whole[key]


@pytest.mark.parametrize("fault, stride, status, message", [
    ("kill", 7, -signal.SIGKILL, ""),
    ("full", 5, 1, "No space left on device"),
    ("denied", 3, 1, "Permission denied"),
])
def test_a_fault_in_writing_loses_nothing(selvage, library, fault, stride, status, message):
    case = selvage.path(CASE)
    whole = selvage.run(case, formats=None)
    for done, out in strikes(selvage, library, fault, stride, running(case)):
        assert done.returncode == status
        assert message in done.stderr and "HDF5" not in done.stderr
        assert_recovers(selvage, case, out, whole)


def on_two_ranks(selvage, words, second):
    """The words in `second` go to mpirun before the command of rank 1 alone."""
    command = [PROGRAM, *words, "--threads", "1"]
    return subprocess.run([*mpirun(1), *command, ":", "-n", "1", *second, *command], text=True,
                          cwd=selvage.scratch, capture_output=True, timeout=300)


# Rank 1 writes once for a frame and twice for a checkpoint: the fifth is in its second checkpoint.
@pytest.mark.parametrize("fault, call, message", [
    ("kill", 5, ""),
    ("full", 4, "frame-0001.vti: No space left on device"),
    ("lost", 5, "checkpoint.h5: it does not hold what the ranks wrote"),
])
def test_a_fault_on_one_rank_loses_nothing(selvage, library, fault, call, message):
    case, out = selvage.path(CASE.replace("every: 0.1,", "every: 0.14,")), selvage.fresh("out")
    settings = fault_settings(library, fault, call, selvage.fresh("mark"))
    done = on_two_ranks(selvage, ["run", case, "--out", out],
                        ["env", *(f"{name}={value}" for name, value in settings.items())])
    assert done.returncode != 0 and message in done.stderr
    assert (out / "checkpoint.h5").exists()
    assert_recovers(selvage, case, out, selvage.run(case, formats=None))


def assert_survives_or_says_so(done):
    assert done.returncode == 0 or (done.returncode == 1 and "memory" in done.stderr), done.stderr
    assert "Sanitizer" not in done.stderr


def test_failed_allocations_in_a_run(selvage, library):
    case = selvage.path(CASE)
    whole = selvage.run(case, formats=None)
    for done, out in strikes(selvage, library, "memory", 41, running(case)):
        assert_survives_or_says_so(done)
        if done.returncode == 0:
            assert results_in(out) == results_in(whole.folder)
        elif (out / "checkpoint.h5").exists():
            assert selvage.resume(out).frame() == whole.frame()


@pytest.mark.parametrize("name", ["resume", "check", "converge"])
def test_failed_allocations_in_other_commands(selvage, library, name):
    case = selvage.path(CASE.replace("exact:", "define:").replace("{u: 2", "{w: 2")
                        .replace("exact", "{u: w}"))
    first = selvage.run(case, formats=None)
    words = {"resume": lambda out: ["resume", shutil.copytree(first.folder, out), "--set",
                                    "time.end=0.3"],
             "check": lambda out: ["check", case, "--no-plot"],
             "converge": lambda out: ["converge", case, "--levels", 2]}
    for done, _ in strikes(selvage, library, "memory", 97, words[name]):
        assert_survives_or_says_so(done)


def limit(kind, size):
    return lambda: resource.setrlimit(kind, (size, size))


@pytest.mark.parametrize("size, name", [(2000, "frame-0000.csv"), (40000, "checkpoint.h5")])
def test_a_limit_on_file_size(selvage, size, name):
    case, out = selvage.path(PLANE), selvage.fresh("out")
    whole = selvage.run(case)
    done = selvage("run", case, "--out", out, "--set", "output.formats=[csv]", status=1,
                   preexec_fn=limit(resource.RLIMIT_FSIZE, size))
    assert f"{name}: File too large" in done.stderr
    assert results_in(out).items() <= results_in(whole.folder).items()


@unsanitized("AddressSanitizer reserves terabytes")
def test_a_limit_on_memory(selvage):
    done = selvage("run", selvage.path(PLANE), "--set", "grid.spacing=1/8000", status=None,
                   threads=1, preexec_fn=limit(resource.RLIMIT_AS, 1 << 30))
    assert done.returncode in (1, 2) and "memory" in done.stderr
    assert not (selvage.scratch / "out").exists()
