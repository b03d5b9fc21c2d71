"""The package of the checkout, over the library that was just built."""
import os
import sys

import pytest

from support.command import PROGRAM, ROOT
from support.sanitizers import SANITIZED

os.environ["SELVAGE_LIBRARY"] = str(PROGRAM.with_name("libselvage.so"))
os.environ["PYTHONPATH"] = str(ROOT / "python")
sys.path.insert(0, str(ROOT / "python"))


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    if SANITIZED:
        pytest.skip("not under the sanitizers: Python cannot load their library")
    monkeypatch.chdir(tmp_path)
