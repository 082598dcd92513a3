"""A project's settings: `[tool.flowcodec]` in its pyproject.toml."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from flowcodec import Waiver
from flowcodec.toolkit import suggestion

from ..console.terminal import complain
from ..errors import CannotError, describe

if TYPE_CHECKING:
    from flowcodec_gen.language.model import Flow

_KEYS = {
    "specs": "a path or a list of paths",
    "out": "a path",
    "standalone": "true or false",
    "waivers": "a list of tables, each under [[tool.flowcodec.waivers]]",
}
_OF_A_WAIVER = {"code": str, "reason": str, "flow": str, "field": str, "ignore": bool}


@dataclass(frozen=True)
class Project:
    """Paths are from the working folder."""

    specs: tuple[str, ...]
    out: Path | None
    standalone: bool
    file: Path
    is_flowcodec: bool
    """Whether it is a checkout of flowcodec, whose specs are the bundled ones."""
    waivers: tuple[Waiver, ...] = ()


def specs_or_configured(specs: Sequence[str]) -> tuple[str, ...]:
    """The specs of a command line; or if it names none, the project's."""
    return tuple(specs) or find_project().specs


def find_project() -> Project:
    if (project := nearest_project()) and project.specs:
        return project
    raise CannotError("name a SPEC, or list them as `specs` in [tool.flowcodec] of pyproject.toml")


def own_flows(folder: Path | None = None) -> "tuple[list[Flow], list[str]]":
    """The flows that the project adds to the bundled ones, and the names of those it has lost.

    A fault in any spec is printed, and loses them all; it stops only a job that needs one.
    """
    lost = ["the project's own"]
    try:
        project = nearest_project(folder)
        if project is None or project.is_flowcodec or not project.specs:
            return [], []
        from flowcodec_gen import SpecError  # slow to import
        from flowcodec_gen.analysis import loading
        from flowcodec_gen.language import bundled
        from flowcodec_gen.versions.upgrades import with_earlier

        def is_bundled(flow: "Flow") -> bool:
            return Path(flow.place.file).parent == bundled.SPECS

        files = [f for f in loading.spec_files(project.specs) if f.parent != bundled.SPECS]
        try:
            return [f for f in with_earlier(loading.load(*files)) if not is_bundled(f)], []
        except SpecError as error:
            lost, trouble = [loading.module_name(file).lower() for file in files], str(error)
    except (CannotError, OSError) as error:
        trouble = describe(error)
    complain(
        f"{trouble}\nWarning: the specs of [tool.flowcodec] cannot be used until that is mended."
    )
    return [], lost


class _WaiverError(CannotError):
    """Unlike a fault in the specs, it stops every job: a finding would be judged otherwise."""


def own_waivers(folder: Path | None = None) -> tuple[Waiver, ...]:
    try:
        return project.waivers if (project := nearest_project(folder)) else ()
    except _WaiverError:
        raise
    except (CannotError, OSError):  # it is told where the specs are wanted
        return ()


def _waiver(table: object, file: Path) -> Waiver:
    own: dict[str, Any] = table if isinstance(table, dict) else {}
    try:
        for key, value in own.items():
            if key not in _OF_A_WAIVER:
                raise ValueError(f"a waiver has no key `{key}`{suggestion(key, _OF_A_WAIVER)}")
            if not isinstance(value, _OF_A_WAIVER[key]):
                raise ValueError(
                    f"a waiver's `{key}` is {'true or false' if key == 'ignore' else 'text'}"
                )
        if "code" not in own:
            raise ValueError("a waiver needs a `code` and a `reason`")
        return Waiver(**{"reason": "", **own})
    except ValueError as error:
        raise _WaiverError(f"{file}: in [tool.flowcodec], {error}") from None


def refuse_lost() -> NoReturn:
    raise CannotError("this may need the project's specs: mend them, or say which with --spec")


def nearest_project(start: Path | None = None) -> Project | None:
    """By the nearest pyproject.toml that has the table, in this folder or above."""
    start = start or Path.cwd()
    for folder in (start, *start.parents):
        file = folder / "pyproject.toml"
        if os.path.isfile(file) and (project := project_in(file, file.read_bytes())):
            return project
    return None


def project_in(file: Path, content: bytes) -> Project | None:
    match _parsed(file, content) if b"flowcodec" in content else None:
        case {"tool": {"flowcodec": dict(table)}, "project": {"name": "flowcodec"}}:
            return _project(table, file, is_flowcodec=True)
        case {"tool": {"flowcodec": dict(table)}}:
            return _project(table, file, is_flowcodec=False)
    return None


def _parsed(file: Path, content: bytes) -> dict[str, Any]:
    import tomllib  # slow to import

    try:
        return tomllib.loads(content.decode("utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise CannotError(f"{file} is not valid TOML: {error}") from None


def _project(table: dict[str, object], file: Path, is_flowcodec: bool) -> Project:
    def wrong(key: str) -> CannotError:
        return CannotError(f"{file}: in [tool.flowcodec], `{key}` must be {_KEYS[key]}")

    def located(key: str, path: object) -> str:
        if not isinstance(path, str) or not path or "\0" in path:
            raise wrong(key)
        whole = file.parent / path  # on Windows, no relative path leads to another drive
        return os.path.relpath(whole) if whole.drive == Path.cwd().drive else str(whole)

    def spec(name: object) -> str:
        """A bare word that is no path of the project's may be a bundled flow."""
        path = located("specs", name)
        return str(name) if str(name).isidentifier() and not os.path.exists(path) else path

    for key in table.keys() - _KEYS.keys():
        raise CannotError(f"{file}: [tool.flowcodec] has no key `{key}`{suggestion(key, _KEYS)}")
    specs, standalone = table.get("specs"), table.get("standalone", False)
    if not isinstance(standalone, bool):
        raise wrong("standalone")
    if not isinstance(waivers := table.get("waivers", []), list):
        raise _WaiverError(str(wrong("waivers")))
    listing = specs if isinstance(specs, list) and specs else [specs]
    return Project(
        () if specs is None and waivers else tuple(map(spec, listing)),
        Path(located("out", table["out"])) if "out" in table else None,
        standalone,
        file,
        is_flowcodec,
        tuple(_waiver(each, file) for each in waivers),
    )
