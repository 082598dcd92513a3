"""Bringing a folder of generated files up to date, or saying that it is not."""

from pathlib import Path

import click

from flowcodec_gen.outputs.folder import Changes
from flowcodec_gen.outputs.python.standalone import RUNTIME

from ..console.terminal import say, styled
from .exit_codes import FAULTS, finish

check_option = click.option(
    "--check", "only_check", is_flag=True, help="Write nothing; fail if it is stale."
)


def update(folder: Path, needed: Changes, contents: str, only_check: bool) -> None:
    """`contents` is what the folder holds when nothing is needed: `5 codecs`."""
    if not only_check:
        needed.apply()
    copy = folder / RUNTIME
    for verb, paths in (
        ("stale:" if only_check else "wrote", needed.write),
        ("left over:" if only_check else "removed", needed.remove),
    ):
        for path in dict.fromkeys(copy if copy in path.parents else path for path in paths):
            say(styled(f"{verb} {path}"))
    if not (needed.write or needed.remove):
        say(styled(f"{folder} is up to date: {contents}"))
    elif only_check:
        say("Run this again without --check to bring it up to date.")
        finish(FAULTS)
