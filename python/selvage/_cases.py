"""From Python's values to the YAML that the library reads."""
import contextlib
import math
import numbers
import os
import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from ctypes import c_void_p
from pathlib import Path
from typing import Any, cast

import numpy as np

from ._errors import Error, InputError
from ._native import FilePath, call, library, to_c
from ._tables import Table

Case = FilePath | Mapping[str, Any]
Settings = Mapping[str, Any] | Sequence[str]
Keys = tuple[str, ...]

MOST_DEPTH = 32  # the library's limit; it also ends a dict that holds itself


def quoted(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return '"' + "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in escaped) + '"'


def refusal(keys: Keys, cause: str) -> InputError:
    return InputError(f"{'.'.join(keys) or 'the case'}: {cause}")


def scalar(value: object, keys: Keys) -> str:
    if value is None:
        return "null"
    if isinstance(value, (str, os.PathLike)):
        return quoted(os.fsdecode(value))
    if value is False and keys == ("time", "tolerance"):  # PyYAML's reading of 'off'
        return "off"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, numbers.Rational):
        return str(value)
    if not isinstance(value, numbers.Real):
        raise refusal(keys, f"a case cannot hold a value of type {type(value).__name__}")
    if not math.isfinite(value):
        raise refusal(keys, f"{value} is not a finite number")
    return repr(float(value))


def members(mapping: Mapping[Any, Any], keys: Keys) -> Iterator[tuple[str, object, Keys]]:
    for key, value in mapping.items():
        if key is True and keys[:1] == ("probes",) and len(keys) == 2:  # PyYAML's reading of 'on'
            key = "on"
        if not isinstance(key, str):
            raise refusal(keys, f"the key {key!r} is not a string")
        yield quoted(key), value, (*keys, key)


class Writer:
    """Writes a case and its settings, and keeps files for their tables until it is closed."""

    def __init__(self) -> None:
        self.scratch: tempfile.TemporaryDirectory[str] | None = None
        self.tables: dict[str, Keys] = {}  # by the path of each file
        self.lines: list[tuple[str, Keys]] = []

    def close(self) -> None:
        if self.scratch:
            self.scratch.cleanup()

    def plain(self, value: object, keys: Keys) -> object:
        """The value without arrays and tables at its top."""
        if len(keys) > MOST_DEPTH:
            raise refusal(keys[:2], f"nesting is deeper than the limit of {MOST_DEPTH} levels")
        is_array = hasattr(value, "__array__") and np.ndim(value) > 0
        if keys[:1] == ("initial",) and (is_array or callable(value)):
            raise refusal(keys, "a state holds formulas; to start from an array, give any state "
                                "here, and then assign to solver[NAME] or solver.state")
        is_sequence = isinstance(value, (tuple, list, np.ndarray))
        if len(keys) == 2 and keys[0] == "tables" and (is_sequence or is_array):
            try:
                value = Table(*cast(Any, value if is_sequence else [value]))
            except InputError as error:
                raise refusal(keys, str(error)) from None
        if isinstance(value, Table):
            self.scratch = self.scratch or tempfile.TemporaryDirectory(prefix="selvage-")
            path = Path(self.scratch.name, f"{len(self.tables)}.bin")
            value._store(path)
            self.tables[str(path)] = keys
            return {"file": path, "interpolation": value.interpolation}
        return np.asanyarray(value).tolist() if hasattr(value, "__array__") else value

    def inline(self, value: object, keys: Keys) -> str:
        value = self.plain(value, keys)
        if isinstance(value, Mapping):
            return "{" + ", ".join(f"{key}: {self.inline(member, inner)}"
                                   for key, member, inner in members(value, keys)) + "}"
        if isinstance(value, (list, tuple, range)):
            return "[" + ", ".join(self.inline(member, (*keys, str(k)))
                                   for k, member in enumerate(value)) + "]"
        return scalar(value, keys)

    def add_lines(self, mapping: Mapping[str, Any], keys: Keys) -> None:
        """Each key gets a line, so that a message's line number tells the key."""
        for key, member, inner in members(mapping, keys):
            member = self.plain(member, inner)
            start = f"{'  ' * len(keys)}{key}:"
            if isinstance(member, Mapping) and member:
                self.lines.append((start, inner))
                self.add_lines(member, inner)
            else:
                self.lines.append((f"{start} {self.inline(member, inner)}", inner))

    def document(self, case: Mapping[str, Any]) -> str:
        self.add_lines(case, ())
        return "".join(f"{line}\n" for line, _ in self.lines)

    def settings(self, settings: Settings | None) -> list[str]:
        if not isinstance(settings, Mapping):
            return [settings] if isinstance(settings, str) else list(settings or ())
        for _, _, (key,) in members(settings, ()):
            if "=" in key:
                raise InputError(f"the key '{key}' of a setting cannot hold '='")
        pairs: list[tuple[str, object]] = []
        for key, value in settings.items():
            if key == "parameters" and isinstance(value, Mapping):  # the others stay as they are
                pairs += [(".".join(keys), member) for _, member, keys in members(value, (key,))]
            else:
                pairs.append((key, value))
        return [f"{key}={self.inline(value, tuple(key.split('.')))}" for key, value in pairs]

    def reword(self, message: str) -> str:
        """Names the caller's keys in place of lines and files that the caller never saw."""
        def key_of(place: re.Match[str]) -> str:
            line = int(place[1] or 0)
            return ".".join(self.lines[line - 1][1]) if 0 < line <= len(self.lines) else "the case"

        for path, keys in self.tables.items():
            message = message.replace(path, ".".join(keys))
        if not self.lines:
            return message
        return re.sub(r"<string>(?::(\d+)(?::\d+)?)?", key_of, message)

    @contextlib.contextmanager
    def rewording(self) -> Iterator[None]:
        try:
            yield
        except Error as error:
            error.args = (self.reword(str(error)),)
            raise

    @contextlib.contextmanager
    def load(self, case: Case, settings: Settings | None) -> Iterator[c_void_p]:
        """An slv_case."""
        problem = c_void_p()
        destroy = library().slv_case_destroy
        try:
            if isinstance(case, Mapping):
                call("case_from_string", to_c(self.document(case)), problem)
            elif isinstance(case, str) and is_yaml(case):
                call("case_from_string", to_c(case), problem)
            elif isinstance(case, (str, os.PathLike)):
                call("case_from_file", to_c(case), problem)
            else:
                raise InputError(f"a case is a path, YAML or a dict, not {type(case).__name__}")
            for setting in self.settings(settings):
                call("case_set", problem, to_c(setting))
            yield problem
        finally:
            destroy(problem)
            self.close()


def is_yaml(text: str) -> bool:
    return "\n" in text or (text.lstrip().startswith("{") and not os.path.exists(text))
