"""Files that a run shares with other programs and other runs."""
import os

import h5py
from cases import WAVE


def test_a_checkpoint_that_h5py_has_open_is_not_called_damaged(selvage):
    folder = selvage.run(WAVE).folder
    with h5py.File(folder / "checkpoint.h5", "r"):
        assert selvage.resume(folder, "time.end=0.6")["time"] == 0.6
    with h5py.File(folder / "checkpoint.h5", "r+"):
        assert "open for writing in another program" in selvage("resume", folder, status=1).stderr
    assert selvage.resume(folder, "time.end=0.7")["time"] == 0.7


def test_no_column_is_repeated(selvage):
    case = WAVE + """\
define: {weight: 2*u, weight_: 3*u}
probes: {exit: {on: right, fields: [weight, weight_]}}
"""
    for name in ("t", "x", "n_x"):
        assert "built-in name" in selvage.refusal(case, f"probes.exit.fields={{{name}: u}}")
    results = selvage.run(case, formats="[csv, svg]")
    assert list(results.probe("exit")) == ["t", "weight", "weight_"]
    surface = results.surface("exit")
    assert list(surface) == ["x", "n_x", "weight", "weight__", "weight_"]
    assert surface["weight"] == [1]
    assert abs(surface["weight_"][0] / surface["weight__"][0] - 1.5) < 1e-12


def test_the_cache_drops_what_was_used_longest_ago(selvage):
    cache = selvage.fresh("cache")
    cache.mkdir(mode=0o700)

    def run(speed, limit="1000"):
        return selvage.run(WAVE.replace("speed*u", speed), "boundary={default: periodic}",
                           env={**os.environ, "SELVAGE_CACHE": str(cache), "SELVAGE_CFLAGS": "-O0",
                                "SELVAGE_CACHE_LIMIT": limit})

    def add(name, size, time):
        (cache / name).write_bytes(bytes(size))
        os.utime(cache / name, (time, time))
        return cache / name

    run("u")
    used, = cache.iterdir()
    os.utime(used, (1, used.stat().st_mtime))
    old, recent = add("a" * 64 + ".so", 10**7, 10), add("b" * 64 + ".so", 10**7, 20)
    draft, own = add("c" * 64 + ".so.1.0.part", 1, 30), add("notes.so", 10**7, 0)
    assert run("u")["seconds"]["compile"] == 0
    assert run("2*u", "19")["warnings"] == run("u")["warnings"]
    assert [path.exists() for path in (used, recent, own, old, draft)] == [True] * 3 + [False] * 2
    done = selvage("check", selvage.path(WAVE), "--no-plot", status=2,
                   env={**os.environ, "SELVAGE_CACHE_LIMIT": "2 GB"})
    assert "must be a number of megabytes" in done.stderr
