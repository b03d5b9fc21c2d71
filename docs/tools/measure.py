"""Runs the shipped examples for the generated tables."""
import csv
import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Iterator

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("SELVAGE", ROOT / "build" / "selvage"))
NORMS = {"l1": "L¹", "l2": "L²", "linf": "L∞"}
Rows = Iterator[list[str]]


def call(verb: str, example: str, settings: tuple[str, ...], *flags: str) -> Any:
    sets = [word for text in settings if text for word in ("--set", text)]
    case = str(ROOT / "examples" / f"{example}.yaml")
    return json.loads(subprocess.check_output(
        [str(PROGRAM), verb, case, "--json", "--threads", "1", *sets, *flags],
        stderr=subprocess.DEVNULL))


def converge(example: str, levels: int, *settings: str) -> Any:
    return call("converge", example, settings, "--levels", str(levels))["levels"]


def columns(path: Path) -> dict[str, list[float]]:
    with open(path) as file:
        return {name: list(map(float, values)) for name, *values in zip(*csv.reader(file))}


def run(example: str, *settings: str) -> Any:
    """The summary, with the columns of each frame, and those of the probes under `series`."""
    with tempfile.TemporaryDirectory() as out:
        summary = call("run", example, ("output.formats=[csv]", *settings), "--out", out)
        for frame in summary["frames"]:
            if "csv" in frame:
                frame["columns"] = columns(Path(out) / frame["csv"])
        summary["series"] = {name: columns(Path(out) / f"probe-{name}.csv")
                             for name in summary.get("probes", [])}
    return summary


def number(value: float) -> str:
    return f"{value:.1e}".replace("e-0", "e-").replace("e+00", "")
