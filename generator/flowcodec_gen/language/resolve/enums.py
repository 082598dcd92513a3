"""Code lists."""

import re
import unicodedata
from collections.abc import Container

from flowcodec.toolkit import CodeList

from ..model import Enum, Member
from ..problems import Problems, where
from ..syntax import Node


def resolve_enum(node: Node, problems: Problems) -> Enum:
    name = node.all("NAME")[0]
    members: dict[str, Member] = {}
    explicit = (child.get("member_name") for child in node.all("member"))
    taken = {given.first.text for given in explicit if given}
    for child in node.all("member"):
        member = _member(child, taken, problems)
        taken.add(member.name)
        first = members.setdefault(member.code, member)
        if first is not member:
            earlier = where(first.place, member.place)
            message = f"{name.text} already has the code {member.code}, {earlier}"
            problems.add(member.place, message)
    if not members:
        problems.add(name.place, f"{name.text} has no codes")
    return Enum(name.text, bool(node.get("open")), tuple(members.values()), node.doc, name.place)


def code_list(enum: Enum) -> CodeList[str]:
    labels = {member.code: member.label for member in enum.members}
    spellings = tuple((other, member.code) for member in enum.members for other in member.spellings)
    return CodeList(enum.name, labels, enum.open, spellings)


def _member(node: Node, taken: Container[str], problems: Problems) -> Member:
    code, label, explicit, also = (node.get(k) for k in ("code", "label", "member_name", "also"))
    assert code is not None
    text, words = code.first.text, label.sentence if label else ""
    if label and label.place.line != code.place.line:
        message = (
            f"this would be the label of {text}, on the line above; if it is a code, "
            "put a comma after that one"
        )
        problems.add(label.place, message)
    names = [name for name in map(_name, (words, text, f"code {text}")) if name]
    name = explicit.first.text if explicit else next((n for n in names if n not in taken), names[0])
    spellings = tuple(string.text for string in also.children) if also else ()
    return Member(name, text, words, spellings, node.doc, code.place)


def _name(words: str) -> str:
    """`Care & Accommodation` as CARE_ACCOMMODATION; empty if it makes no name."""
    plain = unicodedata.normalize("NFKD", words).encode("ascii", "ignore").decode().replace("'", "")
    name = "_".join(re.findall("[A-Z0-9]+", plain.upper()))
    return name if name[:1].isalpha() else ""
