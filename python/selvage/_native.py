"""selvage.h, as ctypes sees it."""
import ctypes
import functools
import os
from collections.abc import Sequence
from ctypes import POINTER, c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p
from pathlib import Path
from typing import Any

from . import _forks
from ._errors import InputError, LibraryError, RunError

FilePath = str | os.PathLike[str]

OK, FAILED, BAD_INPUT, INTERRUPTED, NO_MEMORY = range(5)
KEEP, OVERWRITE = range(2)
EXAMPLES, MODELS = range(2)

PACKAGES = {"libyaml": "libyaml-0-2", "liblapacke": "liblapacke", "liblapack": "liblapack3",
            "libblas": "libblas3", "libz.": "zlib1g", "libcairo": "libcairo2",
            "libjansson": "libjansson4", "libhdf5": "libhdf5-103-1", "libgomp": "libgomp1",
            "libomp": "libomp5", "libmpi": "libopenmpi3"}


class Stopped(RunError):
    """A callback ended the run."""


class Failure(ctypes.Structure):
    """slv_error"""

    _fields_ = [("status", c_int), ("message", ctypes.c_char * 2048)]


class Info(ctypes.Structure):
    """slv_info"""

    _fields_ = [("finished", c_int), ("time", c_double), ("end", c_double),
                ("last_step", c_double), ("steps", c_int64), ("max_steps", c_int64),
                ("dimension", c_int), ("shape", c_int64 * 3), ("points", c_size_t),
                ("fluid_points", c_size_t), ("variable_count", c_size_t),
                ("variables", POINTER(c_char_p)), ("folder", c_char_p), ("warnings", c_char_p),
                ("steady", c_int), ("parameter_count", c_size_t),
                ("parameter_names", POINTER(c_char_p)), ("parameters", POINTER(c_double))]


CALLBACK = ctypes.CFUNCTYPE(c_int, c_void_p, c_void_p)
HANDLE, MADE, TEXTS = c_void_p, POINTER(c_void_p), POINTER(c_char_p)

# The calls that return a status, without their last argument, which is the slv_error.
FALLIBLE: dict[str, list[Any]] = {
    "case_from_file": [c_char_p, MADE],
    "case_from_string": [c_char_p, MADE],
    "case_set": [HANDLE, c_char_p],
    "shipped_text": [c_int, c_char_p, TEXTS],
    "team_from_communicator": [c_int, MADE],
    "solver_create": [HANDLE, HANDLE, c_int, MADE],
    "solver_resume": [c_char_p, TEXTS, c_size_t, HANDLE, c_int, MADE],
    "solver_set": [HANDLE, TEXTS, c_size_t],
    "solver_write_to": [HANDLE, c_char_p, c_int],
    "solver_step": [HANDLE],
    "solver_run": [HANDLE, CALLBACK, c_void_p],
    "solver_field": [HANDLE, c_char_p, c_void_p, c_size_t],
    "solver_get_state": [HANDLE, c_void_p, c_size_t],
    "solver_set_state": [HANDLE, c_void_p, c_size_t],
    "solver_summary": [HANDLE, TEXTS],
    "solver_facts": [HANDLE, TEXTS],
    "solver_draw": [HANDLE, c_char_p, c_int, TEXTS],
    "converge": [HANDLE, c_int, HANDLE, c_int, CALLBACK, c_void_p, TEXTS],
    "plot": [c_char_p, TEXTS, c_size_t],
    "plot_convergence": [c_char_p, c_char_p],
}
# The others, with their results first.
INFALLIBLE: dict[str, list[Any]] = {
    "version": [c_char_p],
    "case_destroy": [None, HANDLE],
    "shipped_name": [c_char_p, c_int, c_size_t],
    "team_leave": [None, HANDLE],
    "solver_destroy": [None, HANDLE],
    "solver_info": [POINTER(Info), HANDLE],
}


def library_path() -> Path:
    bundled = Path(__file__).with_name("native") / "libselvage.so.0"
    return Path(os.environ.get("SELVAGE_LIBRARY") or bundled).absolute()


def advice(path: Path, cause: str) -> str:
    if not path.exists():
        return "Install the package with pip, or set SELVAGE_LIBRARY to the path of libselvage.so."
    rebuild = "build selvage on this system: pip install FOLDER_OF_ITS_SOURCE"
    for start, package in PACKAGES.items():
        if cause.startswith(start):
            return ("That is a system library, which pip does not install. On Debian 12:\n"
                    f"    sudo apt install {package}\nOtherwise, {rebuild}")
    return f"Install what is missing, or {rebuild}"


@functools.cache
def library() -> ctypes.CDLL:
    path = library_path()
    signatures = INFALLIBLE | {name: [c_int, *arguments, POINTER(Failure)]
                               for name, arguments in FALLIBLE.items()}
    try:
        loaded = ctypes.CDLL(str(path))
        for name, types in signatures.items():
            function = getattr(loaded, f"slv_{name}")
            function.restype, *function.argtypes = types
    except (OSError, AttributeError) as error:
        raise LibraryError(f"selvage cannot load its C library: {error}\n"
                           f"{advice(path, str(error))}") from None
    return loaded


def call(name: str, *arguments: object) -> None:
    """Calls slv_NAME, and raises its error."""
    failure = Failure()
    try:
        _forks.enter()
        status = getattr(library(), f"slv_{name}")(*arguments, failure)
    finally:
        _forks.leave()
    if status != OK:
        kinds = {BAD_INPUT: InputError, INTERRUPTED: Stopped, NO_MEMORY: MemoryError}
        raise kinds.get(status, RunError)(from_c(failure.message))


def free(text: c_char_p) -> None:
    ctypes.CDLL(None).free(text)


def from_c(text: bytes | None) -> str:
    return (text or b"").decode(errors="replace")


def to_c(text: FilePath) -> bytes:
    encoded = text.encode(errors="surrogateescape") if isinstance(text, str) else os.fsencode(text)
    if b"\0" in encoded:
        raise InputError("text cannot hold a null character")
    return encoded


def list_to_c(texts: Sequence[str]) -> tuple[object, int]:
    return (c_char_p * len(texts))(*map(to_c, texts)), len(texts)
