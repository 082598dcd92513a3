"""File numbers, for any flow whose spec has a rule: the next one; repeats, gaps and disorder."""

from ..errors import CannotError
from ..files.walking import FileNote
from .files import NumberedFile
from .series import Break, Sequences, Series, sequence
from .writing import write_next

__all__ = [
    "Break",
    "CannotError",
    "FileNote",
    "NumberedFile",
    "Sequences",
    "Series",
    "sequence",
    "write_next",
]
