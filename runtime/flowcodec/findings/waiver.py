"""Leave to pass over one kind of finding."""

from ..frozen import Frozen
from .codes import CATALOGUE, ERRORS
from .wording import listed, suggestion

OF_VALUES = ("too-long", "bad-character", "bad-pattern", "out-of-range")
_OF_RECORDS = ("rule", "required", "repeated-key")
_NEEDED = ("unverified-total", "ignored-field")
"""Jobs rely on these warnings to know that a total or a value is at stake."""


class Waiver(Frozen):
    """Makes a finding a warning, or with `ignore` leaves it out. Raises ValueError if none may."""

    code: str
    reason: str
    flow: str | None = None
    """A module, or a flow's name."""
    field: str | None = None
    """FIELD, RECORD.FIELD, or a RECORD."""
    ignore: bool = False

    def __init__(
        self,
        code: str,
        reason: str,
        flow: str | None = None,
        field: str | None = None,
        ignore: bool = False,
    ) -> None:
        super().__init__(code, reason, flow, field, ignore)
        if code not in CATALOGUE:
            raise ValueError(f"there is no finding {code}{suggestion(code, CATALOGUE)}")
        if code in _NEEDED or (code in ERRORS and code not in (*OF_VALUES, *_OF_RECORDS)):
            raise ValueError(
                f"{code} cannot be waived, since a value, a count or a total would be in doubt; "
                f"of errors, only {listed((*OF_VALUES, *_OF_RECORDS), 'and', 9)} can"
            )
        if not reason.strip():
            raise ValueError(f"the waiver of {code} needs a reason")

    def __str__(self) -> str:
        return self.code + "".join(f" in {each}" for each in (self.field, self.flow) if each)
