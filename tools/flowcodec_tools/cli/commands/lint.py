from pathlib import Path

import click

from flowcodec.toolkit import counted, listed
from flowcodec_gen.analysis.doubts import doubts
from flowcodec_gen.analysis.loading import Loaded
from flowcodec_gen.language.problems import Problem, in_order

from ...console.terminal import say
from ...files.project import specs_or_configured
from ...files.spec_warnings import passed_over
from ..exit_codes import FAULTS, finish


@click.command("lint")
@click.argument("specs", metavar="[SPEC]...", nargs=-1)
def command(specs: tuple[str, ...]) -> None:
    """Find every problem in some specs and upgrade files, or in those of [tool.flowcodec].

    A warning does not make it fail.
    """
    specs = specs_or_configured(specs)
    loaded = Loaded(specs)
    of_upgrades = [each for path in loaded.upgrades for each in _of_an_upgrade(path, loaded)]
    problems = in_order([*loaded.problems, *(each for each in of_upgrades if not each.is_warning)])
    warnings = [
        *doubts(loaded.sound),
        *(each for each in of_upgrades if each.is_warning),
        *passed_over(specs, [*loaded.files, *loaded.shared]),
    ]
    for each in (*problems, *warnings):
        say(str(each))
    found = {"problem": len(problems), "warning": len(warnings)}
    totals = listed((counted(count, noun) for noun, count in found.items() if count), "and")
    say(totals if problems else f"{counted(len(loaded.files), 'spec')}: {totals or 'no problems'}")
    finish(FAULTS if problems else 0)


def _of_an_upgrade(path: Path, loaded: Loaded) -> list[Problem]:
    from flowcodec_gen.diffing.linting import lint  # slow to import

    return [*lint(path, [spec.flow for spec in loaded.sound if spec.flow])]
