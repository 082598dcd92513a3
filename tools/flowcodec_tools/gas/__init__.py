"""The procedures of the gas industry: the only jobs that name a format."""

from ..errors import CannotError
from ..files.walking import FileNote
from .answering import AlreadyAnsweredError
from .deadlines import Calendar, Deadline, deadline
from .entries import Entry, Reconciliation
from .inbox import Responses, respond_all
from .judging import Answer, Role
from .reconciling import reconcile
from .register import Register, Registration
from .register_file import RegisterError, read_register
from .responding import ArgumentError, NoResponseError, Response, respond

__all__ = [
    "AlreadyAnsweredError",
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
    "Responses",
    "Role",
    "deadline",
    "read_register",
    "reconcile",
    "respond",
    "respond_all",
]
