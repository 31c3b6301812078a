"""Reading many queries' worth of a database that others are writing to."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction


def in_transaction() -> bool:
    """Whether this thread may see an earlier database than others do, or writes of its own."""
    return connection.in_atomic_block or getattr(connection.connection, "in_transaction", False)


@contextmanager
def one_moment() -> Iterator[None]:
    """All queries inside see the database as the first one did, and hold up no writer. None may write."""
    if in_transaction():  # whose isolation is its owner's to choose
        yield
    elif connection.vendor == "sqlite":
        # Not `atomic`, which here takes the write lock.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            connection.connection.rollback()
    else:
        with transaction.atomic():
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
