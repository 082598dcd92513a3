"""Telling which codec a file is for, with what to do where that cannot be told."""

from collections.abc import Callable, Mapping
from typing import Any

from flowcodec import Codec
from flowcodec.toolkit import UndetectedError, shapes

from ..errors import CannotError

AnyCodec = Codec[Any, Any]


class UnknownFlowError(CannotError):
    """No one codec fits a file, or it cannot be unpacked."""

    def __init__(self, message: str, code: str = "unknown-flow") -> None:
        super().__init__(message)
        self.code = code


def detect(
    codecs: Mapping[str, Callable[[], AnyCodec]], head: bytes, name: str | None, distinct: bool
) -> list[AnyCodec]:
    """As the runtime's. Raises UnknownFlowError."""
    try:
        return shapes.detect(codecs, head, name, distinct)
    except UndetectedError as error:
        cure = "say which with --flow" if error.rivals else "say what it is with --flow or --spec"
        raise UnknownFlowError(str(error) if error.is_binary else f"{error}; {cure}") from None
