"""Runs the selvage command for tests. conftest.py offers it as the fixture `selvage`.

A case is a Path, the name of a file in examples/, or YAML text (anything with a colon).
"""
import csv
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("SELVAGE", ROOT / "build" / "selvage")).resolve()


def mpirun(ranks):
    """The words that start a command on several ranks; skips the test where none can."""
    if not shutil.which("mpirun") or b"MPI_Init" not in linked_bytes():
        pytest.skip("needs MPI")
    return ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", str(ranks)]


def linked_bytes():
    """The command's code, with that of the shared library if it uses one."""
    libraries = sorted(PROGRAM.parent.glob("libselvage.so"))
    return b"".join(path.read_bytes() for path in [PROGRAM, *libraries])


def read_csv(path):
    """The columns of a CSV file, by name."""
    with open(path, newline="", encoding="utf-8") as file:
        names, *rows = csv.reader(file)
    return {name: [float(row[k]) for row in rows] for k, name in enumerate(names)}


def strict_json(text):
    def refuse(word):
        raise ValueError(f"{word} is not JSON")
    return json.loads(text, parse_constant=refuse)


def set_flags(settings):
    return [word for setting in settings for word in ("--set", setting)]


class Results(dict):
    """A folder's summary.json, with access to the files that it names."""

    def __init__(self, folder, stderr=""):
        super().__init__(strict_json((folder / "summary.json").read_text(encoding="utf-8")))
        self.folder = folder
        self.stderr = stderr

    def frame(self, index=-1):
        return read_csv(self.folder / self["frames"][index]["csv"])

    def probe(self, name):
        return read_csv(self.folder / f"probe-{name}.csv")

    def surface(self, name, index=-1):
        return read_csv(self.folder / self["frames"][index]["surfaces"][name])


class Command:
    """Works in one scratch folder."""

    def __init__(self, scratch):
        self.scratch = scratch
        self.count = 0

    def fresh(self, name):
        """A path that does not exist yet."""
        self.count += 1
        return self.scratch / f"{name}{self.count}"

    def path(self, case):
        if isinstance(case, Path):
            return case
        if ":" not in case:
            return ROOT / "examples" / f"{case}.yaml"
        folder = self.fresh("case")
        folder.mkdir()
        (folder / "case.yaml").write_text(case, encoding="utf-8")
        return folder / "case.yaml"

    def words(self, *words, ranks=None, threads=None):
        threads = threads or (1 if ranks else None)
        return [*(mpirun(ranks) if ranks else []), str(PROGRAM), *map(str, words),
                *(["--threads", str(threads)] if threads else [])]

    def __call__(self, *words, status=0, ranks=None, threads=None, **options):
        """Runs `selvage WORDS` and asserts its exit status, unless that is None."""
        done = subprocess.run(self.words(*words, ranks=ranks, threads=threads), cwd=self.scratch,
                              capture_output=True, text=True, errors="replace", timeout=300,
                              **options)
        assert status in (None, done.returncode), f"exit {done.returncode}: {done.stderr}"
        return done

    def run(self, case, *settings, out=None, formats="[csv]", **options):
        """Runs a case into a new folder. `formats=None` keeps the case's own."""
        out = out or self.fresh("out")
        settings = [*([f"output.formats={formats}"] if formats else []), *settings]
        done = self("run", self.path(case), "--out", out, "--quiet", *set_flags(settings),
                    **options)
        return Results(out, done.stderr)

    def resume(self, folder, *settings, **options):
        done = self("resume", folder, "--quiet", *set_flags(settings), **options)
        return Results(folder, done.stderr)

    def converge(self, case, levels, *settings, **options):
        """The levels, each with `spacing`, `errors` and, after the first, `orders`."""
        done = self("converge", self.path(case), "--levels", levels, "--json",
                    *set_flags(settings), **options)
        return strict_json(done.stdout)["levels"]

    def check(self, case, *settings, **options):
        done = self("check", self.path(case), "--json", "--no-plot", *set_flags(settings),
                    **options)
        return strict_json(done.stdout)

    def refusal(self, case, *settings, **options):
        """The message for a case that must be refused, without leaving a folder."""
        out = self.fresh("out")
        done = self("run", self.path(case), "--out", out, *set_flags(settings), status=2, **options)
        assert not out.exists()
        return done.stderr
