"""A resumed run is the run that never stopped."""
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import pytest
from cases import BLAST, BLOW_UP, GAUGED_WAVE, WAVE, everything_in, results_in, untimed
from support.command import Results

RELEASED = Path(__file__).parent / "format-1"


def same_results(a, b):
    files = [results_in(results.folder) for results in (a, b)]
    for each in files:
        del each["case.resolved.yaml"]
    assert files[0] == files[1]
    assert untimed(a) == untimed(b)


@pytest.mark.parametrize("before, after", [(None, None), (None, 3), (2, None), (3, 2)])
def test_extending_on_any_ranks(selvage, before, after):
    whole = selvage.run(BLAST, formats=None)
    assert whole["marked_share"] > 0
    case = selvage.path(BLAST)
    part = selvage.run(case, "time.end=0.01", formats=None, ranks=before)
    case.unlink()
    moved = part.folder.rename(selvage.fresh("moved"))
    resumed = selvage.resume(moved, "time.end=0.03", ranks=after)
    assert resumed["resumed_from"] == 0.01
    same_results(resumed, whole)


def endless(selvage, out, **options):
    """Starts a run that only a signal ends, and waits for its first checkpoint."""
    words = selvage.words("run", selvage.path(GAUGED_WAVE), "--out", out, "--quiet", "--set",
                          "time.end=5e4", "--set", "output.every=1", **options)
    process = subprocess.Popen(words, stderr=subprocess.PIPE, text=True)
    while not (out / "checkpoint.h5").exists():
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.01)
    return process


@pytest.mark.parametrize("stop, ranks", [
    (signal.SIGKILL, None), (signal.SIGTERM, None), (signal.SIGINT, None), (signal.SIGHUP, None),
    (signal.SIGUSR1, 2)])
def test_after_a_signal(selvage, stop, ranks):
    out = selvage.fresh("out")
    process = endless(selvage, out, ranks=ranks)
    process.send_signal(stop)
    message = process.communicate()[1]
    with h5py.File(out / "checkpoint.h5") as file:
        reached = file.attrs["time"]
    if stop != signal.SIGKILL:
        assert process.returncode == 1
        assert message.count("selvage resume") == 1
        assert (Results(out)["status"], Results(out)["time"]) == ("interrupted", reached)
    end = f"time.end={int(reached) + 2}"
    resumed = selvage.resume(out, end)
    assert resumed["resumed_from"] == reached
    same_results(resumed, selvage.run(GAUGED_WAVE, end, "output.every=1"))


def test_a_folder_in_use_is_left_alone(selvage):
    out = selvage.fresh("out")
    process = endless(selvage, out)
    try:
        for words in (["resume", out], ["run", selvage.path(WAVE), "--out", out, "--overwrite"]):
            assert "another run is using" in selvage(*words, status=1).stderr
    finally:
        process.terminate()
        process.communicate()
    assert Results(out)["status"] == "interrupted"


def test_resuming_a_finished_run_changes_nothing(selvage):
    first = selvage.run(GAUGED_WAVE)
    before = results_in(first.folder)
    again = selvage.resume(first.folder)
    assert "time.end" in again.stderr
    assert results_in(again.folder) == before
    assert {**untimed(again), "boundaries": None} == {**untimed(first), "boundaries": None}


def test_a_failed_run_fails_again_without_another_frame(selvage):
    first = selvage.run(BLOW_UP, status=1)
    assert selvage.resume(first.folder, status=1)["frames"] == first["frames"]


def test_the_schedule_can_change(selvage):
    first = selvage.run(GAUGED_WAVE, "time.end=0.2")
    resumed = selvage.resume(first.folder, "time.end=1", "output.every=0.5")
    assert [frame["time"] for frame in resumed["frames"]] == [0, 0.1, 0.2, 0.5, 1]


def test_warnings_are_kept_once(selvage):
    first = selvage.run(WAVE.replace("{speed: 1}", "{speed: 1, spare: 2}"))
    resumed = selvage.resume(first.folder, "time.end=1")
    assert sum("spare" in warning for warning in resumed["warnings"]) == 1


@pytest.mark.parametrize("setting, expected", [
    ("grid.spacing=1/40", "cannot change 'grid.spacing'"),
    ("parameters.speed=2", "cannot change"),
    ("output={formats: []}", "cannot change"),
    ("time.ned=2", "did you mean 'time.end'?"),
    ("time.end=0.25", "already at t = 0.5"),
    ("time.end=soon", "soon"),
])
def test_refused_settings_leave_the_folder_as_it_was(selvage, setting, expected):
    folder = selvage.run(GAUGED_WAVE).folder
    before = everything_in(folder)
    assert expected in selvage("resume", folder, "--set", setting, status=2).stderr
    assert everything_in(folder) == before


