"""Cases whose answers are known, and which share their kernels."""
import numpy as np

SPEEDS = {"x": 1, "y": 0.5, "z": -0.25}


def wave(axes="xy", **changes):
    """A plane wave in a periodic box, which is 1 long in x, 2 in y and 3 in z."""
    phase = " + ".join(f"({axis} - a_{axis}*t)/{k + 1}" for k, axis in enumerate(axes))
    return {"model": "advection",
            "parameters": {f"a_{axis}": SPEEDS[axis] for axis in axes},
            "domain": {axis: [0, k + 1] for k, axis in enumerate(axes)},
            "grid": {"spacing": "1/8" if "z" in axes else "1/20"},
            "exact": {"u": f"sin(2*pi*({phase}))"},
            "initial": "exact",
            "boundary": {"default": "periodic"},
            "time": {"end": 0.5},
            "output": {"every": 0.25, "formats": ["vtk"]},
            **changes}


def exact(t, **position):
    return np.sin(2 * np.pi * sum((x - SPEEDS[axis] * t) / ("xyz".index(axis) + 1)
                                  for axis, x in position.items()))
