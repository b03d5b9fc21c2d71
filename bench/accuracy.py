#!/usr/bin/env python3
"""Prints a Markdown table of the time that two schemes take to reach the same error."""
import json
import math
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

import numpy as np
from numpy.typing import NDArray

from run import PROGRAM, REPEATS

Field = NDArray[np.float64]
HERE = Path(__file__).resolve().parent
# What a case without a `scheme` meant in format 1.
FIRST_DEFAULT = ("scheme={reconstruction: component, integrator: ars443}", "time.tolerance=off",
                 "model.bounds={}")


@dataclass
class Problem:
    name: str
    case: Path
    points: int  # along an axis, for component-wise WENO
    reference: int = 0  # the same for the run that stands in for an exact solution
    settings: Sequence[str] = ()


PROBLEMS = [
    Problem("Lax's shock tube", HERE / "cases" / "shock-tube.yaml", 3200),
    Problem("a vortex", HERE / "cases" / "vortex.yaml", 160),
    Problem("a 2D Riemann problem", HERE / "cases" / "four-shocks.yaml", 128, 384),
    Problem("a detonation", HERE.parent / "examples" / "detonation.yaml", 800, 6400,
            ("domain.x=[0, 40]", "time.end=10", "output={}"))]


@dataclass
class Runner:
    out: Path

    def run(self, problem: Problem, points: int, settings: Sequence[str]) -> tuple[float, Field]:
        """The stepping time, and the density; or its mean error, if the case knows that."""
        texts = (*problem.settings, *settings, f"grid.points={points}", "output.formats=[csv]",
                 "output.fields=[rho]")
        summary = json.loads(subprocess.check_output(
            [str(PROGRAM), "run", str(problem.case), "--out", str(self.out), "--overwrite",
             "--json", "--quiet", "--threads", "1",
             *(w for text in texts for w in ("--set", text))]))
        seconds = summary["seconds"]["stepping"]
        if not problem.reference:
            return seconds, np.array(summary["errors"]["rho"]["l1"])
        rows = np.loadtxt(self.out / summary["frames"][-1]["csv"], delimiter=",", skiprows=1)
        return seconds, rows[:, -1].reshape(summary["grid"]["points"])

    def measure(self, problem: Problem, points: int, settings: Sequence[str],
                fine: Field) -> tuple[float, float]:
        """The least time, and the density's mean error."""
        runs = [self.run(problem, points, settings) for _ in range(REPEATS)]
        found = runs[0][1]
        if problem.reference:
            cells = fine.reshape([n for _ in fine.shape for n in (points, len(fine) // points)])
            found = abs(found - cells.mean(axis=tuple(range(1, cells.ndim, 2)))).mean()
        return min(seconds for seconds, _ in runs), float(found)


def compare(runner: Runner, problem: Problem) -> str:
    """Halves the present default's grid until it errs more, and interpolates the logarithms."""
    fine = runner.run(problem, problem.reference, ())[1] if problem.reference else np.zeros(0)
    before, target = runner.measure(problem, problem.points, FIRST_DEFAULT, fine)
    points = problem.points
    ladder = [runner.measure(problem, points, (), fine)]
    while len(ladder) < 2 or ladder[-1][1] < target:
        points //= 2
        ladder.append(runner.measure(problem, points, (), fine))
    (slow, small), (quick, large) = ladder[-2:]
    after = quick * (slow / quick) ** (math.log(large / target) / math.log(large / small))
    return f"| {problem.name} | {target:.1e} | {before:.3f} | {after:.3f} | {before / after:.1f} |"


def main() -> None:
    print("| problem | L¹ error of ρ | component-wise, s | default, s | times sooner |")
    print("| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as out:
        for problem in PROBLEMS:
            print(compare(Runner(Path(out)), problem), flush=True)
    print()


if __name__ == "__main__":
    main()
