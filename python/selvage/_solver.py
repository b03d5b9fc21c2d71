"""Solvers, and whole runs."""
from __future__ import annotations

import contextlib
import json
import operator
import os
import sys
import threading
import warnings
import weakref
from collections.abc import Callable, Iterator
from ctypes import c_char_p, c_void_p
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, dimensions_of, doubles, on_points
from ._cases import Case, Settings, Writer
from ._errors import CaseWarning, InputError, RunError
from ._names import counts_of, family_of, listed, places_of
from ._native import (KEEP, OVERWRITE, FilePath, Info, Stopped, call, free, from_c, library,
                      list_to_c, to_c)
from ._pictures import Picture, render
from ._results import coordinates_of
from ._team import Team
from ._watch import Progress, Watch

Callback = Callable[["Solver"], object]


def destroy(handle: c_void_p, team: Team, owner: int, lock: threading.RLock) -> None:
    if not lock.acquire(blocking=False):  # Python ends while a daemon thread uses the solver
        return
    solver, handle.value = handle.value, None
    lock.release()
    if os.getpid() == owner:  # a forked child must leave its parent's files and ranks alone
        library().slv_solver_destroy(solver)
        team.leave()


def warn(writer: Writer, line: str) -> None:
    """Blames the first caller outside the package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and (frame.f_globals.get("__package__") == __package__
                            or frame.f_globals is vars(contextlib)):
        level, frame = level + 1, frame.f_back
    warnings.warn(writer.reword(line).replace("warning: ", "", 1), CaseWarning, level)


def asks_to_stop(callback: Callback | None, solver: Solver) -> bool:
    answer = callback(solver) if callback is not None else None
    if getattr(answer, "shape", None) == () and getattr(answer, "dtype", None) == np.bool_:
        return bool(answer)
    return answer is True


class Solver:
    """A case on its grid, at one time.

    `case` is a path, YAML text or a dict. `settings` replace its values by dotted keys, as
    `{"grid.spacing": "1/80"}` or `["grid.spacing=1/80"]`. With `out`, the solver writes that
    output folder, and `overwrite` lets it replace an earlier run's files. `threads` is 0 for the
    default. `comm` is a communicator of mpi4py, whose ranks all make the same calls.
    """

    __module__ = "selvage"

    def __init__(self, case: Case, settings: Settings | None = None, *,
                 out: FilePath | None = None, overwrite: bool = False, threads: int = 0,
                 comm: Any = None) -> None:
        self._prepare(Writer(), Team(comm))
        with self._making(), self._writer.load(case, settings) as problem:
            call("solver_create", problem, self._team.handle, operator.index(threads), self._handle)
            if out is not None:
                call("solver_write_to", self._handle, to_c(out), OVERWRITE if overwrite else KEEP)

    @classmethod
    def resume(cls, folder: FilePath, settings: Settings | None = None, *, threads: int = 0,
               comm: Any = None) -> Solver:
        """The solver of a folder's checkpoint, which writes on into that folder."""
        self = cls.__new__(cls)
        self._prepare(Writer(), Team(comm))
        with self._making(), contextlib.closing(self._writer) as writer:
            call("solver_resume", to_c(folder), *list_to_c(writer.settings(settings)),
                 self._team.handle, operator.index(threads), self._handle)
        return self

    def _prepare(self, writer: Writer, team: Team, borrowed: int | None = None) -> None:
        self._handle = c_void_p(borrowed)
        self._writer, self._team = writer, team
        self._lock = threading.RLock()
        self._running = borrowed is not None
        self._warned = 0
        self._home = Path()  # where the folder's path starts
        self._unsaved = False  # stepped or changed since `run` last stopped

    @contextlib.contextmanager
    def _making(self) -> Iterator[None]:
        self._destroy = weakref.finalize(self, destroy, self._handle, self._team, os.getpid(),
                                         self._lock)
        try:
            with self._writer.rewording():
                yield
            if self.folder and not self.folder.is_absolute():
                self._home = Path.cwd()
            self._pass_warnings()
        except BaseException as error:
            if isinstance(error, RunError) and "another run is using" in str(error):
                error.args = (f"{error}; if that is a solver of this program, close() it first",)
            self._destroy()
            raise

    @contextlib.contextmanager
    def _using(self) -> Iterator[c_void_p]:
        if not self._lock.acquire(blocking=False):
            raise InputError("the solver is in use in another thread")
        try:
            if not self._handle:
                raise InputError("the solver is closed")
            yield self._handle
        finally:
            self._lock.release()

    def _call(self, name: str, *arguments: object) -> None:
        with self._using() as handle, self._writer.rewording():
            call(f"solver_{name}", handle, *arguments)

    def _refuse_in_callback(self, action: str) -> None:
        if self._running:
            raise InputError(f"a callback cannot {action} its solver; it may return True to stop")

    @property
    def _info(self) -> Info:
        with self._using() as handle:
            info: Info = library().slv_solver_info(handle).contents
            return Info.from_buffer_copy(info)

    def _pass_warnings(self) -> None:
        text = self._info.warnings
        news, self._warned = text[self._warned:], len(text)
        for line in from_c(news).splitlines():
            warn(self._writer, line)

    def _json(self, name: str) -> dict[str, Any]:
        text = c_char_p()
        with self._using():
            self._call(name, text)
            parsed: dict[str, Any] = json.loads(from_c(self._team.share(text.value)))
        return parsed

    def close(self) -> None:
        """Frees the solver and unlocks its folder, as leaving a `with` block does.

        An unfinished run first writes a checkpoint, if it has moved on from the last one.
        """
        if self._handle:
            with self._using():
                self._refuse_in_callback("close")
                try:
                    if self._unsaved and self.steps and self.folder:
                        self.run(lambda _: True)
                finally:
                    self._destroy()

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, kind: object, *rest: object) -> None:
        if kind is not None and self._team.comm is not None:
            self._unsaved = False  # the other ranks may not come here
        self.close()

    def __reduce__(self) -> str:
        raise TypeError("a solver cannot be copied or pickled; pass its case and its state")

    def __repr__(self) -> str:
        try:
            return (f"<selvage.Solver of {listed(self.variables)} with shape {self.shape}, "
                    f"at t = {self.time:g} of {self.end:g}>")
        except InputError:
            return f"<selvage.Solver, {'in use in another thread' if self._handle else 'closed'}>"

    # ---- Advancing ----

    def step(self) -> None:
        """Takes one step, unless the run is finished. A failure leaves the last good state."""
        with self._using():
            self._refuse_in_callback("step")
            self._unsaved = False  # a failure writes a checkpoint of its own
            self._call("step")
            self._unsaved = True
            self._pass_warnings()

    def run(self, callback: Callback | None = None, *, progress: bool = False) -> None:
        """Steps until the run is finished, with a bar if `progress` is set.

        `callback(solver)` is called before the first step and after each, and returns True to
        stop. An exception in it and Ctrl-C stop the run too, and are raised here. A stopped run
        writes a checkpoint if it has a folder, and `run` continues it.
        """
        def visit(_: int) -> bool:
            self._pass_warnings()
            bar.show(self._info)
            return asks_to_stop(callback, self)

        if callback is not None and not callable(callback):
            raise TypeError(f"run takes a callback, not {callback!r}; to run until a time, assign "
                            "it to solver.end")
        bar = Progress(progress and self._team.leads)
        with self._using(), contextlib.closing(bar):
            self._refuse_in_callback("run")
            try:
                self._running = True
                Watch(visit).run(lambda hook: self._call("run", hook, None))
            except Stopped:
                pass
            finally:
                self._running = self._unsaved = False

    def set(self, settings: Settings) -> None:
        """Changes parameters, `time`, or when output is written, and keeps the state and its time.

        For example `solver.set({"parameters.g": 1.6, "time.end": 2})`. A refusal changes nothing.
        An initial state that was neither stepped nor replaced follows the parameters.
        """
        with contextlib.closing(Writer()) as writer:
            self._call("set", *list_to_c(writer.settings(settings)))
        self._unsaved = True
        self._pass_warnings()

    # ---- Fields ----

    @property
    def _axes(self) -> list[str]:
        return ["z", "y", "x"][-len(self.shape):]

    def _read(self, shape: tuple[int, ...], name: str, *arguments: object) -> Array:
        values = np.empty(shape)
        self._call(name, *arguments, values.ctypes.data, values.size)
        return self._team.share_array(values)

    def _array(self, values: object, what: str) -> Array:
        if dimensions_of(values):
            values = on_points(values, what, self.coordinates)
        return doubles(values, what, self._axes)

    def _part(self, state: Array, name: str) -> Array:
        """A view of one variable, or of a family with an axis for each index."""
        names = self.variables
        places = places_of(name, names)
        if not places:
            raise InputError(f"'{name}' cannot be set; the conserved variables are {listed(names)}")
        last = names[places[-1]]
        counts = counts_of(last) if "(" in last and "(" not in name else ()
        return state[places[0]:places[-1] + 1].reshape(*counts, *self.shape)

    def __getitem__(self, formula: str) -> Array:
        """A formula such as "p" or "diff(u, y)" on the grid, with NaN at solid points.

        The name of a family of variables gives all its members, with their indices first.
        """
        if not isinstance(formula, str):
            raise TypeError(f"a solver is indexed by a formula, not by {formula!r}")
        if formula.isidentifier() and any(name != formula == family_of(name)
                                          for name in self.variables):
            return self._part(self.state, formula)
        return self._read(self.shape, "field", to_c(formula))

    def __setitem__(self, variable: str, values: ArrayLike) -> None:
        """Replaces a conserved variable, or a family, by an array that broadcasts to its shape."""
        if not isinstance(variable, str):
            raise TypeError(f"a solver is indexed by a name, not by {variable!r}")
        state = self.state
        part, field = self._part(state, variable), self._array(values, f"'{variable}'")
        try:
            part[...] = field
        except ValueError:
            raise InputError(f"'{variable}' has the shape {part.shape}, with x last, and the array "
                             f"has {field.shape}") from None
        self.state = state

    @property
    def state(self) -> Array:
        """A copy of the conserved variables, as [variable, z, y, x]. Assign to it to set them."""
        return self._read((len(self.variables), *self.shape), "get_state")

    @state.setter
    def state(self, values: Array) -> None:
        state, shape = self._array(values, "the state"), (len(self.variables), *self.shape)
        if state.shape != shape:
            raise InputError(f"the state has the shape {shape}, with the variable first and x "
                             f"last, and the array has {state.shape}")
        self._call("set_state", state.ctypes.data, state.size)
        self._unsaved = True

    def draw(self, *, format: str | None = None, out: FilePath | None = None) -> Picture:
        """The domain, its solids and its conditions. `out` names a file to write as well."""
        def write(file: Path) -> None:
            self._call("draw", to_c(file), OVERWRITE, c_char_p())
            if out is None and not self._team.leads:  # rank 0 alone has drawn
                file.touch()

        return self._team.share(render(write, format, out))

    # ---- Facts ----

    @property
    def time(self) -> float:
        """The time of the state."""
        return float(self._info.time)

    @property
    def end(self) -> float:
        """The case's `time.end`. Assign a later one to let a finished run go on."""
        return float(self._info.end)

    @end.setter
    def end(self, time: float) -> None:
        self.set({"time.end": time})

    @property
    def steps(self) -> int:
        """The number of steps so far."""
        return int(self._info.steps)

    @property
    def last_step(self) -> float:
        """The length of the last step."""
        return float(self._info.last_step)

    @property
    def finished(self) -> bool:
        """Whether the run has reached its end, its `max_steps` or a steady state."""
        return bool(self._info.finished)

    @property
    def steady(self) -> bool:
        """Whether the state has met `time.until_steady`."""
        return bool(self._info.steady)

    @property
    def shape(self) -> tuple[int, ...]:
        """The points along z, y and x, without the axes that the case lacks."""
        info = self._info
        return tuple(reversed(info.shape[:info.dimension]))

    @property
    def coordinates(self) -> dict[str, Array]:
        """The positions of the points along each axis, by its name."""
        return coordinates_of(self.summary["grid"])

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the conserved variables, in the order of `state`."""
        with self._using():
            info = self._info
            return tuple(map(from_c, info.variables[:info.variable_count]))

    @property
    def parameters(self) -> MappingProxyType[str, float]:
        """The values of the parameters, by name. `set` changes them."""
        with self._using():
            info = self._info
            return MappingProxyType({from_c(info.parameter_names[k]): info.parameters[k]
                                     for k in range(info.parameter_count)})

    @property
    def folder(self) -> Path | None:
        """The output folder, if there is one."""
        with self._using():
            folder = self._info.folder
        return self._home / os.fsdecode(folder) if folder else None

    @property
    def summary(self) -> dict[str, Any]:
        """The run so far, as in summary.json: `errors`, `totals`, `probes` and the rest."""
        return self._json("summary")

    @property
    def facts(self) -> dict[str, Any]:
        """What `selvage check --json` says of the present state: speeds, stiffness, memory."""
        return self._json("facts")


def run(case: Case, settings: Settings | None = None, *, out: FilePath | None = None,
        overwrite: bool = False, callback: Callback | None = None, progress: bool = False,
        threads: int = 0, comm: Any = None) -> dict[str, Any]:
    """Runs a case and returns its summary. The arguments are those of `Solver` and its `run`."""
    with Solver(case, settings, out=out, overwrite=overwrite, threads=threads, comm=comm) as solver:
        solver.run(callback, progress=progress)
        return solver.summary


def resume(folder: FilePath, settings: Settings | None = None, *, callback: Callback | None = None,
           progress: bool = False, threads: int = 0, comm: Any = None) -> dict[str, Any]:
    """Runs on from a folder's checkpoint and returns the summary."""
    with Solver.resume(folder, settings, threads=threads, comm=comm) as solver:
        solver.run(callback, progress=progress)
        return solver.summary


def converge(case: Case, settings: Settings | None = None, *, levels: int = 3,
             callback: Callback | None = None, progress: bool = False, threads: int = 0,
             comm: Any = None) -> dict[str, Any]:
    """Errors and observed orders on `levels` grids, each with half the spacing of the one before.

    The result is that of `selvage converge --json`. The callback sees each level's solver, which
    lasts only for that call; if it stops the study, that raises a RunError.
    """
    def visit(handle: int) -> bool:
        solver = Solver.__new__(Solver)
        solver._prepare(writer, team, handle)
        try:
            bar.show(solver._info)
            return asks_to_stop(callback, solver)
        finally:
            solver._handle.value = None

    def work(hook: object) -> None:
        with writer.rewording():
            call("converge", problem, operator.index(levels), team.handle, operator.index(threads),
                 hook, None, text)

    writer, team, text = Writer(), Team(comm), c_char_p()
    bar = Progress(progress and team.leads)
    try:
        with writer.load(case, settings) as problem:
            Watch(visit).run(work)
        study: dict[str, Any] = json.loads(from_c(team.share(text.value)))
    finally:
        bar.close()
        free(text)
        team.leave()
    for line in study["warnings"]:
        warn(writer, line)
    return study
