"""A database's URL, split so that its password goes to the driver and nowhere else."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import parse_qsl, unquote, urlencode

from phonodex.errors import UsageError

PASSWORD_VARIABLE = "PHONODEX_SQL_PASSWORD"
_SCHEME = re.compile(r"((?:jdbc:)?[a-z][a-z0-9_+]+)://", re.IGNORECASE)
_MISTYPED = re.compile(r"(?:postgres|mysql|mariadb)[\w+]*:|.*\bpassword\s*=", re.IGNORECASE)
_QUERY = re.compile(r"\?(?=\w+=)")  # a password may hold a bare "?"
_SERVER = re.compile(r"(\[[0-9a-fA-F:.]+\]|[\w.-]*)(?::(\d{1,5}))?(?:/([^:/?=]*))?")
_SECRET = re.compile(r"pass(?!file)|pwd|secret|token", re.IGNORECASE)
_DIALECTS = {"postgres": "postgresql", "postgresql": "postgresql", "mysql": "mysql", "mariadb": "mysql"}
_FORMS = "Write sqlite:///staff.db, postgresql://USER@HOST:PORT/DATABASE or mysql://USER@HOST:PORT/DATABASE"


@dataclass(frozen=True)
class Address:
    """An address prints as its URL without any secret. That form is the one that is stored and shown."""

    dialect: str  # "sqlite", "postgresql" or "mysql"
    url: str
    database: str  # for SQLite, the file's absolute path
    driver: str = ""
    user: str = ""
    host: str = ""
    port: int | None = None
    parameters: dict[str, str] = field(default_factory=dict, repr=False)
    password: str = field(default="", repr=False)

    def __str__(self) -> str:
        return self.url

    def secrets(self) -> list[str]:
        """Return the secrets that the URL held, which `url` lacks."""
        return [*filter(None, [self.password, *(one for key, one in self.parameters.items() if _SECRET.search(key))])]


def is_url(source: str | os.PathLike[str]) -> bool:
    """Return whether the source is a URL, or a mistyped one, which must not be repeated as a missing file's name."""
    given = os.fspath(source)
    return bool(_SCHEME.match(given) or (_MISTYPED.match(given) and not Path(given).exists()))


def parse_address(source: str | os.PathLike[str]) -> Address:
    """Parse a URL, or the path of an SQLite file. No error repeats a URL, since any part may be the password."""
    given = os.fspath(source)
    if not (scheme := _SCHEME.match(given)):
        if re.search(r"(?i)(password|pwd)\s*=|:.*@", given) and not Path(given).exists():
            raise UsageError(f"the database's address is not a URL. {_FORMS}.")
        return _sqlite(given)
    name, _, driver = scheme[1].lower().partition("+")
    rest = given[scheme.end() :]
    if name == "sqlite":
        if not rest.startswith("/") or rest == "/":
            raise UsageError("an SQLite URL has three slashes before its file, as in sqlite:///staff.db")
        return _sqlite(_QUERY.split(rest[1:])[0])
    if name not in _DIALECTS:
        raise UsageError(f"{name}:// is not a source that Phonodex reads. {_FORMS}, or name a file.")
    # SQLAlchemy's own parser ends a password at its first "@", and would show the remainder as the host.
    rest, query = [*_QUERY.split(rest, maxsplit=1), ""][:2]
    login, _, place = rest.rpartition("@")
    user, _, password = login.partition(":")
    if not (server := _SERVER.fullmatch(place)):
        raise UsageError(f"the database's URL cannot be read. {_FORMS}, and put the password in {PASSWORD_VARIABLE}.")
    parameters = dict(parse_qsl(query))
    public = urlencode({key: value for key, value in parameters.items() if not _SECRET.search(key)}, safe="/")
    return Address(
        _DIALECTS[name],
        f"{scheme[0]}{user}{'@' * bool(user)}{place}{'?' * bool(public)}{public}",
        unquote(server[3] or ""),
        driver,
        unquote(user),
        server[1].strip("[]"),
        int(server[2]) if server[2] else None,
        parameters,
        unquote(password),
    )


def _sqlite(file: str) -> Address:
    path = Path(file).expanduser().absolute()
    return Address("sqlite", f"sqlite:///{path}", str(path))
