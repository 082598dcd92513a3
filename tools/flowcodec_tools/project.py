"""A project's settings: `[tool.flowcodec]` in its pyproject.toml."""

import os
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from flowcodec.wording import suggestion

from .outcome import CannotError

_KEYS = {"specs": "a path or a list of paths", "out": "a path", "standalone": "true or false"}


@dataclass(frozen=True)
class Project:
    """Paths are from the working folder."""

    specs: tuple[str, ...]
    out: Path | None
    standalone: bool


def specs_or_configured(specs: Sequence[str]) -> tuple[str, ...]:
    """The specs of a command line; or if it names none, the project's."""
    return tuple(specs) or find_project().specs


def find_project() -> Project:
    """By the nearest pyproject.toml that has the table, in this folder or above."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        file = folder / "pyproject.toml"
        if file.is_file() and (table := _table(file)) is not None:
            return _project(table, file)
    raise CannotError("name a SPEC, or list them as `specs` in [tool.flowcodec] of pyproject.toml")


def _table(file: Path) -> dict[str, object] | None:
    try:
        tools = tomllib.loads(file.read_text("utf-8-sig")).get("tool")
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise CannotError(f"{file} is not valid TOML: {error}") from None
    table = tools.get("flowcodec") if isinstance(tools, dict) else None
    return table if isinstance(table, dict) else None


def _project(table: dict[str, object], file: Path) -> Project:
    def wrong(key: str) -> CannotError:
        return CannotError(f"{file}: in [tool.flowcodec], `{key}` must be {_KEYS[key]}")

    def located(key: str, path: object) -> str:
        if not isinstance(path, str) or not path or "\0" in path:
            raise wrong(key)
        return os.path.relpath(file.parent / path)

    def spec(name: object) -> str:
        """A bare word that is no path of the project's may be a bundled flow."""
        path = located("specs", name)
        return str(name) if str(name).isidentifier() and not os.path.exists(path) else path

    for key in table.keys() - _KEYS.keys():
        raise CannotError(f"{file}: [tool.flowcodec] has no key `{key}`{suggestion(key, _KEYS)}")
    specs, standalone = table.get("specs"), table.get("standalone", False)
    if not isinstance(standalone, bool):
        raise wrong("standalone")
    return Project(
        tuple(map(spec, specs if isinstance(specs, list) and specs else [specs])),
        Path(located("out", table["out"])) if "out" in table else None,
        standalone,
    )
