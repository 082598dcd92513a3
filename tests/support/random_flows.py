"""Flows that nobody chose, and those of the examples, each with some files that it allows."""

from pathlib import Path
from random import Random

from flowcodec_gen import SpecError, compile_flow, load
from flowcodec_gen.sampling import Sampler, SamplingError, Style
from nested_specs import nested_records, nested_spec
from tangled_specs import tangled_spec
from varied_specs import varied_spec

ROOT = Path(__file__).parents[2]
EXAMPLES = {
    "psa": ROOT / "specs/psa.flow",
    **{n: ROOT / f"examples/specs/{n}.flow" for n in ("register_reads", "nem12", "nacha", "aba")},
}


def with_files(path, seed, records, styles=Style):
    flow = load(path)[0]
    files = [bytes(Sampler(flow, seed).sample(records, style=style)) for style in styles]
    return compile_flow(flow).CODEC.schema, files


def nested_flow(seed, folder):
    """As `random_flow`, for a spec whose records read one another."""
    for attempt in range(1000):
        (folder / "t.flow").write_text(nested_spec(f"{seed}/{attempt}"), "utf-8")
        try:
            codec, random = compile_flow(load(folder / "t.flow")[0]).CODEC, Random(seed)
        except SpecError:
            continue
        files = (nested_records(codec.schema, random) for _ in range(3))
        return codec.schema, [codec.dumps(h, records, trailer=z) for h, records, z in files]
    raise AssertionError("no spec is sound")


def random_flow(seed, folder, records):
    """The first spec from this seed on that allows a file: its schema, and some files."""
    for attempt in range(1000):
        text = (varied_spec if seed % 2 else tangled_spec)(f"bulk/{seed}/{attempt}")
        (folder / "t.flow").write_text(text, "utf-8")
        try:
            return with_files(folder / "t.flow", seed, records)
        except (SpecError, SamplingError):
            continue
    raise AssertionError("no spec allows a file")
