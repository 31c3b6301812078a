"""The tables as some set of migrations left them, which need not be all of this release's."""

from collections.abc import Collection
from typing import Any

from django.apps import apps
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from fieldops.errors import Conflict, listing

Key = tuple[str, str]  # a migration's app and name
Model = Any  # a historical model, of which a type checker knows nothing

# Every other table is saved, so a new model needs nothing here.
LEFT_OUT = {
    "django_migrations": "the manifest lists them, and a restore runs them",
    "django_session": "a session's key would sign in whoever read the backup",
    "axes_accessattempt": "a lockout lasts for minutes",
    "axes_accessattemptexpiration": "a lockout lasts for minutes",
}


def applied_migrations() -> list[Key]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def models_at(migrations: Collection[Key], whose: str) -> dict[str, Model]:
    """By table. `whose` names the owner of the migrations, for an error."""
    loader = MigrationLoader(None)
    if unknown := [".".join(key) for key in migrations if key not in loader.graph.nodes]:
        message = f"{whose} comes from a later Fieldops: this one lacks the migrations {listing(unknown)}."
        raise Conflict("newer_release", message, "Upgrade it first.")
    state = loader.project_state(list(migrations))
    models = state.apps.get_models(include_auto_created=True)
    return {
        model._meta.db_table: model
        for model in sorted(models, key=lambda model: model._meta.db_table)
        if model._meta.managed and not model._meta.proxy
    }


def columns_of(model: Model) -> dict[str, Any]:
    return {field.column: field for field in model._meta.local_concrete_fields}


def our_tables() -> list[str]:
    """Those in the database that any release may have made. Other programs' tables are left alone."""
    named = {*LEFT_OUT, *(model._meta.db_table for model in apps.get_models())}
    prefixes = tuple(f"{app.label}_" for app in apps.get_app_configs() if app.models_module)
    return [
        name for name in connection.introspection.table_names() if name in named or name.startswith(prefixes)
    ]
