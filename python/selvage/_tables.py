"""Tables given as arrays."""
import zlib
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, dimensions_of, doubles
from ._errors import InputError


def with_coordinates(values: Any) -> tuple[ArrayLike, ...]:
    """The arrays of a table, from an array of xarray or a series of pandas."""
    if hasattr(values, "dtype") and hasattr(values, "index"):
        return values.index, values
    names = dimensions_of(values)
    if not names or any(name not in values.coords for name in names):
        return (values,)
    names = ("x", "y") if set(names) == {"x", "y"} else names[::-1]
    return (*(values[name] for name in names), values)


class Table:
    """A function given by samples, to stand under a case's `tables`.

    `Table(x, values)` has one argument. `Table(x, y, values)` has two, and `values[j, i]` belongs
    to `x[i]` and `y[j]`, as in a field. `Table(values)` takes the coordinates from an array of
    xarray or a series of pandas. They rise or fall, evenly or not. NaN and masked values are
    missing data. The arrays are copied.
    """

    __module__ = "selvage"

    def __init__(self, *arrays: ArrayLike,
                 interpolation: Literal["linear", "cubic"] = "linear") -> None:
        if len(arrays) == 1:
            arrays = with_coordinates(arrays[0])
        if len(arrays) not in (2, 3):
            raise InputError("a table takes the arrays (x, values) or (x, y, values), or one of "
                             "xarray or pandas with its coordinates")
        self.interpolation = interpolation
        names = [(*dimensions_of(axis), name)[0] for axis, name in zip(arrays[:-1], "xy")]
        self._values = doubles(arrays[-1], "a table's values", names[::-1] if names[1:] else ())
        self._axes = [doubles(axis, "a table's coordinates") for axis in arrays[:-1]]
        if any(axis.ndim != 1 or axis.size < 2 for axis in self._axes):
            raise InputError("a table's coordinates must be arrays of one dimension, with at least "
                             "2 samples")
        shape = tuple(axis.size for axis in reversed(self._axes))
        if self._values.shape != shape:
            raise InputError(f"the table's values have the shape {self._values.shape}, and its "
                             f"coordinates need {shape}, with x last")
        if np.isinf(self._values).any():
            raise InputError("a table's values cannot be infinite; NaN marks missing data")
        for k, axis in enumerate(self._axes):
            if axis[0] > axis[-1]:
                self._axes[k] = axis[::-1]
                self._values = np.flip(self._values, -1 - k)

    def _store(self, path: Path) -> None:
        """Writes the format of an output folder's copies, which docs/output.md gives."""
        x, y = [*self._axes, np.zeros(1)][:2]
        parts: list[Array] = [np.array([x.size, y.size]), x[[0, -1]], x, y[[0, -1]], y,
                              self._values]
        checksum = 0
        with path.open("wb") as file:
            file.write(b"selvage table 1\n")
            for part in parts:
                numbers = np.ascontiguousarray(part, dtype="<f8").data
                checksum = zlib.crc32(numbers, checksum)
                file.write(numbers)
            file.write(np.array(checksum, dtype="<f8").tobytes())
