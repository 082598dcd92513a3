"""From a URL to a database. No message repeats the URL, since it may hold a password."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import URL, NullPool, create_engine, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError

from ..errors import CannotError
from ..extras import needing_an_extra
from .database import Database
from .sqlite import SQLite

_FORMS = "sqlite:///FILE or postgresql://USER@HOST/DATABASE"


@contextmanager
def connected(given: str) -> Iterator[Database]:
    """Raises CannotError if the database cannot be reached, or fails meanwhile."""
    url = _parsed(given)
    kind = _kind_of(url)
    try:
        engine = create_engine(url.set(drivername=kind.driver), poolclass=NullPool, **kind.settings)
    except (ArgumentError, ValueError):
        raise CannotError(f"the database's URL is not of the form {_FORMS}") from None
    try:
        with engine.connect() as connection:
            yield kind(connection)
    except DBAPIError as error:
        raise CannotError(f"{kind.dialect.title} cannot be used: {cause_of(error)}") from None
    finally:
        engine.dispose()


def cause_of(error: DBAPIError) -> str:
    """The first line alone: those after it may quote a row, with its sensitive values."""
    return str(error.orig).partition("\n")[0]


def _parsed(given: str) -> URL:
    try:
        url = make_url(given)
    except (ArgumentError, ValueError):
        raise CannotError(f"the database's URL is not of the form {_FORMS}") from None
    # The rest of the password would be taken for a host, which the driver's errors name.
    if url.password is not None and "@" in given.split(":", 2)[2].partition("@")[2]:
        raise CannotError("write an @ in the password, or after the host, as %40")
    return url


def _kind_of(url: URL) -> type[Database]:
    match url.get_backend_name():
        case "sqlite" if url.database in (None, "", ":memory:") or "memory" in url.query.values():
            raise CannotError("a database in memory would be lost; name a file: sqlite:///day.db")
        case "sqlite":
            return SQLite
        case "postgresql" | "postgres":
            with needing_an_extra():
                from .postgresql import PostgreSQL  # SQLite needs no driver

            return PostgreSQL
    raise CannotError(f"only SQLite and PostgreSQL can be loaded: give {_FORMS}")
