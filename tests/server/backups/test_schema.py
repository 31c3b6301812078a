"""What a later model or migration must keep true for backups to work."""

from django.apps import apps
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from server.backups.saving import save_backup
from server.backups.schema import LEFT_OUT, our_tables

# Before adding one, see that `server.backups.rows` carries it from each database to the other.
KINDS_OF_COLUMN = {
    *(f"{size}{kind}Field" for size in ("", "Big") for kind in ("Auto", "Integer")),
    *(f"{kind}Field" for kind in ("SmallInteger", "PositiveInteger", "Float", "Boolean", "Date", "DateTime")),
    *(f"{kind}Field" for kind in ("Text", "Char", "Slug", "JSON", "GenericIPAddress", "OneToOne")),
    "ForeignKey",
}


def test_every_table_is_saved_with_all_its_columns_or_knowingly_left_out(db, tmp_path):
    saved = save_backup(tmp_path / "backup.zip").tables
    assert (
        sorted([*saved, *LEFT_OUT]) == sorted(connection.introspection.table_names()) == sorted(our_tables())
    )
    with connection.cursor() as cursor:
        for name, table in saved.items():
            described = connection.introspection.get_table_description(cursor, name)
            assert sorted(table.columns) == sorted(column.name for column in described)


def test_every_column_is_of_a_kind_that_backups_carry_and_refers_to_nothing_left_out():
    for model in apps.get_models(include_auto_created=True):
        for field in model._meta.local_concrete_fields if model._meta.db_table not in LEFT_OUT else ():
            assert field.get_internal_type() in KINDS_OF_COLUMN, field
            assert not field.is_relation or field.related_model._meta.db_table not in LEFT_OUT, field


def test_every_migration_can_run_in_a_restores_transaction_and_keeps_the_name_that_backups_know():
    for key, migration in MigrationLoader(None).disk_migrations.items():
        assert migration.atomic, key
        assert not migration.replaces, key
