"""A package of codecs: made as a pure function of the flows, then laid on disk."""

import itertools
import sys
import types
from collections.abc import Iterable

from ...garbage import seldom_collected
from ...language.model import Flow
from ..file_names import by_file_name
from .formatter import all_laid_out
from .render import BANNER, module_source, package_source, shared_source
from .shared import shared_parts, unshared
from .standalone import RUNTIME, runtime_files

_serial = itertools.count()


def generate(flows: Iterable[Flow], *, standalone: bool = False) -> dict[str, str]:
    """The text of each file of the package, by its path within it.

    A `standalone` package holds its own copy of the runtime, and so has no dependency.
    """
    flows = list(flows)
    codecs = by_file_name([*flows, *shared_parts(flows)], ".py")
    runtime = f".{RUNTIME}" if standalone else "flowcodec"
    with seldom_collected():
        sources = {
            name: (module_source if flow.name else shared_source)(flow, runtime)
            for name, flow in codecs.items()
        }
    modules = [flow.module for flow in flows]
    sources["__init__.py"] = package_source(modules, runtime if standalone else None)
    files = all_laid_out(sources) | (runtime_files() if standalone else {})
    files["py.typed"] = f"{BANNER}\n"
    return dict(sorted(files.items()))


def compile_flow(flow: Flow) -> types.ModuleType:
    """A flow's codec, made in memory."""
    module = types.ModuleType(f"_flowcodec_compiled_{next(_serial)}_{flow.module}")
    sys.modules[module.__name__] = module  # where dataclasses and pickle look for it
    exec(compile(module_source(unshared(flow)), f"<{flow.module}>", "exec"), vars(module))
    return module
