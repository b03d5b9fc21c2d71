"""The ranks that share a solver."""
from ctypes import c_void_p
from typing import Any, TypeVar

from ._arrays import Array
from ._native import call, library

Value = TypeVar("Value")


class Team:
    """An slv_team over a communicator of mpi4py, or this process alone."""

    def __init__(self, comm: Any) -> None:
        self.comm = comm
        self.handle = c_void_p()
        self.leads = comm is None or comm.Get_rank() == 0
        if comm is not None:
            call("team_from_communicator", comm.py2f(), self.handle)

    def leave(self) -> None:
        library().slv_team_leave(self.handle)
        self.handle.value = None

    def share(self, value: Value) -> Value:
        """What rank 0 has."""
        shared: Value = value if self.comm is None else self.comm.bcast(value)
        return shared

    def share_array(self, array: Array) -> Array:
        if self.comm is not None:
            self.comm.Bcast(array)
        return array
