"""Making a flow's tables, or making sure that those which exist are its own."""

from collections.abc import Collection, Iterator, Mapping

from flowcodec import Schema
from flowcodec.toolkit import listed
from flowcodec_gen.outputs.sql import FILES, Dialect, Table, create_table

from .database import Database
from .outcome import RefusalError
from .register import Register

_MOST_DIFFERENCES = 10


def prepare(
    database: Database, register: Register, schema: Schema, tables: Collection[Table]
) -> None:
    """Raises RefusalError, with the differences. No table is ever altered."""
    found = {table.name: database.columns(table.name) for table in tables}
    versions = register.versions()
    if not (versions or any(found.values())):
        for table in tables:
            database.run(create_table(table, database.dialect))
        return
    differences = [
        difference
        for table in tables
        for difference in _differences(table, found[table.name], database.dialect)
    ] or [
        f"{table.name} holds records of {owner}"
        for table in tables
        if (owner := register.other_owner(table))
    ]
    if others := [version for version in versions if version != schema.version]:
        # The same columns are no proof: a code may have come to mean something else.
        problem = f"the tables hold {schema.name} {listed(others, 'and')}, not {schema.title}"
    elif not any(found.values()):
        raise RefusalError(
            f"the tables of {schema.module} are gone, but {FILES} still lists its files; "
            "delete those rows, and load again"
        )
    elif differences:
        problem = f"the tables are not those of {schema.title}"
    else:
        return
    if (more := len(differences) - _MOST_DIFFERENCES) > 0:
        differences[_MOST_DIFFERENCES:] = [f"and {more:,} more"]
    raise RefusalError("\n".join([problem, *differences]))


def _differences(
    table: Table, found: Mapping[str, tuple[str, bool]], dialect: Dialect
) -> Iterator[str]:
    if not found:
        yield f"there is no table {table.name}"
        return
    wanted = {name: (dialect.type_of(kind), required) for name, kind, required in table.columns}
    for name in wanted | dict(found):
        if name not in found:
            yield f"{table.name} has no column {name}"
        elif name not in wanted:
            yield f"{table.name} has a column {name}, which is no field"
        elif found[name] != wanted[name]:
            has, needs = _declared(*found[name]), _declared(*wanted[name])
            yield f"{table.name}.{name} is {has}, and must be {needs}"


def _declared(name: str, required: bool) -> str:
    return name + " NOT NULL" * required
