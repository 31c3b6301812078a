"""Tables whose rows the database itself refuses to change or delete."""

from typing import Any

from django.apps import apps
from django.db import connection, models

_REFUSAL = "Rows of this table are permanent. Correct a mistake with a new row."


class Sealed(models.Model):
    class Meta:
        abstract = True


def sealed_tables() -> list[str]:
    return [model._meta.db_table for model in apps.get_models() if issubclass(model, Sealed)]


def seal_tables(**_: Any) -> None:
    """Run after every migration, since SQLite drops a table's triggers when it alters the table."""
    existing = connection.introspection.table_names()
    with connection.cursor() as cursor:  # in no transaction, which on SQLite would wait for any long write
        for table in (table for table in sealed_tables() if table in existing):
            if connection.vendor == "sqlite":
                for verb in ("update", "delete"):
                    cursor.execute(
                        f"CREATE TRIGGER IF NOT EXISTS {table}_no_{verb} BEFORE {verb} ON {table} "
                        f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
                    )
                continue
            cursor.execute(
                "SELECT 1 FROM pg_trigger WHERE tgrelid = %s::regclass AND tgname = 'sealed'", [table]
            )
            if not cursor.fetchone():
                cursor.execute(
                    "CREATE OR REPLACE FUNCTION fieldops_refuse() RETURNS trigger LANGUAGE plpgsql AS "
                    f"$$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{_REFUSAL}'; END $$"
                )
                cursor.execute(
                    f"CREATE TRIGGER sealed BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
                    "FOR EACH STATEMENT EXECUTE FUNCTION fieldops_refuse()"
                )
