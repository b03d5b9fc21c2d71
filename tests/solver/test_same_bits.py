"""Threads and ranks change no bit, and compilers and vector widths only round-off."""
import os
import platform
import shutil
from pathlib import Path

import pytest

from support.checks import distance, long_run

PROBES = "probes={nose: {at: [-1.3, 0.2]}, body: {on: cylinder}}"
BOX = "domain.solids={step: {box: {x: [0.23, 0.61], y: [-1, 0.17]}}}"
FLAGS = Path("/proc/cpuinfo").read_text().split()


@pytest.mark.parametrize("case, settings", [
    ("example6", ["time.end=0.05"]),
    ("cylinder", ["time.end=0.2", PROBES]),
    ("cold-blast", ["time.end=0.01"]),
    ("example4", ["time.end=0.1", "scheme={order: 5, reconstruction: characteristic}"]),
    ("cold-blast", ["time.end=0.01", "grid.offset=0.2", "boundary={default: wall}", BOX]),
    ("cylinder", ["time.end=0.2", "boundary.right={rho: 8, u: 0, v: 0, p: 30}"]),
    ("obstacles", ["time.end=0.15", "grid.spacing=1/12", "output.every="]),
    ("bowl", ["grid.points=40", "time.end=1", "domain.solids={rim: {where: x^2 + y^2 > 1.3^2}}"]),
    ("sound-layer", ["time.end=1.5"]),
    ("stiff-wave", ["scheme.order=5", "parameters.eps=1e-4"])])
def test_any_division_of_the_grid(selvage, case, settings):
    alone = selvage.run(case, *settings, threads=1)
    for options in ({"threads": 3}, {"ranks": 3}, {"ranks": 4}):
        shared = selvage.run(case, *settings, **options)
        assert shared.frame() == alone.frame()
        for key in ("totals", "errors", "probes", "steps", "marked_share", "fallback_share"):
            assert shared.get(key) == alone.get(key)


def test_an_error_on_one_rank_gives_one_message(selvage):
    message = selvage.refusal("example5", "initial.p=1.9 - y", ranks=3)
    assert message.count("not admissible") == 1


@long_run
@pytest.mark.parametrize("compiler", ["gcc", "clang"])
@pytest.mark.parametrize("flags, needs", [("", "fpu"), ("-march=x86-64", "sse2"),
                                          ("-march=haswell", "avx2"), ("-DSLV_PORTABLE", "fpu")])
def test_any_compiler_and_width(selvage, compiler, flags, needs):
    if not shutil.which(compiler) or platform.machine() != "x86_64" or needs not in FLAGS:
        pytest.skip("needs the compiler and the instructions")
    settings = ["grid.spacing=1/15", "time.end=0.05", "scheme.order=5", "boundary.top=outflow",
                "domain.solids={post: {circle: {center: [0.9, 0.5], radius: 0.2}}}"]
    other = {**os.environ, "CC": compiler, "SELVAGE_CFLAGS": flags}
    assert distance(selvage.run("example5", *settings, env=other),
                    selvage.run("example5", *settings), "p") < 1e-10
