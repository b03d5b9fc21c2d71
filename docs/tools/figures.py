#!/usr/bin/env python3
"""Draws docs/figures/: the paper's nine figures, and the gallery."""
import argparse
import os
import subprocess
import tempfile
from pathlib import Path

from scene import Camera, draw_scene

ROOT = Path(__file__).resolve().parents[2]
MIRROR = "boundary.default=symmetry"
DPI = "110"  # sharp at a page's width, and small enough to commit


class Studio:
    """Runs examples into a scratch folder, and draws from them."""

    def __init__(self, program: Path, scratch: Path, figures: Path) -> None:
        self.program, self.scratch, self.figures = program, scratch, figures

    def call(self, *words: object) -> None:
        subprocess.run([self.program, *map(str, words)], check=True, stdout=subprocess.DEVNULL)

    def run(self, example: str, *settings: str) -> Path:
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        flags = [word for text in ("output.formats=[csv]", *settings) for word in ("--set", text)]
        self.call("run", ROOT / "examples" / f"{example}.yaml", "--out", folder, "--quiet", *flags)
        return folder

    def target(self, name: str) -> Path:
        print(self.figures / f"{name}.png", flush=True)
        return self.figures / f"{name}.png"

    def plot(self, name: str, folder: Path, *flags: object, dpi: str = DPI) -> None:
        self.call("plot", folder, *flags, "--dpi", dpi, "--out", self.target(name))

    def against_mirror(self, example: str) -> list[object]:
        """Runs an example with mirror boundaries, and gives the flags that compare with it."""
        return ["--with", self.run(example, MIRROR), "--label", "wall", "--label", "symmetry",
                "--field", "p,rho"]


def boundary_layer(studio: Studio) -> None:
    for letter, eps in zip("abcd", ["1", "0.1", "0.01", "1e-10"]):
        run = studio.run("example2-layer", "grid.spacing=1/80", f"parameters.eps={eps}")
        studio.plot(f"paper-1{letter}", run, "--field", "u", "--window", "0,0.3", "--title",
                    f"Example 2 near the left boundary, ε = {eps}", dpi="80")


def mesh(studio: Studio) -> None:
    run = studio.run("example4", "grid={spacing: 1/10, offset: 0.7}", "time.max_steps=0")
    studio.plot("paper-2", run, "--show", "geometry", "--title",
                "The grid of example 4 at offset 0.7", dpi="80")


def corner_blast(studio: Studio) -> None:
    run, mirror = studio.run("example5"), studio.against_mirror("example5")
    studio.plot("paper-3", run, *mirror)
    studio.plot("paper-4", run, *mirror, "--cut", "0,0,2,2")
    flags: list[object] = []
    for offset in ("0.7", "0.9"):
        flags += ["--with", studio.run("example5", f"grid.offset={offset}"),
                  "--label", f"offset {offset}"]
    studio.plot("paper-5", run, "--label", "offset 0.5", *flags, "--field", "p,rho",
                "--cut", "0,0,2,2")


def diffraction(studio: Studio) -> None:
    run, mirror = studio.run("example6"), studio.against_mirror("example6")
    studio.plot("paper-6", run, *mirror)
    studio.plot("paper-7", run, *mirror, "--cut", "0,2.5,5,2.5")


def two_obstacles(studio: Studio) -> None:
    run, mirror = studio.run("example7"), studio.against_mirror("example7")
    studio.plot("paper-8", run, *mirror, "--time", "1")
    studio.plot("paper-9", run, *mirror, "--time", "2")


def obstacles(studio: Studio) -> None:
    run = studio.run("obstacles", "grid.spacing=1/120", "output={fields: [rho, T], formats: [vtk]}")
    studio.plot("obstacles", run, "--field", "T", "--colors", "fire", dpi="160")
    studio.plot("schlieren", run, "--field", "rho", "--style", "schlieren")


def knot(studio: Studio) -> None:
    run = studio.run("knot/knot", "output.formats=[vtk]")
    draw_scene(run, [3, 6], Camera([-0.3, 0, -0.4], -110, 42, 9.2), studio.target("knot"))
    studio.plot("knot-slices", run, "--field", "T", "--colors", "fire", "--slice", "z=0,y=0,x=1.4")


def airfoil(studio: Studio) -> None:
    run = studio.run("diamond")
    studio.plot("airfoil", run, "--field", "p,v")
    studio.plot("surface", run, "--surface", "forces", "--field", "p", dpi="80")


def bay(studio: Studio) -> None:
    run = studio.run("bay/bay", "grid.spacing=5", "time.end=270", "output.formats=[vtk]")
    for number, time in enumerate((150, 270), 1):
        studio.plot(f"bay-{number}", run, "--field", "level", "--time", time)


def street(studio: Studio) -> None:
    run = studio.run("vortex-street", "output={fields: [vorticity], formats: [vtk]}")
    studio.plot("street", run, "--field", "vorticity", "--window", "-2,18,-4,4", "--range", "-2,2")


def convergence(studio: Studio) -> None:
    studio.call("converge", ROOT / "examples" / "manufactured.yaml", "--levels", "3",
                "--overwrite", "--plot", studio.target("convergence"))


def main() -> None:
    groups = {group.__name__: group for group in (boundary_layer, mesh, corner_blast, diffraction,
                                                  two_obstacles, obstacles, knot, airfoil,
                                                  bay, street, convergence)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=groups, help="draw just this group")
    parser.add_argument("--out", type=Path, default=ROOT / "docs" / "figures")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    program = Path(os.environ.get("SELVAGE", ROOT / "build" / "selvage"))
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.only or groups:
            groups[name](Studio(program, Path(scratch), options.out))


if __name__ == "__main__":
    main()
