"""Programs outside Python that some tests use."""

import os
import shutil

import pytest


def need(name):
    """The path of that program. Without it the test skips, or fails if DEPANA_REQUIRE_TOOLS=1."""
    __tracebackhide__ = True
    path = shutil.which(name)
    if path is None:
        stop = pytest.fail if os.environ.get("DEPANA_REQUIRE_TOOLS") == "1" else pytest.skip
        stop(f"{name} is not installed")
    return path
