"""The procedures of the gas industry: the only jobs that name a format."""

from ..survey import FileNote
from .deadlines import Calendar, Deadline, deadline
from .judging import Answer, Role
from .reconciling import Entry, Reconciliation, reconcile
from .register import Register, Registration
from .register_file import RegisterError, read_register
from .responding import NoResponseError, Response, respond

__all__ = [
    "Answer",
    "Calendar",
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
