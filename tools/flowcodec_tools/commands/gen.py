from pathlib import Path

import click

from flowcodec.wording import counted, listed
from flowcodec_gen import generate, load
from flowcodec_gen.folder import changes

from ..outcome import FAULTS, CannotError, finish
from ..terminal import say, styled


@click.command("gen")
@click.argument("specs", metavar="SPEC...", nargs=-1, required=True)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    required=True,
    metavar="DIR",
    help="The package's own folder.",
)
@click.option("--check", "only_check", is_flag=True, help="Write nothing; fail if it is stale.")
def command(specs: tuple[str, ...], out: Path, only_check: bool) -> None:
    """Write a package of codecs, with a module for each flow."""
    flows = load(*specs)
    if not flows:
        raise CannotError(f"there is no flow in {listed(specs)}")
    needed = changes(out, generate(flows))
    if not only_check:
        needed.apply()
    for path in needed.write:
        say(styled(f"{'stale:' if only_check else 'wrote'} {path}"))
    for path in needed.remove:
        say(styled(f"{'left over:' if only_check else 'removed'} {path}"))
    if not (needed.write or needed.remove):
        say(styled(f"{out} is up to date: {counted(len(flows), 'codec')}"))
    elif only_check:
        say("Run this again without --check to bring it up to date.")
        finish(FAULTS)
