"""What the names in a rule or a formula stand for."""

from collections.abc import Mapping, Sequence

from flowcodec.toolkit import suggestion

from ..expressions import PREVIOUS, Reference
from ..model import Field
from ..problems import Problems
from ..syntax import Node
from .fields import UNKNOWN


class Names:
    """All that a reference may name."""

    def __init__(
        self,
        owners: Mapping[str, Sequence[Field]],
        bases: Mapping[str, str],
        parameters: Sequence[Field],
        problems: Problems,
        whole: bool,
    ) -> None:
        """Unless the spec is `whole`, what it lacks may be in a spec that includes it."""
        self.owners = {
            o: {f.name: f for f in fields if not f.ignored} for o, fields in owners.items()
        }
        self.parameters = {parameter.name: parameter for parameter in parameters}
        self.bases = bases
        """Of each variant."""
        self.problems = problems
        self._whole = whole

    def reference(
        self, node: Node, record: str | None, may_be_text: bool = False
    ) -> Reference | None:
        """What `node` names, as seen from `record`. None if it is unknown or has a problem."""
        *qualifier, name = node.all("NAME") or [node]
        is_previous = bool(record and qualifier and qualifier[0].text == PREVIOUS)
        base = self.bases.get(record or "", record)
        if is_previous:
            owner = base
        else:
            owner = self.owner(qualifier[0]) if qualifier and qualifier[0].text != base else record
        if qualifier and owner is None:
            return None
        fields = self.owners.get(owner or "", {})
        if name.text in fields:
            found = Reference(PREVIOUS if is_previous else owner, fields[name.text], node.place)
        elif not qualifier and name.text in self.parameters:
            found = Reference(None, self.parameters[name.text], node.place)
        else:
            hint = suggestion(name.text, [*fields, *(() if qualifier else self.parameters)])
            lacks = (
                f"{owner} has no field {name.text}"
                if owner
                else f"say whose {name.text} is, as RECORD.{name.text}"
            )
            advice = f'; text goes in quotes: write "{name.text}"' * (may_be_text and not qualifier)
            self.problems.add(name.place, lacks + (hint or advice))
            return None
        return None if found.field.kind is UNKNOWN else found

    def owner(self, name: Node) -> str | None:
        if name.text in self.owners:
            return name.text
        if self._whole:
            what = "filename" if name.text == "filename" else f"record {name.text}"
            self.problems.add(name.place, f"there is no {what}{suggestion(name.text, self.owners)}")
        return None
