"""What is built into the library."""
import itertools
from ctypes import c_char_p

from ._native import EXAMPLES, MODELS, call, from_c, library, to_c


def version() -> str:
    """The library's "major.minor.patch"."""
    return from_c(library().slv_version())


def names_on(shelf: int) -> list[str]:
    names = (from_c(library().slv_shipped_name(shelf, k)) for k in itertools.count())
    return list(itertools.takewhile(bool, names))


def text_on(shelf: int, name: str) -> str:
    text = c_char_p()
    call("shipped_text", shelf, to_c(name), text)
    return from_c(text.value)


def examples() -> list[str]:
    """The names of the shipped cases."""
    return names_on(EXAMPLES)


def example(name: str) -> str:
    """The YAML of a shipped case."""
    return text_on(EXAMPLES, name)


def models() -> list[str]:
    """The names of the shipped models."""
    return names_on(MODELS)


def model(name: str) -> str:
    """The YAML of a shipped model."""
    return text_on(MODELS, name)
