"""What the package raises."""


class Error(Exception):
    """The base of the package's exceptions."""

    __module__ = "selvage"


class InputError(Error, ValueError):
    """The case or an argument is wrong."""

    __module__ = "selvage"


class RunError(Error, RuntimeError):
    """The run, the compiler or the file system failed."""

    __module__ = "selvage"


class LibraryError(Error, ImportError):
    """The C library, or one that it needs, cannot be loaded."""

    __module__ = "selvage"


class CaseWarning(UserWarning):
    """The case runs, but something about it deserves a look."""

    __module__ = "selvage"
