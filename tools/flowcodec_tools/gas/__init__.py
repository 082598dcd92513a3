"""The procedures of the gas industry: the only jobs that name a format."""

from ..errors import CannotError
from ..files.walking import FileNote
from .deadlines import Calendar, Deadline, deadline
from .judging import Answer, Role
from .reconciling import Entry, Reconciliation, reconcile
from .register import Register, Registration
from .register_file import RegisterError, read_register
from .responding import ArgumentError, NoResponseError, Response, respond

__all__ = [
    "Answer",
    "ArgumentError",
    "Calendar",
    "CannotError",
    "Deadline",
    "Entry",
    "FileNote",
    "NoResponseError",
    "Reconciliation",
    "Register",
    "RegisterError",
    "Registration",
    "Response",
    "Role",
    "deadline",
    "read_register",
    "reconcile",
    "respond",
]
