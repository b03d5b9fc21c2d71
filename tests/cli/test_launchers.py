"""Ranks that were given different work or do not share a disk, and launchers without MPI."""
import os
import shutil
import subprocess

import pytest
from cases import GAUGED_WAVE, WAVE, results_in
from support.command import PROGRAM, Results, mpirun

TABLED = GAUGED_WAVE.replace("[csv]", "[csv, vtk]").replace(
    "initial: exact", "initial: {u: start(x)}\ntables: {start: start.csv}")


def on_two_hosts(selvage, first, second=None):
    """Each rank has a working folder of its own, `a` and `b`."""
    def part(folder, words):
        return ["--wdir", selvage.scratch / folder, PROGRAM, *words, "--threads", "1"]
    return subprocess.run([*mpirun(1), *part("a", first), ":", "-n", "1",
                           *part("b", second or first)],
                          text=True, capture_output=True, timeout=300)


@pytest.fixture(autouse=True)
def hosts(selvage):
    for name in "ab":
        (selvage.scratch / name).mkdir()
        (selvage.scratch / name / "case.yaml").write_text(f"# on {name}\n{TABLED}")
        (selvage.scratch / name / "start.csv").write_text("-1,1\n2,4\n")


@pytest.mark.parametrize("words, table, message", [
    (["run", "--set", "parameters.speed=2"], "-1,1\n2,4\n", "{speed: 1}', and rank 1 has"),
    (["run"], "-1,1\n2,5\n", "different tables or surfaces: rank 0 has 'table-start.bin"),
    (["check"], "-1,1\n2,4\n", "different commands: rank 0 has 'run', and rank 1 has 'check'"),
])
def test_ranks_with_different_work_are_refused(selvage, words, table, message):
    (selvage.scratch / "b" / "start.csv").write_text(table)
    done = on_two_hosts(selvage, ["run", "case.yaml"], [*words, "case.yaml"])
    assert done.returncode == 2 and done.stderr.count(message) == 1, done.stderr
    assert not (selvage.scratch / "a" / "out").exists()


def test_ranks_that_do_not_share_the_folder_work_through_the_first(selvage):
    case, out, stale = (selvage.scratch / name for name in ("a/case.yaml", "a/out", "b/out"))
    stale.mkdir()
    (stale / ".selvage-case.resolved.yaml").write_bytes(bytes(1 << 17))
    whole = selvage.run(case, "time.end=0.2", formats=None)

    def assert_same(done):
        assert done.returncode == 0 and done.stderr.count("warning") == 1, done.stderr
        assert "not every rank sees this folder" in Results(out)["warnings"][0]
        assert results_in(out) == results_in(whole.folder)

    words = ["run", "case.yaml", "--out", "out", "--set", "time.end=0.2"]
    assert_same(on_two_hosts(selvage, words))
    for end in ("time.end=0.3", "time.end=0.4"):  # without a checkpoint there, then with an old one
        done = on_two_hosts(selvage, ["resume", "out", "--set", end])
        shutil.copy(whole.folder / "checkpoint.h5", stale)
        selvage.resume(whole.folder, end)
        assert_same(done)


@pytest.mark.parametrize("words", [["--version"], ["--help"], ["run", "--help"], ["plot", "--help"],
                                   ["list"], ["new", "shock-tube", "-"]])
def test_commands_that_solve_nothing_do_not_start_mpi(selvage, words):
    """With these variables and no launcher behind them, joining the others fails."""
    def as_rank(rank):
        return selvage(*words, env={**os.environ, "PMI_SIZE": "2", "PMI_RANK": rank})
    first = as_rank("0")
    assert (first.stdout, first.stderr) == (selvage(*words).stdout, "")
    assert as_rank("1").stdout == ""


def test_slurm_tasks_without_mpi_get_a_warning(selvage):
    def messages(tasks):
        return selvage.run(WAVE, env={**os.environ, "SLURM_NTASKS": "4",
                                      "SLURM_STEP_NUM_TASKS": tasks}).stderr
    assert "Slurm has 3 tasks here, but no MPI joins them" in messages("3")
    assert messages("1") == ""
