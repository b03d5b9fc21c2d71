"""The caller's arrays, as doubles."""
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Array = NDArray[np.float64]


def dimensions_of(values: object) -> tuple[str, ...]:
    """Their names, for an array of xarray."""
    return tuple(getattr(values, "dims", ()))


def on_points(values: Any, what: str, points: Mapping[str, Array]) -> Any:
    """An array of xarray in the order of the grid's points, which its coordinates must be."""
    for axis, x in points.items():
        if axis not in dimensions_of(values) or axis not in values.coords:
            continue
        values = values.sortby(axis)
        given = doubles(values[axis], f"the coordinate {axis} of {what}")
        near = 0.01 * (x[-1] - x[0]) / (x.size - 1) if x.size > 1 else np.inf
        if given.shape != x.shape or not (abs(given - x) <= near).all():
            raise InputError(f"the coordinate {axis} of {what} does not have the solver's {x.size} "
                             f"points from {x[0]:g} to {x[-1]:g}; interpolate it to "
                             "solver.coordinates, or give it as a table")
    return values


def doubles(values: Any, what: str, axes: Sequence[str] = ()) -> Array:
    """A copy in C's order, with NaN for masked values. Named dimensions end as `axes` do."""
    if named := set(axes) & set(dimensions_of(values)):
        values = values.expand_dims([axis for axis in axes if axis not in named])
        values = values.transpose(..., *axes)
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"{what} must be an array of real numbers: {error}") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{what} must hold real numbers, not {array.dtype.name}")
    copy = np.array(array, dtype=np.float64, order="C")
    if isinstance(values, np.ma.MaskedArray):
        copy[values.mask] = np.nan
    return copy
