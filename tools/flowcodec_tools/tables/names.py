"""The names of tables, and of what stands beside them."""

from flowcodec import Schema
from flowcodec.toolkit import Dialect, windows_objection

# Each has a space, so no record can have its name.
GUIDE = "Read me"
CODE_LISTS = "Code lists"
NAME_PARTS = "File name"
OTHER_LINES = "Other lines"

FAULT_COLUMN = "What is wrong"
"""Its heading marks the tables of a file that is being mended."""
REASON_COLUMN = "Why it was rejected"

SOURCE_FILE = "source.json"
"""In a folder of CSV files: the name of their source, and whether they are guarded or redacted."""
SOURCE_PROPERTY = "Source file"
"""The property of a workbook that holds that name."""
REDACTED_PROPERTY = "Redacted"
SET_ASIDE = ".replaced"
"""The ending of the hidden folder in which old tables wait while new ones take their place."""

_LONGEST = 26
"""Excel's limit of 31, less room for the number of a continuation."""


def table_names(schema: Schema) -> dict[str, str]:
    """Each record's sheet or file: its own name, unless Excel or a disk could not take it."""
    names, taken = {}, {"history"}  # Excel keeps this one for itself
    for record in schema.records:
        name, number = record[:_LONGEST], 1
        while name.lower() in taken:
            number += 1
            name = f"{record[: _LONGEST - 1 - len(str(number))]}~{number}"
        taken.add(name.lower())
        names[record] = name
    return names


def portable(stem: str) -> str:
    """AUX~ for AUX, which Windows takes for a device whatever its ending."""
    return stem + "~" if windows_objection(stem) else stem


def usual_ending(dialect: Dialect) -> str:
    """Of a file whose flow has no convention for names."""
    return "csv" if dialect.separator == "," and not dialect.fixed else "txt"
