"""Running flowcodec as a process, and what only some systems can do."""

import os
import sys

import pytest

FLOWCODEC = [sys.executable, "-m", "flowcodec_tools"]

needs_posix = pytest.mark.skipif(
    os.name != "posix", reason="needs POSIX's shell, signals, modes, links or pipes"
)
