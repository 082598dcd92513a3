"""Builds the compiled engine into the wheel, if it can be built. Everything works without it.

FLOWCODEC_COMPILE=no leaves it out, and FLOWCODEC_COMPILE=yes makes a failure to build it fatal.
"""

import os
import shutil
import sys
import sysconfig
import tempfile
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from setuptools import Distribution, Extension
from setuptools.errors import BaseError, CCompilerError

_ENGINES = Path("runtime/flowcodec/engines")


def compile_engine(folder: str) -> Path:
    """setuptools knows each platform's compiler, and honours CC, CFLAGS and LDFLAGS."""
    sources = sorted(path.as_posix() for path in (_ENGINES / "c").glob("*.c"))
    flags = [] if os.name == "nt" else ["-fvisibility=hidden"]
    extension = Extension("_compiled", sources, py_limited_api=True, extra_compile_args=flags)
    command = Distribution({"ext_modules": [extension]}).get_command_obj("build_ext")
    command.build_lib = command.build_temp = folder
    command.ensure_finalized()
    command.run()
    return Path(command.get_ext_fullpath("_compiled"))


class CompiledEngine(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        wanted, self._scratch = os.environ.get("FLOWCODEC_COMPILE"), tempfile.TemporaryDirectory()
        # A checkout may be shared with another system, whose engine is not ours to remove.
        for suffix in EXTENSION_SUFFIXES if version == "editable" else ():
            (_ENGINES / f"_compiled{suffix}").unlink(missing_ok=True)
        if wanted == "no" or sys.implementation.name != "cpython":
            return
        try:
            built = compile_engine(self._scratch.name)
        except (BaseError, CCompilerError, OSError) as error:
            if wanted == "yes":
                raise
            self.app.display_warning(f"The compiled engine is left out: {error}")
            return
        if version == "editable":
            shutil.copy(built, _ENGINES)
            return
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data["force_include"][str(built)] = f"flowcodec/engines/{built.name}"
        build_data.update(pure_python=False, tag=f"cp311-abi3-{platform}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
