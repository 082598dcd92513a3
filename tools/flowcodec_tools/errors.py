"""Why a job cannot be done."""

import errno
import os

_NO_ROOM = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)


class CannotError(Exception):
    """The job cannot be done. The message says why, and what would help."""


def describe(error: BaseException) -> str:
    """An exception in one line, in the command line's terms."""
    if isinstance(error, OSError) and error.strerror:
        reason = error.strerror.replace("overwrite=True", "--force")
        if error.errno == errno.EACCES and os.name == "nt":
            reason = reason.rstrip(".") + "; if another program has it open, close it there"
        if error.errno in _NO_ROOM and not error.filename:
            import tempfile  # slow to import

            # Every output names itself, which leaves the scratch files that have no name.
            return f"{tempfile.gettempdir()}: {reason}; set TMPDIR to use another temporary folder"
        return f"{error.filename}: {reason}" if error.filename else reason
    if isinstance(error, MemoryError):
        return "out of memory"
    return str(error) if isinstance(error, CannotError) else f"{type(error).__name__}: {error}"
