"""The module that reads a file of any of a package's flows."""

from collections.abc import Sequence

from flowcodec.toolkit import squeezed

from ...analysis.names import Names
from ...language.model import Flow
from .carriers import NAMES, SPELLING
from .render import filled

ANY_FLOW = "any_flow"
_MOST_WORDS = 4


def _words(flow: Flow) -> list[str]:
    """What a file must have near its top, to fit the flow perfectly. A bar is "or"."""
    if flow.table:
        texts = [field.name for field in flow.table.fields if not field.headings]
    else:
        texts = [field.constant or "" for field in flow.header.fields] if flow.header else []
    words = dict.fromkeys(filter(None, map(squeezed, texts)))
    details = [squeezed(record.identifier or "") for record in flow.details]
    one_of = ["|".join(dict.fromkeys(details))] * (all(details) and not flow.is_marked)
    return sorted(words, key=len, reverse=True)[:_MOST_WORDS] + one_of


def any_flow_source(flows: Sequence[Flow], runtime: str) -> str:
    """As `module_source`."""
    flows = sorted(flows, key=lambda flow: flow.module)
    doc = '"""A file of any flow of this package. Only the codecs that it may be of are loaded."""'
    return filled(
        ANY_FLOW,
        doc,
        NAMES,
        runtime,
        [],
        modules=[flow.module for flow in flows],
        files=[f"_{flow.module}.{Names(flow).file}" for flow in flows],
        clues=SPELLING.value({flow.module: (flow.name, *_words(flow)) for flow in flows}),
    )
