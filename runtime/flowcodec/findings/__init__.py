"""What is found wrong or odd. Each finding has a code from one table, and its facts as data."""

from .codes import CATALOGUE, Severity
from .finding import Facts, Finding, FlowError, found

__all__ = ["CATALOGUE", "Facts", "Finding", "FlowError", "Severity", "found"]
