"""The command that comes with the package: `selvage`, or `python -m selvage`."""
import os
import signal
import sys

from ._errors import LibraryError
from ._native import library, library_path


def main() -> None:
    command = library_path().with_name("selvage")
    try:
        library()  # says what the system lacks more clearly than the command's loader would
        for ignored_by_python in signal.SIGPIPE, signal.SIGXFSZ:
            signal.signal(ignored_by_python, signal.SIG_DFL)
        os.execv(command, ["selvage", *sys.argv[1:]])
    except LibraryError as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(f"selvage cannot start {command}: {error.strerror}")


if __name__ == "__main__":
    main()
