"""Hyperbolic systems with stiff sources, at high order up to any boundary.

    solver = selvage.Solver(selvage.example("dam-break"), settings={"parameters.deep": 3})
    solver.run()
    depth = solver["h"]

The manual's page docs/python.md is the guide.
"""
from typing import TYPE_CHECKING

from ._cases import Case, Settings
from ._errors import CaseWarning, Error, InputError, LibraryError, RunError
from ._pictures import Picture, plot, plot_convergence
from ._results import open as open  # noqa: F401 (not in __all__, to spare the built-in)
from ._shelf import example, examples, model, models, version
from ._solver import Solver, converge, resume, run
from ._tables import Table

__all__ = ["Case", "CaseWarning", "Error", "InputError", "LibraryError", "Picture", "RunError",
           "Settings", "Solver", "Table", "converge", "example", "examples", "model", "models",
           "plot", "plot_convergence", "resume", "run", "version"]

__version__: str

if not TYPE_CHECKING:
    def __getattr__(name):  # importing the package does not load the library
        if name == "__version__":
            return version()
        raise AttributeError(f"module 'selvage' has no attribute '{name}'")
