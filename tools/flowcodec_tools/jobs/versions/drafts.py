"""A drafted upgrade as a file."""

from pathlib import Path

from flowcodec.toolkit import listed, whole_file
from flowcodec_gen.diffing.comparison import Comparison
from flowcodec_gen.diffing.drafting import draft
from flowcodec_gen.language.upgrades import UPGRADE

from ...console.terminal import complain
from ...errors import CannotError


def write_draft(comparison: Comparison, path: Path, is_unkept: bool, overwrite: bool) -> None:
    if path.suffix != UPGRADE:
        raise CannotError(f"--draft: the file's name must end in {UPGRADE}")
    pairs = [pair for pair in comparison.pairs if pair.claims]
    if len(pairs) != 1:
        modules = listed((pair.way.match.target.flow.module for pair in pairs), "and")
        problem = f"{modules} have changed; name one" if pairs else "no flow has changed"
        raise CannotError(f"--draft: an upgrade is of one flow, and {problem}")
    old, new = pairs[0].way.match.source.flow, pairs[0].way.match.target.flow
    if is_unkept and old.version == new.version:
        raise CannotError(f"--draft: {new.title} has changed; give it a new version first")
    with whole_file(path, overwrite) as stream:
        stream.write(draft(comparison, pairs[0], path, is_unkept).encode())
    is_beside = any(
        Path(flow.place.file).parent.samefile(path.parent)
        for flow in (new, old)
        if Path(flow.place.file).exists()
    )
    complain(
        f"Wrote {path}"
        + ("" if is_beside else "; it is not beside the specs, so name it where it is wanted")
    )
