"""The protocol's diagnostics and quick fixes, as specs and data files both make them."""

from lsprotocol import types

from .documents import Document

Diagnostics = dict[str, list[types.Diagnostic]]
"""By the URI of their file."""

ERROR = types.DiagnosticSeverity.Error
WARNING = types.DiagnosticSeverity.Warning
INFORMATION = types.DiagnosticSeverity.Information
TOP = types.Range(types.Position(0, 0), types.Position(0, 0))


def diagnostic(
    where: types.Range, message: str, severity: types.DiagnosticSeverity, code: str | None = None
) -> types.Diagnostic:
    return types.Diagnostic(where, message, severity=severity, code=code, source="flowcodec")


def crash(error: BaseException) -> str:
    """By its type alone, since its message may quote a file."""
    return f"a fault in flowcodec ({type(error).__name__})"


def touches(told: types.Range, asked: types.Range) -> bool:
    """Whether they share a line. Few people put the cursor on the very word."""
    return told.start.line <= asked.end.line and asked.start.line <= told.end.line


def quick_fix(
    title: str, document: Document, edits: list[types.TextEdit], cured: list[types.Diagnostic]
) -> types.CodeAction:
    edit = types.WorkspaceEdit(changes={document.uri: edits})
    return types.CodeAction(title, types.CodeActionKind.QuickFix, diagnostics=cured, edit=edit)
