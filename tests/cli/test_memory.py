"""The memory that `check` predicts, against the peak of a run."""
import math
import resource
import subprocess
import sys

import pytest
from support.command import set_flags
from support.sanitizers import unsanitized

# A child's peak starts at its parent's size, so a small process must stand between.
PEAK = """\
import os, sys
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(1024 * usage.ru_maxrss)
sys.exit(status != 0)
"""

CENTRES = [[i / 3 - 2.5, j / 3 - 2.5] for i in range(16) for j in range(16)]
CIRCLES = ["boundary.default=wall", "grid.spacing=1/20",
           *(f"domain.solids.c{k}={{circle: {{center: {centre}, radius: 0.1}}}}"
             for k, centre in enumerate(CENTRES) if math.hypot(*centre) > 1.3)]
CORNERS = [[math.cos(k * math.pi / 1000), math.sin(k * math.pi / 1000)] for k in range(2000)]
PROBE = [f"domain.solids.cylinder={{polygon: {CORNERS}}}", "probes={load: {on: cylinder}}"]
SPACE = """
model:
  equations: {a: {flux_x: 0*a}, b: {flux_x: 0*b}, c: {flux_x: c, flux_y: c, flux_z: c}}
domain:
  x: [0, 2]
  y: [0, 2]
  z: [0, 2]
  solids: {ball: {sphere: {center: [1.01, 0.98, 1.03], radius: 0.6}}}
grid: {spacing: 1/14}
initial: {a: x, b: y, c: 0}
boundary: {ball: outflow, default: copy}
time: {end: 1}
"""

pytestmark = unsanitized("AddressSanitizer holds on to freed memory, and reserves terabytes")


@pytest.mark.parametrize("case, settings", [
    ("shock-tube", []),
    ("shock-tube", ["grid={points: 400000}", "output.formats=[]"]),
    ("cylinder", ["grid.spacing=1/60"]),
    ("cylinder", CIRCLES),
    ("cylinder", [*PROBE, "output.formats=[vtk]"]),
    (SPACE, []),
], ids=["small", "line", "plane", "circles", "probe", "space"])
def test_check_predicts_the_peak(selvage, case, settings):
    settings = [*settings, "time.max_steps=1"]
    facts = selvage.check(case, *settings, threads=1)  # which also compiles the kernels
    words = selvage.words("run", selvage.path(case), "--out", selvage.fresh("out"), "--quiet",
                          *set_flags(settings), threads=1)
    peak = int(subprocess.run([sys.executable, "-S", "-c", PEAK, *words], check=True,
                              stdout=subprocess.PIPE).stdout)
    assert 1 / 1.5 < peak / facts["bytes"] < 1.5
    assert 0 < facts["grid_bytes"] < peak


def test_the_prediction_covers_all_ranks(selvage):
    alone, shared = (selvage.check("cylinder", "grid.spacing=1/100", "output.formats=[]",
                                   ranks=ranks, threads=1) for ranks in (None, 3))
    assert shared["grid_bytes"] == alone["grid_bytes"]
    assert shared["bytes"] > alone["bytes"]


def refusal_within(selvage, limit, setting, case="cylinder"):
    return selvage.refusal(
        case, setting, threads=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit)))


def test_a_refusal_names_the_limit(selvage):
    message = refusal_within(selvage, 10**9, "grid.spacing=1/2000")
    assert "of memory, and 1 GB are available under the limit of ulimit -v" in message


def test_the_nodes_count_towards_the_limit(selvage):
    setting = "grid.spacing=1/250"
    fields = int(selvage.check("cylinder", setting, threads=1)["grid_bytes"])
    assert "with its boundaries" in refusal_within(selvage, fields + 10**6, setting)


def test_fits_that_would_not_fit_are_never_made(selvage):
    """The fields take 0.2 GB, and the ball's fits twice as much; making them would run out."""
    assert "with its boundaries" in refusal_within(selvage, 5 * 10**8, "grid.spacing=1/56", SPACE)