def test_without_a_checkpoint(selvage):
    folder = selvage.run(WAVE, formats="[]").folder
    assert "no checkpoint" in selvage("resume", folder, status=2).stderr
    assert "No such file" in selvage("resume", "nowhere", status=2).stderr
    assert "name the output folder" in selvage("resume", folder / "summary.json", status=2).stderr
    (selvage.scratch / "empty").mkdir()
    assert "no checkpoint" in selvage("resume", "empty", status=2).stderr
    assert not (selvage.scratch / "nowhere").exists()
    assert not everything_in(selvage.scratch / "empty")


def test_the_checkpoint_alone_is_enough(selvage):
    first, alone = selvage.run(GAUGED_WAVE), selvage.fresh("alone")
    alone.mkdir()
    shutil.copy(first.folder / "checkpoint.h5", alone)
    resumed = selvage.resume(alone, "time.end=1")
    assert resumed.frame() == selvage.run(GAUGED_WAVE, "time.end=1").frame()
    assert "probe-gauge.csv was removed" in resumed.stderr
    assert resumed.probe("gauge")["t"][0] > 0.5


def test_a_newer_format_is_named(selvage):
    folder = selvage.run(WAVE).folder
    with h5py.File(folder / "checkpoint.h5", "r+") as file:
        file.attrs["format"] = 4
    assert "needs a newer selvage" in selvage("resume", folder, status=2).stderr


def test_damage_is_refused_or_harmless(selvage, monkeypatch):
    leaks = selvage.scratch / "leaks.txt"
    leaks.write_text("leak:libhdf5\n")  # it loses the memory of a header that fails its checksum
    monkeypatch.setenv("LSAN_OPTIONS", f"suppressions={leaks}:print_suppressions=0")
    first = selvage.run(GAUGED_WAVE)
    expected = selvage.run(GAUGED_WAVE, "time.end=0.6").frame()
    whole = (first.folder / "checkpoint.h5").read_bytes()
    cut = [whole[:size] for size in (0, 20, len(whole) // 2, len(whole) * 3 // 4)]
    flipped = [whole[:at] + bytes([whole[at] ^ 0x10]) + whole[at + 1:]
               for at in range(0, len(whole), len(whole) // 40)]
    refusals = 0
    for damaged in cut + flipped:
        folder = shutil.copytree(first.folder, selvage.fresh("copy"))
        (folder / "checkpoint.h5").write_bytes(damaged)
        before = everything_in(folder)
        done = selvage("resume", folder, "--set", "time.end=0.6", status=None)
        if done.returncode == 0 and damaged not in cut:
            assert Results(folder).frame() == expected
            continue
        refusals += 1
        assert done.returncode == 2
        assert "damaged" in done.stderr and done.stderr.count("\n") == 1
        assert everything_in(folder) == before
    assert refusals > len(cut)


@pytest.mark.parametrize("name, ranks", [("kinds", None), ("variables", 3)])
def test_a_changed_state_needs_its_checksum_removed(selvage, name, ranks):
    folder = selvage.run(WAVE).folder
    with h5py.File(folder / "checkpoint.h5", "r+") as file:
        file[name][0, 0, -1] = 3
    assert "damaged" in selvage("resume", folder, status=2, ranks=ranks).stderr
    assert "damaged" in selvage.refusal(WAVE, f"initial={folder}")
    with h5py.File(folder / "checkpoint.h5", "r+") as file:
        del file.attrs[f"{name}_crc32"]
    assert (selvage.resume(folder)["fields"]["u"]["max"] == 3) == (name == "variables")


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_folder_of_the_first_format_still_opens(selvage, ranks):
    folder = shutil.copytree(RELEASED, selvage.fresh("old"))
    old = Results(folder)
    resumed = selvage.resume(folder, "time.end=0.3", ranks=ranks)
    assert resumed["resumed_from"] == 0.2
    assert resumed["scheme"] == old["scheme"] == selvage.resume(folder, "time.end=0.3")["scheme"]
    assert resumed["frames"][:3] == old["frames"]
    assert resumed["totals"]["u"]["initial"] == old["totals"]["u"]["initial"]
    assert resumed["errors"]["u"]["linf"] < 2 * old["errors"]["u"]["linf"]
    assert len(resumed.probe("gauge")["t"]) == resumed["steps"] + 1
