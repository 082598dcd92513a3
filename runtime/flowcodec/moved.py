"""Modules that have moved since a release, so that its pickles still load."""

import importlib
import sys
import types


class _Moved(types.ModuleType):
    def __getattr__(self, name: str) -> object:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(importlib.import_module(vars(self)["_home"]), name)


def forward(package: str, homes: dict[str, str]) -> None:
    """Each key is a module of `package` that is gone, whose classes its value has."""
    for old, new in homes.items():
        module = sys.modules[f"{package}.{old}"] = _Moved(f"{package}.{old}")
        vars(module)["_home"] = f"{package}.{new}"
