import click

from flowcodec.wording import counted
from flowcodec_gen import SpecError, load
from flowcodec_gen.loading import spec_files

from ..outcome import FAULTS, finish
from ..project import specs_or_configured
from ..terminal import say


@click.command("lint")
@click.argument("specs", metavar="[SPEC]...", nargs=-1)
def command(specs: tuple[str, ...]) -> None:
    """Find every problem in some specs, or in those of [tool.flowcodec]."""
    files = spec_files(specs_or_configured(specs))
    try:
        load(*files)
    except SpecError as error:
        say(str(error))
        say(counted(len(error.problems), "problem"))
        finish(FAULTS)
    say(f"{counted(len(files), 'spec')}: no problems")
