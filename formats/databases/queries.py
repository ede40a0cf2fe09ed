"""Runs one query, read-only, and streams its rows: on SQLite directly, and on a server through SQLAlchemy."""

import contextlib
import os
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from phonodex.errors import UsageError
from phonodex.formats.databases.address import PASSWORD_VARIABLE, Address
from phonodex.formats.rows import FileFault, printable, shown

_DRIVERS = {"postgresql": "psycopg", "mysql": "pymysql"}
_CONNECT_TIMEOUT_S = 15
_FETCHED_ROWS = 2000
_NO_ROWS = "--sql is not a query. Give one that returns rows, such as a SELECT."


class Answer(NamedTuple):
    names: list[str]
    rows: Iterable[Sequence[Any]]


def answer(address: Address, sql: str) -> contextlib.AbstractContextManager[Answer]:
    """Run the query. Any failure, even among the rows, raises FileFault with no secret in its message."""
    return _from_sqlite(address, sql) if address.dialect == "sqlite" else _from_server(address, sql)


@contextlib.contextmanager
def _from_sqlite(address: Address, sql: str) -> Iterator[Answer]:
    path, tables = Path(address.database), []
    if not path.is_file():
        raise FileFault("there is no such file. Check the path; an absolute one follows four slashes.")
    try:
        with contextlib.closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True, timeout=30)) as connection:
            tables = connection.execute("select name from sqlite_master where type in ('table', 'view')").fetchall()
            # A file that is open for reading can still be copied elsewhere by VACUUM INTO, or have another attached.
            connection.set_authorizer(lambda action, *_: sqlite3.SQLITE_DENY * (action == sqlite3.SQLITE_ATTACH))
            cursor = connection.execute(sql)
            if cursor.description is None:
                raise FileFault(_NO_ROWS)
            yield Answer([column[0] for column in cursor.description], cursor)
    except (sqlite3.Error, UnicodeError) as error:
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_NOTADB:
            raise FileFault("this is not an SQLite database. For any other file, leave --sql out.") from None
        known = f" The tables are {', '.join(shown(name) for (name,) in tables[:12])}." if tables else ""
        # The message for text that is not UTF-8 goes on to quote the value, which may be private.
        cause = printable(str(error).partition(" with text ")[0]).rstrip(".")
        raise FileFault(f"the query failed: {cause}. Check --sql.{known}") from None


@contextlib.contextmanager
def _from_server(address: Address, sql: str) -> Iterator[Answer]:
    password = address.password or os.environ.get(PASSWORD_VARIABLE, "")
    engine = _engine(address, password)
    failed = f"cannot connect: {{}}. Check the URL, and the password, which {PASSWORD_VARIABLE} may hold."
    from sqlalchemy.exc import SQLAlchemyError

    try:
        with contextlib.ExitStack() as stack:
            try:
                connection = stack.enter_context(engine.connect())
            except (TypeError, ValueError) as error:  # of a parameter in the URL
                raise SQLAlchemyError(str(error)) from None
            failed = "the query failed: {}. Check --sql."
            if address.dialect == "mysql":
                connection.exec_driver_sql("SET SESSION TRANSACTION READ ONLY")
                connection.commit()
            else:
                connection.execution_options(postgresql_readonly=True)
            # Without `no_parameters`, the driver would take the "%" of a LIKE pattern for a placeholder.
            connection.execution_options(yield_per=_FETCHED_ROWS, no_parameters=True)
            result = stack.enter_context(connection.exec_driver_sql(sql))
            if not result.returns_rows:
                raise FileFault(_NO_ROWS)
            failed = "the rows broke off: {}. Try again."
            yield Answer(list(result.keys()), result)
    except (SQLAlchemyError, UnicodeError) as error:
        cause = str(getattr(error, "orig", None) or error)
        for secret in sorted(filter(None, {password, *address.secrets()}), key=len, reverse=True):
            cause = cause.replace(secret, "***")
        raise FileFault(failed.format(printable(cause.strip().partition("\n")[0]).rstrip("."))) from None
    finally:
        engine.dispose()


def _engine(address: Address, password: str) -> Any:
    driver = address.driver or _DRIVERS[address.dialect]
    try:
        import sqlalchemy

        url = sqlalchemy.URL.create(
            f"{address.dialect}+{driver}",
            address.user or None,
            password or None,
            address.host or None,
            address.port,
            address.database or None,
            {"connect_timeout": str(_CONNECT_TIMEOUT_S), **address.parameters},
        )
        try:
            return sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool)
        except (sqlalchemy.exc.ArgumentError, ValueError):
            raise UsageError(
                f"SQLAlchemy does not know the driver or a parameter of {address}. Check the URL."
            ) from None
    except ImportError as error:
        way_out = 'Install Phonodex with the extra "sql"' + f', and leave "+{driver}" out of the URL' * (
            driver not in _DRIVERS.values()
        )
        raise UsageError(f"reading {address} needs the package {error.name or driver}. {way_out}.") from None
