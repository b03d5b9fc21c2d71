"""The library's pictures, in memory."""
import dataclasses
import json
import os
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._errors import InputError
from ._native import FilePath, call, list_to_c, to_c

REPEATED = ("with", "label", "slice")  # the other options take a list between commas


@dataclasses.dataclass(frozen=True)
class Picture:
    """The bytes of a PNG, SVG or PDF file. A notebook shows it as the value of a cell."""

    __module__ = "selvage"

    format: str
    data: bytes = dataclasses.field(repr=False)

    def save(self, path: FilePath) -> None:
        """Writes the file, and replaces one of that name."""
        if Path(path).suffix.lower() != f".{self.format}":
            raise InputError(f"'{os.fspath(path)}' must end in .{self.format}; for another format, "
                             "draw the picture with format=")
        Path(path).write_bytes(self.data)

    def _repr_png_(self) -> bytes | None:
        return self.data if self.format == "png" else None

    def _repr_svg_(self) -> str | None:
        return self.data.decode() if self.format == "svg" else None

    def _repr_pdf_(self) -> bytes | None:
        return self.data if self.format == "pdf" else None


def render(draw: Callable[[Path], None], format: str | None, out: FilePath | None) -> Picture:
    """Has `draw` write `out`, or else a scratch file, and reads that."""
    if out is not None:
        if format is not None:
            raise InputError("the ending of 'out' gives the format; leave 'format' out")
        draw(Path(out))
        return Picture(Path(out).suffix[1:].lower(), Path(out).read_bytes())
    if format not in (None, "png", "svg", "pdf"):
        raise InputError(f"unknown format '{format}'; choose from png, svg, pdf")
    with tempfile.TemporaryDirectory(prefix="selvage-") as scratch:
        return render(draw, None, Path(scratch, f"picture.{format or 'png'}"))


def plot(folder: FilePath, *, format: str | None = None, out: FilePath | None = None,
         **options: Any) -> Picture:
    """Draws from an output folder. `out` names a file to write as well.

    The options are the flags of `selvage plot`, with `with_` for `--with`, and lists for commas
    and repeated flags: `plot("out", field=["rho", "p"], window=[0, 1], with_=["other"])`.
    """
    words = []
    for key, value in options.items():
        key = key.removesuffix("_")
        if value is not None:
            values = [str(item) for item in np.ravel(np.array(value, dtype=object))]
            words += [f"{key}={text}" for text in (values if key in REPEATED
                                                   else [",".join(values)])]
    if "frame=all" in words:
        raise InputError("plot draws one picture; call it for each frame")
    return render(lambda file: call("plot", to_c(folder), *list_to_c([*words, f"out={file}"])),
                  format, out)


def plot_convergence(study: Mapping[str, Any], *, format: str | None = None,
                     out: FilePath | None = None) -> Picture:
    """Draws the result of `converge` on logarithmic axes."""
    return render(lambda file: call("plot_convergence", to_c(json.dumps(study)), to_c(file)),
                  format, out)
