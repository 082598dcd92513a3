"""Each place where an upgrade file names something, in the old version or the new."""

from collections.abc import Iterator, Mapping, Sequence

from ..language.syntax import Node
from .mentions import Mention, Scope


def mentions_in_upgrade(tree: Node, old: Scope, new: Scope) -> Iterator[Mention]:
    pairs = [p.all("subject") for block in tree.all("upgrade") for p in block.all("pairing")]
    renamed = {
        subjects[0].first.text: subjects[1].first.text
        for subjects in pairs
        if [len(subject.children) for subject in subjects] == [1, 1]
    }
    former = {now: was for was, now in renamed.items()}
    for block in tree.all("upgrade", "downgrade"):
        is_up = block.kind == "upgrade"
        sides = (old, new, renamed, former) if is_up else (new, old, former, renamed)
        for statement in block.children:
            yield from _of_a_statement(statement, *sides)


def _of_a_statement(
    node: Node, source: Scope, target: Scope, onward: Mapping[str, str], back: Mapping[str, str]
) -> Iterator[Mention]:
    sides = [each.all("subject") or [each] for each in node.all("subject", "pieces")]
    if not (sides and sides[0][0].kind == "subject"):
        return
    first = sides[0][0]
    named = first.first.text
    match node.kind:
        case "pairing" | "joint":
            yield from _of_subjects(sides[0], source, None)
            mate = onward.get(named, named) if first.all("NAME")[1:] else None
            yield from _of_subjects(sides[1], target, mate) if sides[1:] else ()
            for code in node.all("STRING"):
                yield from target.at(code, target.code(named, code.text))
        case "drop" | "detach":
            yield from _of_subjects([first], source, None)
        case "novelty":
            yield from _of_subjects([first], target, None)
        case "setting":
            yield from _of_subjects([first], target, None)
            for term in node.children[1:]:
                yield from source.within(term, back.get(named, named))
        case "keep" | "accept":
            yield from _of_subjects([first], target, None)
            yield from _of_subjects([first], source, None)


def _of_subjects(subjects: Sequence[Node], scope: Scope, record: str | None) -> Iterator[Mention]:
    """A bare name is a field of the record named last, if there is one."""
    for subject in (each for each in subjects if each.kind == "subject"):
        owner, *field = subject.all("NAME")
        if code := subject.get("STRING"):
            yield from scope.at(owner, scope.enum(owner.text))
            yield from scope.at(code, scope.code(owner.text, code.text))
        elif field:
            record = owner.text
            yield from scope.at(owner, scope.record(record))
            yield from scope.at(field[0], scope.field(record, field[0].text))
        elif record:
            yield from scope.at(owner, scope.field(record, owner.text))
        else:
            yield from scope.at(owner, scope.record(owner.text) or scope.enum(owner.text))
