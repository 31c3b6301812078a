"""Getting Django and the database ready for a command."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from filelock import FileLock

_MIGRATION_LOCK = 0x6669656C646F7073  # "fieldops"


def set_up_django() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "server.settings"
    django.setup()


@contextmanager
def migration_lock() -> Iterator[None]:
    """No other process changes the tables meanwhile. The connection is closed at the end."""
    with FileLock(settings.FIELDOPS_HOME / "migration.lock"):
        try:
            if connection.vendor == "postgresql":
                with connection.cursor() as cursor:
                    cursor.execute("SET lock_timeout = 0")
                    cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
            yield
        finally:
            connection.close()  # which lets go of the advisory lock


def open_database() -> None:
    """Create or upgrade the tables. A server and its workers may all do so at once."""
    set_up_django()
    with migration_lock():
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
