"""Rules in words, for findings and reference pages."""

from flowcodec import Severity
from flowcodec.toolkit import listed

from .model import FILENAME, Among, Condition, Given, Junction, Reference, Rule, Tally, Value, tests

_PHRASES = {
    "=": ("equals", "equal"),
    "!=": ("differs from", "differ from"),
    "<": ("is less than", "be less than"),
    "<=": ("is at most", "be at most"),
    ">": ("is more than", "be more than"),
    ">=": ("is at least", "be at least"),
    "starts with": ("starts with", "start with"),
}
_OF_MOMENTS = {
    "<": ("is before", "be before"),
    "<=": ("is not after", "not be after"),
    ">": ("is after", "be after"),
    ">=": ("is not before", "not be before"),
}


def asks_for_a_value(rule: Rule) -> bool:
    """Whether it is a "required when" or an "at least one of"."""
    return all(isinstance(test, Given) and test.present for test in tests(rule.requirement))


def subject_field(rule: Rule, record: str) -> str | None:
    """The field that a breach is reported on, if the requirement is about just one."""
    subjects = {test.subject for test in tests(rule.requirement)}
    own = [s.field.name for s in subjects if isinstance(s, Reference) and s.owner == record]
    return own[0] if len(own) == 1 else None


def rule_text(rule: Rule, record: str) -> str:
    """`REJECTION_CODE is required when OUTCOME_CODE is "REJCT"`."""
    is_error, needed = rule.severity is Severity.ERROR, rule.requirement
    parts = needed.parts if isinstance(needed, Junction) else (needed,)
    wanted = [_name(p.subject, record) for p in parts if isinstance(p, Given) and p.present]
    if len(wanted) == len(parts):
        what = (
            wanted[0]
            if len(wanted) == 1
            else f"at least one of {listed(wanted, 'and', len(wanted))}"
        )
        text = f"{what} is {'required' if is_error else 'expected'}"
    else:
        text = clause(needed, record, "must" if is_error else "should")
    return f"{text} when {clause(rule.when, record)}" if rule.when else text


def tally_label(tally: Tally) -> str:
    """`count of MP1 where STATUS is not "Deleted"`."""
    where = f" where {clause(tally.where, tally.record)}" if tally.where else ""
    return f"count of {tally.record}{where}"


def _name(operand: Reference | Tally | Value, record: str) -> str:
    if isinstance(operand, Value):
        return f'"{operand.text}"' if isinstance(operand.value, str) else operand.text
    if isinstance(operand, Tally):
        return f"the {tally_label(operand)}"
    if operand.owner == FILENAME:
        return f"the file name's {operand.field.name}"
    return operand.field.name if operand.owner == record else str(operand)


def clause(condition: Condition, record: str, modal: str = "") -> str:
    """`OUTCOME_CODE is "REJCT"`."""
    if isinstance(condition, Junction):
        clauses = [
            (
                f"({clause(part, record, modal)})"
                if isinstance(part, Junction)
                else clause(part, record, modal)
            )
            for part in condition.parts
        ]
        return f" {condition.word} ".join(clauses)
    subject = _name(condition.subject, record)
    if isinstance(condition, Given):
        verbs, rest = ("is", "be"), "given" if condition.present else "empty"
    elif isinstance(condition, Among):
        verbs = ("is not", "not be") if condition.negated else ("is", "be")
        rest = listed(
            (_name(value, record) for value in condition.values), most=len(condition.values)
        )
    else:
        is_moment = (
            isinstance(condition.subject, Reference) and condition.subject.field.kind.domain in "DM"
        )
        verbs = (_PHRASES | _OF_MOMENTS if is_moment else _PHRASES)[condition.operator]
        rest = _name(condition.other, record)
    return f"{subject} {f'{modal} {verbs[1]}' if modal else verbs[0]} {rest}"
