"""Measures that the solver's tests share."""
import math

import numpy as np
import pytest

long_run = pytest.mark.long_run


def observed_order(levels, field, norm="l1"):
    errors = [level["errors"][field][norm] for level in levels]
    return math.log2(errors[0] / errors[-1]) / (len(errors) - 1)


def arrays(result, index=-1):
    return {name: np.array(column) for name, column in result.frame(index).items()}


def sample(result, field, *point):
    frame = arrays(result)
    return frame[field][sum((frame[axis] - at) ** 2 for axis, at in zip("xy", point)).argmin()]


def distance(a, b, field):
    """In the L1 norm, relative to b."""
    first, second = arrays(a)[field], arrays(b)[field]
    return abs(first - second).sum() / abs(second).sum()


def is_admissible(result):
    return all(result["fields"][field]["min"] > 0 for field in ("rho", "p"))
