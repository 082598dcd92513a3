"""The file that each flow gives in a folder of generated files."""

from collections.abc import Iterable

from ..language.model import Flow
from ..language.problems import Problem, SpecError


def by_file_name(flows: Iterable[Flow], suffix: str) -> dict[str, Flow]:
    """Raises SpecError if two would share a name, on a disk that ignores case."""
    by_module: dict[str, Flow] = {}
    for flow in flows:
        first = by_module.setdefault(flow.module.lower(), flow)
        if first is not flow:
            message = (
                f"this and {first.place.file} would both generate {flow.module}{suffix}; rename one"
            )
            raise SpecError([Problem(flow.place, message)])
    return {flow.module + suffix: flow for flow in by_module.values()}
