"""An output folder as an xarray.Dataset. docs/output.md gives the formats."""
from __future__ import annotations

import contextlib
import csv
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import Array
from ._errors import InputError
from ._names import listed, places_of
from ._native import FilePath

if TYPE_CHECKING:
    import xarray

FORMAT = 1  # of summary.json
HIDDEN_POINT = 2  # in vtkGhostType

Grid = Mapping[str, Any]
Frame = Mapping[str, Any]
Variable = tuple[tuple[str, ...], Array]
Variables = dict[str, Variable]


def coordinates_of(grid: Grid) -> dict[str, Array]:
    return {axis: lo + (np.arange(points) + grid["offset"]) * spacing for axis, lo, points, spacing
            in zip("xyz", grid["lo"], grid["points"], grid["spacing"])}


@contextlib.contextmanager
def reading(path: Path) -> Iterator[Path]:
    try:
        yield path
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot read '{path}': {error.strerror}") from None
    except (ValueError, LookupError, TypeError) as error:
        raise InputError(f"'{path}' is damaged, or selvage did not write it: {error}") from None


def read_csv(path: Path, first: Sequence[str], growing: bool = False) -> tuple[list[str], Array]:
    """The headings, which start with `first`, and a row of values for each.

    A growing file may end in half a line.
    """
    with reading(path):
        data = path.read_bytes()
        if not growing and not data.endswith(b"\n"):
            raise ValueError("it is cut short")
        if b"\n" not in data:
            raise InputError(f"'{path}' has no rows yet")
        header, *rows = data[:data.rfind(b"\n") + 1].decode("utf-8-sig").splitlines()
        names = [name.strip() for name in next(csv.reader([header]))]
        if names[:len(first)] != list(first):
            raise ValueError(f"its header does not start with {','.join(first)}")
        values = (np.loadtxt(rows, delimiter=",", comments=None, ndmin=2) if rows
                  else np.empty((0, len(names))))
        if values.shape[1] != len(names):
            raise ValueError("its rows do not match its header")
        return names, values.T


def read_csv_frame(path: Path, grid: Grid, names: list[str], wanted: list[int],
                   into: Array) -> None:
    axes = "xyz"[:len(grid["points"])]
    columns = read_csv(path, [*axes, *names])[1]
    with reading(path):
        if columns.shape[1] != grid["fluid_points"]:
            raise ValueError("it does not have the points of summary.json")
        index = [np.rint((x - lo) / spacing - grid["offset"]).astype(int)
                 for x, lo, spacing in zip(columns, grid["lo"], grid["spacing"])]
        places = np.ravel_multi_index(index[::-1], grid["points"][::-1])
        into[:] = np.nan
        into[:, places] = columns[len(axes):][wanted]


def read_vtk_frame(path: Path, grid: Grid, names: list[str], wanted: list[int],
                   into: Array) -> None:
    def array(k: int, kind: str) -> Array:
        file.seek(start + offsets[k])
        length = int(np.fromfile(file, order + "u8", 1)[0])
        values = np.fromfile(file, order + kind, into.shape[1])
        if values.size != into.shape[1] or values.nbytes != length:
            raise ValueError("an array does not have the points of summary.json")
        return values

    with reading(path), path.open("rb") as file:
        header = b""
        while not (data := re.search(rb"<AppendedData[^>]*>\s*_", header)):
            if not (more := file.read(max(len(header), 4096))):
                raise ValueError("it has no data")
            header += more
        start, header = data.end(), header[:data.start()]
        order = ">" if b'byte_order="BigEndian"' in header else "<"
        offsets = [int(offset) for offset in re.findall(rb' offset="(\d+)"', header)]
        for row, k in zip(into, wanted):
            row[:] = array(k, "f8")
        if len(offsets) > len(names):
            into[:, array(len(names), "u1") == HIDDEN_POINT] = np.nan


def pick(names: Sequence[str], wanted: Iterable[str] | None, what: str) -> list[int]:
    if wanted is None:
        return list(range(len(names)))
    chosen = [wanted] if isinstance(wanted, str) else list(wanted)
    for name in chosen:
        if not places_of(name, names):
            raise InputError(f"there is no {what} '{name}'; the run has {listed(names) or 'none'}")
    return [k for name in chosen for k in places_of(name, names)]


