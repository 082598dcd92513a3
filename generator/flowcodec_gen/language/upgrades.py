"""An upgrade file as it is written. Its names mean something only beside two versions."""

from dataclasses import dataclass
from typing import NamedTuple

from .problems import NOWHERE, Place, Problems, SpecError
from .resolve.values import at_most_one
from .syntax import Node

UPGRADE = ".upgrade"


def quoted(text: str) -> str:
    """As a spec writes it."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\t", "\\t") + '"'


class Subject(NamedTuple):
    """A record, a field of a record, a code list, or a code of a list."""

    owner: str
    field: str = ""
    code: str | None = None

    def __str__(self) -> str:
        name = f"{self.owner}.{self.field}" if self.field else self.owner
        return name if self.code is None else f"{name} {quoted(self.code)}"


@dataclass(frozen=True)
class Statement:
    """On one part of a version. `new`, `drop` and `detach` say no more."""

    subject: Subject
    place: Place = NOWHERE
    reason: str = ""


@dataclass(frozen=True)
class Pairing:
    """`rename`, `move`, `map` and `keep`."""

    old: Subject
    new: Subject
    place: Place


@dataclass(frozen=True)
class Joint:
    """`join` and `split`. One side is a single field; the other has fields and fixed texts."""

    olds: tuple[Subject | str, ...]
    news: tuple[Subject | str, ...]
    is_split: bool
    """As it was written, whichever way it is being taken."""
    place: Place


@dataclass(frozen=True)
class Setting:
    subject: Subject
    term: Node
    when: Node | None
    place: Place


@dataclass(frozen=True)
class Acceptance:
    change: str
    subject: Subject | None
    reason: str
    place: Place


@dataclass(frozen=True)
class Statements:
    """For one direction."""

    pairings: tuple[Pairing, ...] = ()
    assumed: tuple[Pairing, ...] = ()
    """These have no effect until the mark is taken off."""
    joints: tuple[Joint, ...] = ()
    novelties: tuple[Statement, ...] = ()
    settings: tuple[Setting, ...] = ()
    drops: tuple[Statement, ...] = ()
    detachments: tuple[Statement, ...] = ()
    acceptances: tuple[Acceptance, ...] = ()


@dataclass(frozen=True)
class Upgrade:
    old: Node
    """The string that names the old spec; or its version, if that `is_unkept`."""
    new: Node
    is_unkept: bool
    """Whether the old spec is only in the history of the new."""
    up: Statements
    down: Statements | None
    doc: str
    place: Place


def upgrade_of(tree: Node) -> Upgrade:
    """Raises SpecError."""
    problems = Problems()
    up = at_most_one(tree.all("upgrade"), "the upgrade of this file", problems)
    down = at_most_one(tree.all("downgrade"), "the downgrade of this file", problems)
    for node in (node for node in tree.children if node.kind not in ("upgrade", "downgrade")):
        problems.add(node.place, "an upgrade file holds only an `upgrade`, and its `downgrade`")
    if up is None:
        problems.add(tree.place, 'this file has no `upgrade from "old.flow" to "new.flow" {`')
        raise SpecError(problems)
    for node in down.all("keep", "joint", "novelty", "accept", "pairing") if down else ():
        if node.kind != "pairing" or not node.get("STRING"):
            message = "this belongs in the upgrade; a downgrade takes set, map, drop and detach"
            problems.add(node.place, message)
    unkept, new = up.get("unkept"), up.all("STRING")[-1]
    said = _statements(up, problems), _statements(down, problems) if down else None
    if problems:
        raise SpecError(problems)
    return Upgrade((unkept or up).first, new, bool(unkept), *said, up.doc, up.place)


def _statements(block: Node, problems: Problems) -> Statements:
    def reason(node: Node) -> str:
        because = node.all("because")[0]
        if not because.sentence.strip():
            problems.add(because.place, "say why, between the quotes")
        return because.sentence

    def plain(kind: str) -> tuple[Statement, ...]:
        return tuple(
            Statement(_subject(n.first), n.first.place, reason(n) if n.get("because") else "")
            for n in block.all(kind)
        )

    pairings = block.all("pairing", "keep")
    return Statements(
        pairings=tuple(_pairing(node) for node in pairings if not node.get("assumed")),
        assumed=tuple(_pairing(node) for node in pairings if node.get("assumed")),
        joints=tuple(
            Joint(_pieces(n.first), _pieces(n.children[1]), n.first.kind == "subject", n.place)
            for n in block.all("joint")
        ),
        novelties=plain("novelty"),
        settings=tuple(
            Setting(_subject(n.first), n.children[1], n.get("when"), n.first.place)
            for n in block.all("setting")
        ),
        drops=plain("drop"),
        detachments=plain("detach"),
        acceptances=tuple(
            Acceptance(
                n.first.text, next(map(_subject, n.all("subject")), None), reason(n), n.place
            )
            for n in block.all("accept")
        ),
    )


def _subject(node: Node) -> Subject:
    owner, *field = (name.text for name in node.all("NAME"))
    code = node.get("STRING")
    return Subject(owner, "".join(field), code.text if code else None)


def _pairing(node: Node) -> Pairing:
    old, *others = map(_subject, node.all("subject"))
    code = node.get("STRING")
    new = old._replace(code=code.text) if code else next(iter(others), old)
    return Pairing(old, new, node.place)


def _pieces(node: Node) -> tuple[Subject | str, ...]:
    each = node.children if node.kind == "pieces" else [node]
    return tuple(_subject(piece) if piece.kind == "subject" else piece.text for piece in each)
