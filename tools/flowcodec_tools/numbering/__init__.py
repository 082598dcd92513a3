"""Repeats, gaps and disorder in file numbers, for any flow whose spec has a numbering rule."""

from ..errors import CannotError
from ..files.walking import FileNote
from .files import NumberedFile
from .series import Break, Sequences, Series, sequence

__all__ = ["Break", "CannotError", "FileNote", "NumberedFile", "Sequences", "Series", "sequence"]
