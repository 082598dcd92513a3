"""A flow as tables of a database.

`tables` says which tables and columns a format has, `dialects` what type each database gives a
column, and `ddl` spells the statements. `flowcodec load` runs those very statements.
"""

from .ddl import create_files, create_table, quoted, scripts
from .dialects import DIALECTS, Dialect
from .tables import FILES, Table, tables_of

__all__ = [
    "DIALECTS",
    "FILES",
    "Dialect",
    "Table",
    "create_files",
    "create_table",
    "quoted",
    "scripts",
    "tables_of",
]
