"""`fieldops backup` and `fieldops restore`."""

import signal
import sys
from datetime import UTC
from pathlib import Path

import click

from fieldops.errors import counted, listing
from server.backups.manifest import Manifest
from server.startup import set_up_django


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, readable=False, path_type=Path))
@click.option(
    "--replace", is_flag=True, help="Replace an earlier backup of that name, once this one is whole."
)
@click.option("--allow-damaged", is_flag=True, help="Go on even if a stored file is missing or has changed.")
def backup(file: Path, replace: bool, allow_damaged: bool) -> None:
    """Save the database and the stored files in FILE. The server may keep running."""
    if str(file) == "-":
        raise click.BadParameter("A backup cannot go to standard output. Name a file.", param_hint="FILE")
    _start()
    from server.backups.saving import save_backup

    manifest = save_backup(file, replace=replace, allow_damaged=allow_damaged)
    _describe(f"Saved in {file} ({file.stat().st_size / 1e6:,.1f} MB):", manifest)


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--replace", is_flag=True, help="Discard every user and study that the database holds.")
@click.option("--keep-webhooks", is_flag=True, help="Do not pause webhooks: this takes the original's place.")
@click.option(
    "--verify-only", is_flag=True, help="Check that FILE is whole and readable, and restore nothing."
)
def restore(file: Path, replace: bool, keep_webhooks: bool, verify_only: bool) -> None:
    """Restore a backup, made on either database, into an empty installation."""
    _start()
    from server.backups.restoring import restore_backup, verify_backup

    if verify_only:
        _describe(f"{file} is whole, and this release can read it:", verify_backup(file))
        return
    restored = restore_backup(file, replace=replace, keep_webhooks=keep_webhooks)
    _describe("Restored", restored.manifest)
    for slug, number in restored.last_events.items():
        click.echo(f"The ledger of {slug!r} ends at event {number}.")
    if restored.last_events:
        click.echo("A reader of the ledger feed that has got further must start again from 0.")
    if restored.unfinished_jobs:
        click.echo(
            f"{counted(restored.unfinished_jobs, 'unfinished job')} will run when Fieldops is started."
        )
    for webhook in restored.paused_webhooks:
        click.echo(f"Paused webhook {webhook.pk} of {webhook.study.slug!r}. Resume it on the Webhooks page.")


def _start() -> None:
    set_up_django()
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # so that drafts are removed


def _describe(opening: str, manifest: Manifest) -> None:
    click.echo(
        f"{opening} {counted(manifest.rows, 'row')} and {counted(len(manifest.files), 'stored file')}, "
        f"as of {manifest.created_at.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC."
    )
    if manifest.damaged:
        click.echo(
            f"Warning: these files were missing or had changed: {listing(manifest.damaged)}.", err=True
        )
