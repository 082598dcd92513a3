import datetime
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import click

from flowcodec import Schema
from flowcodec.toolkit import Fault, counted, listed, name_texts, read_name, to_path, to_stream
from flowcodec_gen import compile_flow
from flowcodec_gen.language.expressions import FILENAME
from flowcodec_gen.language.model import Flow
from flowcodec_gen.sampling import Sample, Sampler, SamplingError, Style

from ...console.terminal import complain, progress, say, styled
from ...errors import CannotError
from ...files.destination import Destination
from ...files.overwriting import refuse_to_overwrite
from ...files.project import own_flows, refuse_lost
from ...files.spec_warnings import load_aloud
from ...tables.names import usual_ending
from ..arguments import as_of_option, force_option, pairs, param_option, spec_option

_STANDARD_OUTPUT = "-"
_SET = "RECORD.FIELD=VALUE"


@click.command("sample")
@click.argument("name", metavar="FLOW", default="")
@click.option(
    "--records",
    type=click.IntRange(0),
    metavar="N",
    help="How many detail records. By default, one of each kind.",
)
@click.option("--seed", default=0, metavar="S", help="The same seed gives the same file.")
@click.option(
    "--out",
    required=True,
    metavar="PATH",
    help="A file; a folder, in which the file is named by its convention; or - to print it.",
)
@click.option(
    "--style",
    type=click.Choice([style.value for style in Style]),
    default=Style.PLAUSIBLE.value,
    help="sparse fills the fewest fields, full fills all, and edge takes values to their limits.",
)
@click.option(
    "--set",
    "settings",
    metavar=_SET,
    multiple=True,
    help="Fix a field's text; a unique key's in its first record only. May repeat.",
)
@spec_option
@as_of_option
@param_option
@force_option
def command(
    name: str,
    records: int | None,
    seed: int,
    out: str,
    style: str,
    settings: tuple[str, ...],
    specs: tuple[str, ...],
    as_of: datetime.datetime | None,
    params: tuple[str, ...],
    force: bool,
) -> None:
    """Write a valid file of invented data.

    FLOW is a flow's name, or a spec file. With --spec, it says which of those is meant.
    """
    flow = _only_flow(name, specs)
    schema: Schema = compile_flow(flow).CODEC.schema
    destination = None if out == _STANDARD_OUTPUT else Destination(out)
    # A name that follows the convention is checked against the header, so the header follows it.
    given = destination.path.name if destination and not destination.is_folder else None
    parts = [f"{FILENAME}.{part}={text}" for part, text in name_texts(read_name(schema, given)[0])]
    try:
        sample = Sampler(flow, seed, as_of and as_of.date()).sample(
            records,
            style=Style(style),
            pins=_of_its_version(flow, _as_spelt(flow, pairs([*settings, *parts], "--set", _SET))),
            params=pairs(params, "--param"),
        )
        if destination is None:
            to_stream(sample.chunks(), sys.stdout.buffer)
            return
        path = destination.file(_file_name(flow, sample))
        refuse_to_overwrite([path], flow.files)
        with destination.room_for(path), progress(path.name, None) as advance:
            to_path(_watched(sample, advance), path, force)
    except SamplingError as error:
        raise CannotError(str(error)) from None
    say(styled(f"Wrote {path}: {counted(sample.records, 'record')}"))
    for remark in _remarks(schema, path, sample):
        complain(f"A check will warn that {remark}.")


def _as_spelt(flow: Flow, pins: dict[str, str]) -> dict[str, str]:
    """A person gives a number as it is, whatever its spelling. The sampler words any fault."""
    kinds = {f"{r.name}.{f.name}".lower(): f.kind for r in flow.records for f in r.fields}
    for name, text in pins.items():
        if (kind := kinds.get(name.lower())) and kind.form:
            try:
                pins[name] = kind.text_for(text)
            except Fault as fault:
                raise CannotError(f"--set {name}: it {fault.problem}") from None
    return pins


def _of_its_version(flow: Flow, pins: dict[str, str]) -> dict[str, str]:
    """With a value by which the file is known to be of this version, unless one is given."""
    applies = flow.applies
    if applies is None or applies.field.lower() in map(str.lower, pins):
        return pins
    owner, _, name = applies.field.partition(".")
    parts = flow.naming.parts.values() if flow.naming and owner == FILENAME else None
    kind = next(f.kind for f in parts or flow.by_name[owner].fields if f.name == name)
    plain = (
        f"{applies.since:%Y%m%d}".ljust(kind.plain.length, "0")
        if applies.since
        else applies.texts[0]
    )
    return pins if kind.constant else {applies.field: kind.from_plain(plain), **pins}


def _only_flow(name: str, specs: tuple[str, ...]) -> Flow:
    if not (name or specs):
        raise click.UsageError("say which flow: a bundled flow's name, or a spec file")
    own, lost = ([], []) if specs or name.endswith(".flow") else own_flows()
    if name.lower() in lost:
        refuse_lost()
    specs = specs or tuple(flow.place.file for flow in own if flow.module.lower() == name.lower())
    sources = (name,) if name.endswith(".flow") or not specs else specs
    flows = load_aloud(sources)
    if name and name not in sources:
        # A module's own name outranks a flow's, which its other versions share.
        by_module = [flow for flow in flows if flow.module.lower() == name.lower()]
        flows = by_module or [flow for flow in flows if flow.name.lower() == name.lower()]
        if not flows:
            raise CannotError(f"there is no flow {name} in {listed(sources)}")
    if not flows:
        raise CannotError(f"there is no flow in {listed(sources)}")
    if len(flows) > 1:
        files = listed((Path(flow.place.file).name for flow in flows), "and")
        raise CannotError(f"there are flows in {files}: name one of them")
    return flows[0]


def _file_name(flow: Flow, sample: Sample) -> str:
    name = sample.name or f"{flow.module}.{usual_ending(flow.dialect)}"
    if Path(name).name != name or name == "..":
        raise CannotError(f"{name} cannot be the name of a file")
    return name


def _watched(sample: Sample, advance: Callable[[int], None]) -> Iterator[bytes]:
    done = 0
    for chunk in sample.chunks():
        done += len(chunk)
        advance(done)
        yield chunk


def _remarks(schema: Schema, path: Path, sample: Sample) -> Iterator[str]:
    if schema.naming and read_name(schema, path.name)[0] is None:
        form = str(schema.naming)
        yield f"the name is not {form}; give --out a folder to have the file named"
    sizes = ((sample.records, schema.advised_records), (path.stat().st_size, schema.advised_bytes))
    if any(advised is not None and size > advised for size, advised in sizes):
        yield "the file is larger than its format advises"
