"""A package of codecs: made as a pure function of the flows, then laid on disk."""

import itertools
import os
import sys
import types
from collections.abc import Iterable
from typing import Any

from flowcodec.toolkit import Route

from ...garbage import seldom_collected
from ...language.model import Flow
from ...language.problems import Problem, SpecError
from ...versions.families import families
from ...versions.routing import Routing
from ...versions.upgrades import Bridge, bridges_to
from ..file_names import by_file_name
from .any_flow import ANY_FLOW, any_flow_source
from .formatter import all_laid_out
from .render import BANNER, module_source, package_source, shared_source
from .shared import shared_parts, unshared
from .standalone import RUNTIME, runtime_files
from .versions import family_source, route_source, upgrade_source

_made: list[str] = []
_serial = itertools.count()


def generate(
    flows: Iterable[Flow],
    *,
    standalone: bool = False,
    upgrades: Iterable[str | os.PathLike[str]] = (),
) -> dict[str, str]:
    """The text of each file of the package, by its path within it.

    A `standalone` package holds its own copy of the runtime, and so has no dependency.
    An upgrade file beside a flow's spec that leads to it gets a module, as do these `upgrades`;
    and so does the version that it leads from. Raises SpecError if one leaves too much unsaid.
    """
    return package(*bridges_to(list(flows), upgrades), standalone)


def package(flows: list[Flow], bridges: list[Bridge], standalone: bool) -> dict[str, str]:
    """As `generate`, where the upgrades have been found."""
    if gaps := [gap for each in bridges for gap in each.gaps()]:
        raise SpecError(gaps)
    codecs = by_file_name([*flows, *shared_parts(flows)], ".py")
    runtime = f".{RUNTIME}" if standalone else "flowcodec"
    with seldom_collected():
        sources = {
            name: (module_source if flow.name else shared_source)(flow, runtime)
            for name, flow in codecs.items()
        }
    spanning = {each.module: family_source(each, runtime) for each in families(flows, bridges)}
    for each in bridges:
        if each.module.lower() in (
            name.lower().removesuffix(".py") for name in (*codecs, *spanning)
        ):
            message = f"this would generate {each.module}.py, as something else does; rename a spec"
            raise SpecError([Problem(each.place, message)])
        spanning[each.module] = upgrade_source(each, runtime)
    sources |= {f"{module}.py": source for module, source in spanning.items()}
    modules = [*(flow.module for flow in flows), *spanning]
    # It is not among the package's own names, since programs take each of those for a flow's.
    free = next(
        n
        for n in (ANY_FLOW + "_" * k for k in itertools.count())
        if f"{n}.py" not in map(str.lower, sources)
    )
    sources |= {f"{free}.py": any_flow_source(flows, runtime)} if flows else {}
    sources["__init__.py"] = package_source(modules, runtime if standalone else None)
    files = all_laid_out(sources) | (runtime_files() if standalone else {})
    files["py.typed"] = f"{BANNER}\n"
    return dict(sorted(files.items()))


def compile_flow(flow: Flow) -> types.ModuleType:
    """A flow's codec, made in memory."""
    return _compiled(flow.module, module_source(unshared(flow)))


def compile_route(routing: Routing) -> Route[Any, Any]:
    """The code that a generated upgrade would have, made in memory with its two codecs."""
    match = routing.plan.match
    old, new = (compile_flow(version.flow) for version in (match.source, match.target))
    route: Route[Any, Any] = _compiled("upgrade", route_source(routing), old=old, new=new)._UPGRADE
    return route


def _compiled(name: str, source: str, **given: object) -> types.ModuleType:
    module = types.ModuleType(f"_flowcodec_compiled_{next(_serial)}_{name}")
    sys.modules[module.__name__] = module  # where dataclasses and pickle look for it
    vars(module).update(given)
    exec(compile(source, f"<{name}>", "exec"), vars(module))
    _made.append(module.__name__)
    return module


def release_compiled() -> None:
    """For a process that compiles without end. Their records can then no longer be pickled."""
    while _made:
        sys.modules.pop(_made.pop(), None)
