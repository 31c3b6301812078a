"""The database that is restored into: whether it may be, and clearing it in a way that can be undone."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import IntegrityError, OperationalError, connection, transaction

from fieldops.errors import Conflict
from server.backups.archive import damaged
from server.backups.schema import LEFT_OUT, our_tables

_FILLED_BY_MIGRATE = {"auth_permission", "django_content_type"}


@contextmanager
def cleared_database(*, replace: bool) -> Iterator[None]:
    """One transaction, in which none of our tables exist. Both databases can undo a DROP TABLE."""
    if _holds_data(replace):  # asked before any lock, so that a refusal holds up no one
        _require_sole_use()
    # SQLite's migrations need this, and cannot do it inside a transaction.
    with connection.constraint_checks_disabled(), transaction.atomic(), connection.cursor() as cursor:
        tables = [connection.ops.quote_name(name) for name in our_tables()]
        if connection.vendor == "postgresql":
            cursor.execute(
                "SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0; "
                "SET LOCAL lock_timeout = '15s'"
            )
            tables = [", ".join(tables)] if tables else []  # they refer to each other, so all go at once
            for names in tables:
                cursor.execute(f"LOCK {names}")
        _holds_data(replace)
        for names in tables:
            cursor.execute(f"DROP TABLE {names}")
        yield


@contextmanager
def foreign_keys_checked_after(tables: list[str]) -> Iterator[None]:
    """So tables load in any order, and PostgreSQL checks each key with one join and not row by row."""
    keys = []
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT conrelid::regclass::text, quote_ident(conname), pg_get_constraintdef(oid) "
                "FROM pg_constraint WHERE contype = 'f' AND conrelid = ANY(%s::regclass[])",
                [tables],
            )
            keys = cursor.fetchall()
        for table, name, _ in keys:
            cursor.execute(f"ALTER TABLE {table} DROP CONSTRAINT {name}")
        yield
        try:
            for table, name, definition in keys:
                cursor.execute(f"ALTER TABLE {table} ADD CONSTRAINT {name} {definition}")
            connection.check_constraints()
        except IntegrityError as error:
            raise damaged(f"A row of the backup refers to one that it lacks. {error}") from None


def _holds_data(replace: bool) -> bool:
    """To hold any is an error without `replace`. Tables that were only migrated hold none."""
    with connection.cursor() as cursor:
        for table in set(our_tables()) - {*LEFT_OUT, *_FILLED_BY_MIGRATE}:
            cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
            if cursor.fetchone():
                break
        else:
            return False
    if not replace:
        hint = (
            "Nothing was restored. Point FIELDOPS_HOME and DATABASE_URL at an empty one, "
            "or use --replace to discard all that it holds."
        )
        raise Conflict("not_empty", f"The database {_name()} already holds users or studies.", hint)
    return True


def _require_sole_use() -> None:
    """A process that lived through the change would go on with jobs and answers of the data replaced."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() "
                "AND usename = session_user AND backend_type = 'client backend' AND pid <> pg_backend_pid()"
            )
            is_shared = cursor.fetchone()[0] > 0
        else:
            cursor.execute("PRAGMA busy_timeout = 1000")
            cursor.execute("PRAGMA locking_mode = EXCLUSIVE")  # which any open connection stands against
            try:
                cursor.execute("BEGIN EXCLUSIVE")
                cursor.execute("COMMIT")
                is_shared = False
            except OperationalError:
                is_shared = True
    if is_shared:
        hint = "Nothing was restored. Stop the server, the workers and any other client first."
        raise Conflict("in_use", f"The database {_name()} is in use.", hint)


def _name() -> str:
    return str(connection.settings_dict["NAME"])
