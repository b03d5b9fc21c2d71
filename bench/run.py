#!/usr/bin/env python3
"""Times selvage against yardstick.c in one run, and prints a Markdown table."""
import json
import os
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = Path(os.environ.get("SELVAGE", ROOT / "build" / "selvage"))
REPEATS = 3  # the least time counts, since disturbances only add


@dataclass
class Workload:
    name: str
    example: str
    settings: Sequence[str] = ()
    threads: int = 1
    ranks: int = 1
    values: int = 1  # at each point, for a cost and a memory that are given per value


def square(points: int, threads: int = 1, ranks: int = 1) -> Workload:
    steps = min(max(2, 4_000_000 // points**2), 300)
    shared = f", {threads} threads" * (threads > 1) + f", {ranks} ranks" * (ranks > 1)
    return Workload(f"benchmark, {points}²{shared}", "benchmark",
                    ["scheme={}", f"grid.points=[{points}, {points}]", f"time.max_steps={steps}"],
                    threads, ranks)


def cube(name: str, *settings: str) -> Workload:
    return Workload(f"cube, 128³{name}", "../bench/cases/cube", settings)


def kinetic(count: int, walls: bool) -> Workload:
    """Half a million values, however many velocities share them."""
    return Workload(f"bgk (1D), {count} velocities{', two walls' * walls}; for each value",
                    "../bench/cases/kinetic",
                    [f"parameters.count={count}", f"grid.points={512_000 // count}",
                     *["boundary.default=diffuse"] * walls], values=count)


def workloads() -> list[Workload]:
    short, no_waves = "time.max_steps=20", ["model.waves=", "model.wave_terms="]
    shocks = "../bench/cases/four-shocks"
    viscous = "model=navier-stokes"
    walls = "boundary={left: periodic, right: periodic, default: wall}"
    return [
        Workload("benchmark", "benchmark", ["scheme={}", short]),
        Workload("benchmark, no closed-form waves", "benchmark", ["scheme={}", *no_waves, short]),
        Workload("benchmark, order 3", "benchmark", ["scheme={order: 3}", short]),
        *(Workload(f"benchmark, {kind}", "benchmark", [f"scheme.reconstruction={kind}", short])
          for kind in ("component", "characteristic")),
        Workload("benchmark, two walls", "benchmark", ["scheme={}", walls, short]),
        Workload("benchmark, navier-stokes", "benchmark", ["scheme={}", viscous, short]),
        Workload("benchmark, navier-stokes, two walls", "benchmark",
                 ["scheme={}", viscous, walls, short]),
        Workload("four shocks", shocks),
        Workload("four shocks, no closed-form waves", shocks, no_waves),
        Workload("example7, order 5, spacing 1/60", "example7",
                 ["scheme.order=5", "grid.spacing=1/60", short]),
        Workload("cylinder, spacing 1/40", "cylinder", ["grid.spacing=1/40", "time.end=0.2"]),
        Workload("stiff-wave (1D), eps 1e-8", "stiff-wave",
                 ["scheme.order=5", "parameters.eps=1e-8", "grid.spacing=1e-5", short]),
        *(kinetic(count, walls) for walls in (False, True) for count in (32, 512)),
        cube(""),
        cube(", with a sphere 40 spacings across", "boundary.ball=wall",
             "domain.solids={ball: {sphere: {center: [0.503, 0.498, 0.501], radius: 20*dx}}}"),
        cube(", six walls", "boundary.default=wall"),
        cube(", navier-stokes", viscous),
        *(square(points) for points in (100, 1000, 3000)),
        square(1000, threads=2),
        *([square(1000, ranks=2)] if shutil.which("mpirun") else []),
    ]


def run_once(load: Workload, scratch: Path) -> tuple[Any, int]:
    """The summary, and the peak memory in bytes."""
    launcher = ["mpirun", "--allow-run-as-root", "-n", str(load.ranks)] * (load.ranks > 1)
    flags = [word for text in (*load.settings, "output={formats: []}") for word in ("--set", text)]
    out = scratch / "out"
    process = subprocess.Popen(
        [*launcher, str(PROGRAM), "run", str(ROOT / "examples" / f"{load.example}.yaml"), *flags,
         "--threads", str(load.threads), "--out", str(out), "--overwrite", "--quiet"])
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{load.name} failed")
    return json.loads((out / "summary.json").read_text()), usage.ru_maxrss * 1024


def row(load: Workload, scratch: Path, baseline: float) -> str:
    runs = [run_once(load, scratch) for _ in range(REPEATS)]
    points = runs[0][0]["points"] * load.values
    evaluations = runs[0][0]["rhs_evaluations"]
    cost = 1e9 * min(summary["seconds"]["stepping"] for summary, _ in runs) / points / evaluations
    setup = min(summary["seconds"]["setup"] for summary, _ in runs)
    memory = f"{min(peak for _, peak in runs) / points:.0f}" if load.ranks == 1 else ""
    return f"| {load.name} | {cost:.1f} | {baseline / cost:.1f} | {memory} | {setup:.3f} |"


def yardstick(scratch: Path) -> float:
    program = scratch / "yardstick"
    subprocess.run(["gcc", "-O2", "-fno-tree-vectorize", ROOT / "bench" / "yardstick.c", "-lm",
                    "-o", program], check=True)
    return min(float(json.loads(subprocess.check_output([program]))["ns_per_point_rhs"])
               for _ in range(REPEATS))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        baseline = yardstick(scratch)
        print("| workload | ns per point and flux evaluation | times faster than the yardstick "
              "| bytes per point | set-up, s |\n| --- | --- | --- | --- | --- |")
        print(f"| yardstick | {baseline:.1f} | 1 | | |")
        for load in workloads():
            print(row(load, scratch, baseline), flush=True)


if __name__ == "__main__":
    main()
