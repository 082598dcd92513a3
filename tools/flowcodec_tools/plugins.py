"""What an industry adds to the general jobs, which know no format."""

from importlib.metadata import EntryPoint, entry_points
from typing import Any

from flowcodec import Schema

_OWN = {
    "flowcodec.compare": "flowcodec_tools.gas.psa_issues",
    "flowcodec.summary": "flowcodec_tools.gas.licences",
}
"""As pyproject.toml declares them. A checkout may be run without its metadata, or with old."""


def plugins_for(group: str, schema: Schema) -> list[Any]:
    """The entry points of a group that apply to a flow."""
    declared = {point.name: point for point in entry_points(group=group)}
    declared.setdefault("gas", EntryPoint("gas", _OWN[group], group))
    return [plugin for point in declared.values() if (plugin := point.load()).applies_to(schema)]
