"""Prints the lowest version that pyproject.toml allows of each package that users install."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement

project = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]
extras = project["optional-dependencies"]
for_users = (text for name in extras.keys() - {"bench", "dev"} for text in extras[name])
for wanted in map(Requirement, sorted({*project["dependencies"], *for_users})):
    bounds = [each.version for each in wanted.specifier if each.operator == ">="]
    if not bounds:
        raise SystemExit(f"pyproject.toml gives {wanted.name} no lower bound")
    print(f"{wanted.name}=={bounds[0]}")