class Folder:
    """Each reader gives the coordinates, and then the fields."""

    def __init__(self, path: Path, fields: Iterable[str] | None,
                 frames: int | slice | Sequence[int] | None) -> None:
        self.path, self.wanted = path, fields
        with reading(path / "summary.json") as file:
            self.summary = json.loads(file.read_bytes())
            if self.summary["format"] > FORMAT:
                raise InputError(f"'{file}' has format {self.summary['format']}, which needs a "
                                 "later version of selvage")
            self.grid = {**self.summary["grid"], "fluid_points": self.summary["points"]}
            self.axes = coordinates_of(self.grid)
            self.running = self.summary["status"] == "running"
            self.names = list(self.summary["fields"])
            written: list[Frame] = list(self.summary["frames"])
        try:
            index = list(frames) if isinstance(frames, Sequence) else frames
            chosen = np.arange(len(written))[slice(None) if index is None else index]
        except IndexError:
            raise InputError(f"frames={frames} does not fit a run with {len(written)} frames, "
                             "which are counted from 0") from None
        self.frames = [written[k] for k in np.atleast_1d(chosen)]
        self.times = np.array([frame["time"] for frame in self.frames], dtype=float)

    def fields(self) -> tuple[Variables, Variables]:
        wanted = pick(self.names, self.wanted, "output field")
        shape = self.grid["points"][::-1]
        values = np.empty((len(wanted), len(self.frames), int(np.prod(shape))))
        for k, frame in enumerate(self.frames):
            kinds = [kind for kind in ("vtk", "csv") if kind in frame]
            if not kinds:
                raise InputError(f"'{self.path}' holds no values of fields; add vtk or csv to the "
                                 "case's output.formats")
            kind = min(kinds, key=lambda kind: not (self.path / frame[kind]).exists())
            read = read_vtk_frame if kind == "vtk" else read_csv_frame
            read(self.path / frame[kind], self.grid, self.names, wanted, values[:, k])
        dimensions = ("t", *reversed(self.axes))
        return ({name: ((name,), x) for name, x in {"t": self.times, **self.axes}.items()},
                {self.names[k]: (dimensions, field.reshape(len(self.frames), *shape))
                 for k, field in zip(wanted, values)})

    def probe(self, name: str) -> tuple[Variables, Variables]:
        files = sorted(self.path.glob("probe-*.csv"))
        k, = pick([file.stem.removeprefix("probe-") for file in files], name, "probe")
        (_, *names), (times, *columns) = read_csv(files[k], "t", self.running)
        return ({"t": (("t",), times)},
                {names[k]: (("t",), columns[k]) for k in pick(names, self.wanted, "field")})

    def surface(self, name: str) -> tuple[Variables, Variables]:
        if not self.frames:
            raise InputError(f"there is no frame to read the surface '{name}' from")
        pick(list(self.frames[0].get("surfaces", ())), name, "surface probe")
        tables = [read_csv(self.path / frame["surfaces"][name], list(self.axes))
                  for frame in self.frames]
        values = np.stack([columns for _, columns in tables], axis=1)
        names, places = tables[0][0], 2 * len(self.axes) + 1  # the position, normal and weight
        return ({"t": (("t",), self.times),
                 **{names[k]: (("point",), values[k, 0]) for k in range(places)}},
                {names[places + k]: (("t", "point"), values[places + k])
                 for k in pick(names[places:], self.wanted, "field")})


def open(folder: FilePath, *, fields: Iterable[str] | None = None,
         frames: int | slice | Sequence[int] | None = None, probe: str | None = None,
         surface: str | None = None) -> xarray.Dataset:
    """Reads an output folder into memory, also while it is being written.

    The result has the output fields over (t, z, y, x), with NaN at solid points. With `probe` it
    has that probe's series over t, and with `surface` its values over (t, point). `fields` picks
    by name, and `frames` by number: -1, [0, 5] or slice(0, None, 10).
    """
    import xarray

    if probe is not None and (surface is not None or frames is not None):
        raise InputError("a probe's series has every step, and takes neither surface nor frames")
    run = Folder(Path(folder), fields, frames)
    coordinates, found = (run.probe(probe) if probe is not None else
                          run.surface(surface) if surface is not None else run.fields())
    variables: Variables = {}
    for name, variable in found.items():
        while name in {*coordinates, *variable[0], *variables}:
            name += "_"
        variables[name] = variable
    about = {key: run.summary[key] for key in ("title", "status", "version")
             if run.summary.get(key)}
    return xarray.Dataset(variables, coordinates, about)
