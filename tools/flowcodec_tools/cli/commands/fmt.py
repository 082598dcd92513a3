import errno
import os
from pathlib import Path

import click

from flowcodec.toolkit import counted, whole_file
from flowcodec_gen import SpecError
from flowcodec_gen.analysis.loading import spec_files
from flowcodec_gen.language.formatting import format_spec
from flowcodec_gen.language.includes import LARGEST_SPEC, decode, read_file

from ...console.terminal import complain, say, styled
from ...errors import CannotError, describe
from ...files.project import specs_or_configured
from ...files.spec_warnings import passed_over
from ..exit_codes import CANNOT, FAULTS, finish


@click.command("fmt")
@click.argument("specs", metavar="[SPEC]...", nargs=-1)
@click.option(
    "--check", "only_check", is_flag=True, help="Write nothing; fail if any would change."
)
def command(specs: tuple[str, ...], only_check: bool) -> None:
    """Lay some specs, or those of [tool.flowcodec], out in columns, keeping comments."""
    if not only_check and (bundled := next(filter(_is_bundled, specs), None)):
        raise CannotError(f"{bundled} is a bundled spec, which fmt never rewrites: give a path")
    specs = specs or tuple(s for s in specs_or_configured(()) if not _is_bundled(s))
    files = spec_files(specs)
    for warning in passed_over(specs, files):
        complain(warning)
    code = unchanged = 0
    for file in files:
        try:
            if not _format(file, only_check):
                unchanged += 1
            elif only_check:
                code = max(code, FAULTS)
        except SpecError as error:
            say(str(error))
            code = max(code, FAULTS)
        except OSError as error:
            complain(f"flowcodec: {describe(error)}")
            code = CANNOT
    if unchanged:
        say(f"{counted(unchanged, 'spec')} already laid out")
    finish(code)


def _is_bundled(spec: str) -> bool:
    found = spec_files([spec])[0]
    return Path(spec) not in (found, found.parent)


def _format(file: Path, only_check: bool) -> bool:
    """Whether the file was not laid out."""
    data = read_file(file)
    formatted = format_spec(decode(data, str(file)), str(file)).encode()
    if formatted == data:
        return False
    if len(formatted) > LARGEST_SPEC:
        raise OSError(errno.EFBIG, "Laid out, it would pass the limit of 4 MiB", str(file))
    if not only_check:
        if not os.access(file, os.W_OK):
            raise PermissionError(errno.EACCES, "The spec is read-only", str(file))
        with whole_file(file, overwrite=True) as stream:
            stream.write(formatted)
    say(styled(f"{'not laid out:' if only_check else 'laid out'} {file}"))
    return True
