import contextlib
import io
import os
import sys
import tempfile
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from flowcodec_gen import compile_flow, load
from flowcodec_tools.cli import run

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure(config):
    """Keeps out of the user's cache. A fixture would be too late for specs loaded on import."""
    folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    config.add_cleanup(folder.cleanup)
    os.environ["FLOWCODEC_CACHE"] = folder.name


class Result(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def cli(monkeypatch):
    """Runs `flowcodec ARGUMENTS` in this process. A crash in it fails the test."""
    monkeypatch.setenv("FLOWCODEC_TRACEBACK", "1")

    def invoke(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        out, err = io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            code = run([str(argument) for argument in arguments])
        return Result(code, out.getvalue(), err.getvalue())

    return invoke


@pytest.fixture
def codec_of(tmp_path):
    """Compiles a spec's text into a codec module."""

    def compile_spec(text, name="demo"):
        path = tmp_path / f"{name}.flow"
        path.write_text(text, "utf-8")
        (flow,) = load(path)
        return compile_flow(flow)

    return compile_spec
