"""The summary of a response, or of why there is none."""

from flowcodec.toolkit import listed

from ..console.json_output import say_json
from ..console.terminal import say, say_finding, styled
from ..gas.deadlines import Deadline
from ..gas.inbox import Responses
from ..gas.judging import Role, reason
from ..gas.responding import NoResponseError, Response
from ..jobs.checking.job import finding_json

_LINES_SHOWN = 50


def say_outcome(
    outcome: Response | NoResponseError, deadline: Deadline | None, role: str, form: str
) -> None:
    after_cut_off = deadline is not None and deadline.after_cut_off and role == Role.IGT
    if form == "json":
        timing = {"due": deadline and deadline.due, "after_cut_off": after_cut_off}
        say_json(_json(outcome) | timing)
        return
    if isinstance(outcome, Response):
        _say_response(outcome)
    else:
        for finding in outcome.findings:
            say_finding(finding)
        say(outcome.advice)
    if deadline:
        say(f"The SMR is due by the end of {deadline.due:%A} {deadline.due}.")
    if after_cut_off:
        say(styled("The SMU came after 16:00, so it may be processed the next day.", "yellow"))


def say_responses(result: Responses, form: str) -> None:
    if form == "json":
        written = {path: _json(response) for path, response in result.written.items()}
        say_json({"ok": result.ok, **vars(result), "written": written})
        return
    for path, response in result.written.items():
        say(styled(path, bold=True))
        _say_response(response)
    for label, notes in (("not answered", result.owed), ("skipped", result.skipped)):
        for note in notes:
            say(styled(note.path, bold=True), styled(f": {label}: {note.reason}"))
    now, before, owed = map(len, (result.written, result.answered, result.owed))
    say(f"{now:,} answered now, {before:,} answered before, {owed:,} not answered")


def _json(outcome: Response | NoResponseError) -> dict[str, object]:
    if isinstance(outcome, Response):
        return {**vars(outcome), "rejected": outcome.rejected}
    findings = [finding_json(finding) for finding in outcome.findings]
    return {"path": None, "findings": findings, "notes": [outcome.advice]}


def _say_response(response: Response) -> None:
    counts = f"{response.accepted:,} accepted, {response.rejected:,} rejected"
    say(styled(f"Wrote {response.path}: {counts}"))
    width = len(f"{max(response.rejections.values(), default=0):,}")
    for code, count in response.rejections.items():
        say(f"  {count:>{width},}  ", styled(code, bold=True), "  ", reason(code))
    if lines := response.unreadable_mprns:
        where = listed(map(str, lines), "and", _LINES_SHOWN)
        say(f"The MPRN is unreadable, and answered as 0, on line{'s' * (len(lines) > 1)} {where}.")
    for note in response.notes:
        say(note)
