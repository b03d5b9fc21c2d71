"""The caller's arrays, as doubles."""
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Array = NDArray[np.float64]


def dimensions_of(values: object) -> tuple[str, ...]:
    """Their names, for an array of xarray."""
    return tuple(getattr(values, "dims", ()))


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
