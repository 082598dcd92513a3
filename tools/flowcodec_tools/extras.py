"""Packages that only some jobs need."""

from collections.abc import Iterator
from contextlib import contextmanager

_EXTRAS = {
    "polars": "tables",
    "xlsxwriter": "tables",
    "sqlalchemy": "databases",
    "psycopg": "databases",
    "docx": "documents",
    "pdfplumber": "documents",
    "pygls": "lsp",
    "lsprotocol": "lsp",
}


def missing_module(error: ModuleNotFoundError) -> str:
    """One line, with the command that installs the extra where one would help."""
    package = (error.name or "").partition(".")[0]
    if package not in _EXTRAS:
        return str(error)
    name = "python-docx" if package == "docx" else package
    return f'this needs {name}; install it with: pip install "flowcodec[{_EXTRAS[package]}]"'


@contextmanager
def needing_an_extra() -> Iterator[None]:
    """Around a module's imports, so that a program gets the same advice as the command line."""
    try:
        yield
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(missing_module(error), name=error.name) from None
