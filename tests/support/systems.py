"""Running flowcodec as a process, and what only some systems can do."""

import os
import shutil
import sys

import pytest

FLOWCODEC = [sys.executable, "-m", "flowcodec_tools"]

needs_git = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
needs_posix = pytest.mark.skipif(
    os.name != "posix", reason="needs POSIX's shell, signals, names, modes, links or pipes"
)
