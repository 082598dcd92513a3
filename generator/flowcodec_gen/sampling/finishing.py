"""The last step, for a flow that the solver has met only in part: the codec's own ledger."""

from collections import deque
from collections.abc import Iterable, Iterator
from functools import lru_cache

from flowcodec import Finding, Schema, Severity
from flowcodec.toolkit import Decoded, Decoder, Draft, Ledger, Settings

from ..language.model import Flow
from ..outputs.python.package import compile_flow
from .lines import Row
from .request import Request, SamplingError


def needs_finishing(flow: Flow) -> bool:
    return any(
        record.derived
        or record.marks is not None
        or record.sums_up
        or any(t.of for t in record.tallies)
        for record in flow.records
    )


@lru_cache(8)
def _schema_of(flow: Flow) -> Schema:
    schema: Schema = compile_flow(flow).CODEC.schema
    return schema


def finished(flow: Flow, request: Request, rows: Iterable[Row]) -> Iterator[Row]:
    """With every derived field worked out. Raises SamplingError if the file is not valid."""
    schema = _schema_of(flow)
    settings = Settings(schema, {"as_of": request.today, "params": request.params})
    ledger = Ledger(schema, settings, None, (), filling=lambda *_: None)
    decoder, held = Decoder(schema, settings, ledger.scope), deque[Decoded]()

    def ready() -> Iterator[Row]:
        while held and not (held[0].type.waits and ledger.awaits(held[0])):
            yield Row(flow.by_name[held[0].type.name], list(held.popleft().texts))

    for number, (record, cells) in enumerate(rows, 1):
        decoded = decoder.judge_draft(Draft(schema.records[record.name], list(cells), []), number)
        decoded.findings += decoder.mistaken(decoded)
        ledger.admit(decoded)
        _refuse(decoded.findings)
        held.append(decoded)
        yield from ready()
    _refuse(ledger.close(None))
    yield from ready()


def _refuse(findings: list[Finding]) -> None:
    for finding in findings:
        # A writer refuses another spelling of a code, but a reader takes it, so it may be pinned.
        if finding.severity is Severity.ERROR and finding.code != "respelt-code":
            problem = f"no values were found for {finding.record} that meet this"
            raise SamplingError(f"{problem}:\n  {finding.message}")
