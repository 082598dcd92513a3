"""Telling which version of its flow a file is, and saying so."""

import os
from collections.abc import Collection, Mapping, Sequence

from flowcodec.toolkit import Hearing, Opener, Options, listed, printable, titles

from ..console.terminal import complain
from .detection import AnyCodec, UnknownFlowError


def chosen(
    hearing: Hearing,
    likeliest: Sequence[AnyCodec],
    names: Mapping[AnyCodec, str],
    bundled: Collection[AnyCodec],
) -> tuple[AnyCodec, str]:
    """With why. `likeliest` are those whose shape its first lines have. Raises UnknownFlowError."""
    codecs, reason, is_stated = hearing.verdict()
    if len(codecs) == 1:
        return codecs[0], reason
    if not (codecs or is_stated) and len(likeliest) == 1:
        return likeliest[0], "it has errors in every version, and is most like this"
    # A project's spec that does not say when it applies takes no file from a bundled flow.
    standing = [codec for codec in codecs if codec in bundled]
    if len(standing) == 1 and not any(codec.schema.applies for codec in codecs):
        others = listed(names[codec] for codec in codecs if codec not in bundled)
        complain(f"Note: {reason}; the project's is taken by --flow {others}, or by `applies`.")
        return standing[0], "it is the bundled one"
    choices = listed(names[codec] for codec in codecs or hearing.codecs)
    raise UnknownFlowError(f"{reason}; say which with --flow {choices}")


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
