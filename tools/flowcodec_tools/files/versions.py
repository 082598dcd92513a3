"""Telling which version of its flow a file is, and saying so."""

import os
from collections.abc import Sequence

from flowcodec.toolkit import Hearing, Opener, Options, printable, titles

from ..console.terminal import complain
from .detection import AnyCodec


def warn_if_another(
    codec: AnyCodec, kin: Sequence[AnyCodec], opener: Opener, path: str, options: Options
) -> None:
    """A version that is asked for is taken, though the specs may say that it does not apply."""
    others = [
        c
        for c in kin
        if c.schema.name == codec.schema.name and c.schema.version != codec.schema.version
    ]
    if not any(each.schema.applies for each in (codec, *others)):
        return
    codecs, reason, _ = Hearing([codec, *others], opener, os.path.basename(path), options).stated()
    if codec not in codecs:
        whose = f"{reason}, so by the specs it is {titles(codecs, 'or')}" if codecs else reason
        complain(printable(f"{path}: warning: {whose}; here it is {codec.schema.title}"))
