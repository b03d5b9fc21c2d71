"""Fixtures for every Python test."""
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parent))

from support.command import Command  # noqa: E402


@pytest.fixture
def selvage(tmp_path):
    """The command, working in a scratch folder."""
    return Command(tmp_path)
