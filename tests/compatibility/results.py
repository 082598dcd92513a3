"""What the product makes of a release's inputs, as plain data."""

import contextlib
import datetime
import io
import json
import shlex

from flowcodec_tools.cli import run

from . import FLOWS

TODAY = datetime.date(2024, 4, 5)
PROSE = {"doubt", "effect", "message", "reason", "summary"}
"""Keys whose wording may improve."""

_INBOX = "procedures/inbox"
_RESPOND = f"respond {_INBOX}/SOG02.PN000041.SMU --role igt --sender GPL --as-of 2024-04-02"
COMMANDS = [
    "check files/good --as-of 2024-04-05",
    "check files/faulty --as-of 2024-04-05",
    "check procedures/register.csv",
    "check other --spec specs/nem13.flow --spec specs/register_reads.flow"
    " --spec specs/site_transfer.flow --as-of 2024-04-05",
    "compare compare/june.csv compare/july.csv",
    "compare compare/issue-1.PSA compare/issue-3.PSA",
    "compare files/faulty/SOG02.PN000001.SMU files/good/SOG02.PN000001.SMU --skip-bad",
    "summary compare/july.csv --by MARKET_SECTOR_CODE --sum SUPPLY_METER_POINT_AQ",
    "summary files/faulty/SOG02.PN000001.SMU --skip-bad",
    "diff specs/psa.flow specs/psa_v2.flow --as-of 2024-04-05 --witness proof",
    f"{_RESPOND} --generation 7 --out outbox --register procedures/register.csv"
    " --accepted accepted.SMU --received 2024-03-28T16:30",
    "respond files/faulty/SOG02.PN000001.SMU --role igt --sender GPL --generation 8"
    " --out replies --as-of 2024-04-02",
    f"reconcile {_INBOX} outbox files/good/ESP0000001.PSA --as-of 2024-04-05",
    f"sequence {_INBOX} compare/issue-1.PSA compare/issue-3.PSA files/good files/faulty",
]
"""In order, in a copy of the release's folder, each with `--format json`."""


def command(*arguments):
    """The exit code and standard output of `flowcodec ARGUMENTS`."""
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
        return run([str(argument) for argument in arguments]), out.getvalue()


def of_commands(lines):
    done = {line: command(*shlex.split(line), "--format", "json") for line in lines}
    return {line: {"exit": code, "json": json.loads(out)} for line, (code, out) in done.items()}


def of_codec(module, folder, flow):
    """Of the flow's good and faulty files; and of both made long enough for the fast path."""
    found = {}
    for sort in ("good", "faulty"):
        data = (folder / "files" / sort / FLOWS[flow]).read_bytes()
        first, *middle, last = data.splitlines(keepends=True)
        long = b"".join([first, *middle, *middle[-1:] * 700, last])
        for name, given in ((sort, data), (f"long and {sort}", long)):
            report = module.check(io.BytesIO(given), as_of=TODAY, max_findings=20)
            lines = list(module.scan(io.BytesIO(given), as_of=TODAY))
            found[name] = {
                "records": report.records,
                "counts": dict(report.counts),
                "findings": [
                    [f.severity, f.code, f.line, f.record, f.field, f.value, f.rejection]
                    for f in report.findings
                ],
                "values": [line.record and _values(line.record) for line in lines[:4] + lines[-3:]],
            }
    return json.loads(json.dumps(found))


def _values(record):
    return ", ".join(f"{k}={v!r}" for k, v in record.to_dict().items() if v is not None)


def losses(then, now, path=""):
    """Where `now` lacks a key of `then`, or has another value under it."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            if key not in now:
                yield f"{path}/{key} is gone"
            elif not (key in PROSE and isinstance(value, str) and isinstance(now[key], str)):
                yield from losses(value, now[key], f"{path}/{key}")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for at, (old, new) in enumerate(zip(then, now, strict=True)):
            yield from losses(old, new, f"{path}/{at}")
    elif repr(then) not in (repr(now), repr(now).replace("\\\\", "/")):  # a path on Windows
        yield f"{path} was {then!r}, and is {now!r}"
