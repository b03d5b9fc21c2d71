"""Fixtures for every Python test."""
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parent))

from support.command import Command  # noqa: E402
from support.sanitizers import SANITIZED  # noqa: E402


@pytest.fixture
def selvage(tmp_path):
    """The command, working in a scratch folder."""
    return Command(tmp_path)


def pytest_collection_modifyitems(items):
    """Sanitized kernels are slow to compile and to run, so a solver test takes its last case."""
    if SANITIZED:
        last = {item.function: item for item in items}
        items[:] = [item for item in items
                    if item.path.parent.name != "solver" or last[item.function] is item]
