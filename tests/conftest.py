"""Fixtures for every Python test."""
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parent))

from support.command import Command  # noqa: E402
from support.sanitizers import SANITIZED  # noqa: E402


def pytest_configure(config):
    config.addinivalue_line("markers", "long_run: left to `make test-long`, since shorter runs "
                            "take the same paths")


@pytest.fixture
def selvage(tmp_path):
    """The command, working in a scratch folder."""
    return Command(tmp_path)


def computes(item):
    return (item.path.parent.name in ("solver", "models") or item.path.name == "test_resume.py"
            or "ranks" in item.fixturenames)


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """Sanitized kernels and ranks are slow, so a test that computes takes only its last case."""
    if SANITIZED:
        last = {item.function: item for item in items}
        items[:] = [item for item in items if last[item.function] is item or not computes(item)]
