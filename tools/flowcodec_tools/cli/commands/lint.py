import click

from flowcodec.toolkit import counted, listed
from flowcodec_gen.analysis.doubts import doubts
from flowcodec_gen.analysis.loading import Loaded
from flowcodec_gen.language.problems import in_order

from ...console.terminal import say
from ...files.project import specs_or_configured
from ...files.spec_warnings import passed_over
from ..exit_codes import FAULTS, finish


@click.command("lint")
@click.argument("specs", metavar="[SPEC]...", nargs=-1)
def command(specs: tuple[str, ...]) -> None:
    """Find every problem in some specs, or in those of [tool.flowcodec].

    A warning does not make it fail.
    """
    specs = specs_or_configured(specs)
    loaded = Loaded(specs)
    problems = in_order(loaded.problems)
    warnings = [*doubts(loaded.sound), *passed_over(specs, [*loaded.files, *loaded.shared])]
    for each in (*problems, *warnings):
        say(str(each))
    found = {"problem": len(problems), "warning": len(warnings)}
    totals = listed((counted(count, noun) for noun, count in found.items() if count), "and")
    say(totals if problems else f"{counted(len(loaded.files), 'spec')}: {totals or 'no problems'}")
    finish(FAULTS if problems else 0)
