"""A run destroys nothing unasked, and touches no file that it did not write."""
import os

import pytest
from cases import GAUGED_WAVE, WAVE, everything_in


def test_earlier_results_are_kept(selvage):
    folder = selvage.run(WAVE).folder
    before = everything_in(folder)
    assert "--overwrite" in selvage("run", selvage.path(WAVE), "--out", folder, status=2).stderr
    assert everything_in(folder) == before


def test_the_default_folder_is_numbered(selvage):
    case = selvage.path(GAUGED_WAVE)
    selvage("run", case)
    before = everything_in(selvage.scratch / "out/case")
    assert "out/case-2" in selvage("run", case, "--quiet").stderr
    assert everything_in(selvage.scratch / "out/case") == before
    selvage("run", case, "--overwrite")
    assert sorted(os.listdir(selvage.scratch / "out")) == ["case", "case-2"]


def test_overwriting_removes_only_what_runs_wrote(selvage):
    folder = selvage.run(GAUGED_WAVE).folder
    mine = {"notes.txt": b"a", "frame-0001.png": b"b", "frame-best.csv": b"c", ".selvage-x": b"d"}
    for name, content in mine.items():
        (folder / name).write_bytes(content)
    selvage("run", selvage.path(WAVE), "--out", folder, "--overwrite", "--set", "output.formats=[]")
    left = everything_in(folder)
    assert set(left) - set(mine) == {"summary.json", "case.resolved.yaml", "selvage.manifest"}
    assert mine.items() <= left.items()


@pytest.mark.parametrize("flags", [[], ["--overwrite"]])
@pytest.mark.parametrize("name", ["summary.json", "frame-0004.csv", "probe-gauge.csv",
                                  "surface-exit-0002.csv", "checkpoint.h5", "selvage.manifest"])
def test_a_foreign_file_in_the_way_is_an_error(selvage, name, flags):
    folder = selvage.fresh("out")
    folder.mkdir()
    (folder / name).write_bytes(b"mine")
    done = selvage("run", selvage.path(GAUGED_WAVE), "--out", folder, *flags, status=2)
    assert name in done.stderr
    assert everything_in(folder) == {name: b"mine"}


def test_a_manifest_reaches_nothing_outside_its_folder(selvage):
    folder = selvage.run(GAUGED_WAVE).folder
    outside = selvage.scratch / "outside.txt"
    outside.write_text("mine")
    with open(folder / "selvage.manifest", "a") as manifest:
        manifest.write(f"../outside.txt\n{outside}\n..\n.\nselvage.manifest\n")
    (folder / "probe-gauge.csv").unlink()
    (folder / "probe-gauge.csv").symlink_to(outside)
    selvage("resume", folder, "--set", "time.end=1", status=1)
    selvage("run", selvage.path(GAUGED_WAVE), "--out", folder, "--overwrite")
    assert outside.read_text() == "mine"
    assert (folder / "selvage.manifest").exists()


def test_a_refused_case_leaves_no_folder(selvage):
    selvage("run", selvage.path(WAVE), "--set", "boundary.right=[u = 1]", status=2)
    assert not (selvage.scratch / "out").exists()


def test_a_folder_that_cannot_be_made(selvage):
    (selvage.scratch / "file").write_text("mine")
    for out in ("file", "file/below"):
        done = selvage("run", selvage.path(WAVE), "--out", out, status=1)
        assert "Not a directory" in done.stderr
    assert (selvage.scratch / "file").read_text() == "mine"
