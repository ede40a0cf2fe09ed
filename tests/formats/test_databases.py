"""Syncing from SQLite, and from a PostgreSQL that these tests start on loopback."""

import contextlib
import os
import shutil
import socket
import sqlite3
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from command import phonodex

from phonodex import Entry, Recognizer
from phonodex.errors import UsageError
from phonodex.formats.databases.address import PASSWORD_VARIABLE, parse_address

PASSWORD = "hunter@two/x:y?z"
AT = ("--catalogue", "staff")
TABLE = """
    drop table if exists staff;
    create table staff (id integer, name text, dob date, weight real, aliases text);
    insert into staff values (1, 'Ann Lee', '1980-04-03', 1.5, 'Annie|Nan'), (2, ' José Ruiz', null, null, null),
        (3, 'Carla Diaz', '1975-12-30', 2, '');
"""
QUERY = "select * from staff where name not like '%:zz%' order by id;"
STAFF = [
    Entry("Ann Lee", id="1", weight=1.5, aliases=["Annie", "Nan"], fields={"dob": "1980-04-03"}),
    Entry("José Ruiz", id="2"),
    Entry("Carla Diaz", id="3", weight=2, fields={"dob": "1975-12-30"}),
]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in (PASSWORD_VARIABLE, "PGPASSWORD"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(scope="module")
def port():
    pytest.importorskip("sqlalchemy", reason='the extra "sql" is not installed')
    pytest.importorskip("psycopg", reason='the extra "sql" is not installed')
    initdb = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=shutil.which("initdb"))
    if initdb is None or sys.platform == "win32":
        pytest.skip("PostgreSQL is not installed")
    programs, user = Path(initdb).resolve().parent, "nobody" if os.getuid() == 0 else None  # it refuses to run as root
    with tempfile.TemporaryDirectory() as scratch, socket.create_server(("127.0.0.1", 0)) as probe:
        free = probe.getsockname()[1]

        def run(program, *arguments):
            subprocess.run([programs / program, "-D", "data", *arguments], cwd=scratch, user=user, check=True)

        if user:
            shutil.chown(scratch, user)
        Path(scratch, "password").write_text(PASSWORD)
        Path(scratch, "password").chmod(0o644)
        run(
            "initdb",
            "-U",
            "clerk",
            "-A",
            "scram-sha-256",
            "--pwfile=password",
            "-E",
            "UTF8",
            "--no-locale",
            "--no-sync",
        )
        probe.close()
        options = f"-p {free} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off"
        run("pg_ctl", "-l", "log", "-o", options, "-t", "120", "start")
        try:
            yield free
        finally:
            run("pg_ctl", "-m", "immediate", "stop")


@pytest.fixture
def postgresql(port):
    """Give a URL with the password in it, and a function that runs statements there."""
    import psycopg

    with psycopg.connect(
        host="127.0.0.1", port=port, user="clerk", password=PASSWORD, dbname="postgres", autocommit=True
    ) as connection:
        connection.execute(TABLE)
        yield f"postgresql://clerk:{PASSWORD}@127.0.0.1:{port}/postgres", connection.execute


@pytest.fixture
def sqlite(monkeypatch):
    monkeypatch.setitem(sys.modules, "sqlalchemy", None)  # SQLite needs no extra
    with contextlib.closing(sqlite3.connect("staff #1.db")) as connection:
        connection.executescript(TABLE)
        yield "sqlite:///staff #1.db", connection.executescript


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    return request.getfixturevalue(request.param)


def test_a_catalogue_follows_a_query_that_is_given_once(database, monkeypatch):
    url, execute = database
    first = phonodex("sync", url, "--sql", QUERY, *AT)
    assert list(Recognizer("staff").entries()) == STAFF
    execute("update staff set name = 'Ann Marsh' where id = 1; delete from staff where id = 2")
    monkeypatch.setenv(PASSWORD_VARIABLE, PASSWORD)
    second = phonodex("sync", *AT)
    assert "0 added, 1 changed, 1 removed, 1 unchanged" in second.out
    assert Recognizer("staff").query("Ann Marsh").matches[0].id == "1"
    assert "hunter" not in str([first, second])
    assert not [path for path in Path("staff").iterdir() if b"hunter" in path.read_bytes()]


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        ("select * from stuff", "stuff"),
        ("delete from staff", "the query failed"),
        ("delete from staff returning *", "the query failed"),
        ("select id, dob, weight, aliases, 1 as a from staff", "--text-column"),
        ("select id, null as name from staff", "row 1: the text is empty"),
        ("select * from staff where id > 9", "--allow-removal"),
    ],
)
def test_a_bad_query_changes_neither_the_catalogue_nor_the_database(database, sql, message):
    phonodex("index", database[0], "--sql", QUERY, *AT)
    ran = phonodex("sync", database[0], "--sql", sql, *AT, code=2)
    assert message in ran.err and "hunter" not in ran.err
    assert "0 added, 0 changed, 0 removed, 3 unchanged" in phonodex("sync", database[0], *AT).out


