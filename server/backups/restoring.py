"""Restoring: migrate to where the backup was made, load it, and migrate on, all in one transaction."""

from dataclasses import dataclass
from pathlib import Path

from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from fieldops.access import act_in
from fieldops.actions.accounts import command_line_user
from fieldops.errors import listing
from fieldops.models import AuditEntry, Job, LedgerHead
from server.backups.archive import Backup, damaged, open_backup
from server.backups.inventory import passing_files, sealed_hashes
from server.backups.manifest import Manifest
from server.backups.rows import load_rows
from server.backups.schema import Key, Model, columns_of, models_at, our_tables
from server.backups.target import cleared_database, foreign_keys_checked_after
from server.backups.unpacking import files_to_write, files_written
from server.startup import migration_lock
from weighting.models import Webhook
from weighting.webhooks.actions import WebhookChange, change_webhook


@dataclass(frozen=True)
class Restored:
    manifest: Manifest
    last_events: dict[str, int]  # by study
    unfinished_jobs: int
    paused_webhooks: list[Webhook]


def verify_backup(path: Path) -> Manifest:
    with open_backup(path) as backup:
        _models_of(backup.manifest)
        return backup.manifest


def restore_backup(path: Path, *, replace: bool = False, keep_webhooks: bool = False) -> Restored:
    with open_backup(path) as backup:
        models = _models_of(backup.manifest)
        with migration_lock(), cleared_database(replace=replace):
            _migrate(backup.manifest.migrations)
            _load(backup, models)
            names = files_to_write(backup, {*sealed_hashes(models), *passing_files(models)}, replace=replace)
            # Inside the transaction, since a commit that seems to fail may have happened, and need them.
            with files_written(backup, names):
                _migrate()
                emit_post_migrate_signal(0, False, connection.alias)  # which seals the tables
                _analyse()
                return _take_over(backup.manifest, keep_webhooks)


def _models_of(manifest: Manifest) -> dict[str, Model]:
    """Names in the manifest reach SQL only once they are known to be those of the models."""
    models = models_at(manifest.migrations, f"The backup, made by release {manifest.release},")
    expected = {name: sorted(columns_of(models[name])) for name in models if name not in manifest.left_out}
    found = {name: sorted(table.columns) for name, table in manifest.tables.items()}
    if odd := [name for name in expected | found if expected.get(name) != found.get(name)]:
        raise damaged(f"These tables of the backup are not as its migrations make them: {listing(odd)}.")
    return models


def _migrate(targets: list[Key] | None = None) -> None:
    def settle(action: str, *_: object) -> None:
        # PostgreSQL alters no table with checks pending, and here no commit comes between migrations.
        if action == "apply_success" and connection.vendor == "postgresql":
            connection.check_constraints()

    executor = MigrationExecutor(connection, settle)
    graph = executor.loader.graph
    wanted = {key for target in targets or graph.leaf_nodes() for key in graph.forwards_plan(target)}
    plan = [
        (migration, backwards)
        for migration, backwards in executor.migration_plan(graph.leaf_nodes())
        if (migration.app_label, migration.name) in wanted
    ]
    executor.migrate(None, plan)


def _load(backup: Backup, models: dict[str, Model]) -> None:
    with foreign_keys_checked_after(list(models)):
        for name, saved in backup.manifest.tables.items():
            with backup.table(name) as content:
                load_rows(models[name], saved, content)


def _analyse() -> None:
    """Until PostgreSQL has looked at them, it plans queries as if the tables were nearly empty."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE {', '.join(map(connection.ops.quote_name, our_tables()))}")


def _take_over(manifest: Manifest, keep_webhooks: bool) -> Restored:
    """Webhooks are paused, since a copy made for a rehearsal must not speak for the original."""
    user = command_line_user()
    last_events = dict(LedgerHead.objects.order_by("pk").values_list("study__slug", "sequence"))
    details = {
        "made_at": manifest.created_at.isoformat(),
        "release": manifest.release,
        "last_events": last_events,
    }
    AuditEntry.objects.create(actor=user, action="backup.restored", details=details)
    paused = [] if keep_webhooks else list(Webhook.objects.filter(active=True).select_related("study"))
    for webhook in paused:
        change_webhook(act_in(webhook.study.slug, user), webhook.pk, WebhookChange(active=False))
    unfinished = Job.objects.filter(state__in=Job.UNFINISHED, parent=None).count()
    return Restored(manifest, last_events, unfinished, paused)
