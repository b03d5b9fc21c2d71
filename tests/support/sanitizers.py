"""For tests that cannot run under `make sanitize`."""
import os

import pytest

SANITIZED = bool(os.environ.get("SELVAGE_SANITIZE"))


def unsanitized(why):
    """A mark that skips a test under the sanitizers, and gives the reason."""
    return pytest.mark.skipif(SANITIZED, reason=f"not under the sanitizers: {why}")