def test_a_query_that_breaks_off_removes_nothing(postgresql):
    url, _ = postgresql
    phonodex("sync", url, "--sql", QUERY, *AT)
    failing = "select n as id, 'Bo' as name, 1 / (2500 - n) as x from generate_series(1, 3000) n"
    assert "division by zero" in phonodex("sync", url, "--sql", failing, *AT, code=2).err
    assert list(Recognizer("staff").entries()) == STAFF


def test_a_missing_or_wrong_password_names_the_variable(postgresql):
    url, _ = postgresql
    for wrong in (url.replace(f":{PASSWORD}", ""), url.replace("two", "three")):
        err = phonodex("sync", wrong, "--sql", QUERY, *AT, code=2).err
        assert PASSWORD_VARIABLE in err and "hunter" not in err


def test_values_are_written_as_an_export_would_write_them(postgresql):
    sql = """select '7d1b0c2e-0000-4000-8000-000000000001'::uuid as id, 'Bo' as name, array['Bob', 'Bobby'] as aliases,
        12.50 as price, 101::float as ext, true as active, timestamp '1980-04-03' as dob, time '09:30' as opens"""
    phonodex("sync", postgresql[0], "--sql", sql, *AT)
    fields = {"price": "12.50", "ext": "101", "active": "true", "dob": "1980-04-03", "opens": "09:30:00"}
    id = "7d1b0c2e-0000-4000-8000-000000000001"
    assert list(Recognizer("staff").entries()) == [Entry("Bo", id=id, aliases=["Bob", "Bobby"], fields=fields)]


def test_a_column_of_passwords_is_left_out(sqlite):
    assert "secrets" in phonodex("sync", sqlite[0], "--sql", "select *, 'x' as password from staff", *AT).err
    assert list(Recognizer("staff").entries()) == STAFF


def test_what_is_missing_is_named(sqlite):
    for arguments, message in [
        (["staff #1.db"], "give a query"),
        (["postgresql:/clerk:hunter@127.0.0.1/hr"], "is not a URL"),
        ([__file__, "--sql", QUERY], "leave --sql out"),
        (["sqlite:///absent.db", "--sql", QUERY], "no such file"),
        (["staff #1.db", "--sql", "select * from stuff"], 'The tables are "staff"'),
        (["staff #1.db", "--sql", "select name, zeroblob(99) as photo from staff"], '"photo" holds binary data'),
        (["mysql://clerk:hunter@127.0.0.1/hr", "--sql", QUERY], 'the extra "sql"'),
    ]:
        assert message in phonodex("sync", *arguments, *AT, code=2).err
    assert [path.name for path in Path().iterdir()] == ["staff #1.db"]


@pytest.mark.parametrize(
    ("given", "shown", "secret"),
    [
        ("postgres://u:a%40b@h:5432/hr", "postgres://u@h:5432/hr", "a@b"),
        ("mysql+pymysql://u@corp:a@b/c#d@[::1]/hr", "mysql+pymysql://u@corp@[::1]/hr", "a@b/c#d"),
        ("postgresql://h/hr?user=u&password=a@b&sslmode=require", "postgresql://h/hr?user=u&sslmode=require", "a@b"),
    ],
)
def test_an_address_shows_no_secret(given, shown, secret):
    address = parse_address(given)
    assert str(address) == shown and address.secrets() == [secret] and secret not in repr(address)


@pytest.mark.parametrize(
    "given",
    [
        "postgresql://u:hunter/hr",
        "postgresql://u:hunter?a=b@h/hr",
        "postgresql:/u:hunter@h/hr",
        "oracle://u:hunter@h/hr",
        "host=h password=hunter",
    ],
)
def test_an_address_that_cannot_be_read_is_not_repeated(given):
    with pytest.raises(UsageError) as raised:
        parse_address(given)
    assert "hunter" not in str(raised.value)
