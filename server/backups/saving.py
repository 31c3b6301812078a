"""Making a backup: one moment of the database, and the files that go with it.

A file is stored before the row that names it commits, and never changes. So a listing made after that
moment has all that the rows name, but for what a job has deleted since. Those files are copied first, and
if one has gone, the backup starts again from a later moment, at which no row needs it.
"""

import hashlib
from pathlib import Path
from zipfile import ZipFile

from django.core.files.storage import FileSystemStorage, default_storage
from django.db import connection
from django.utils import timezone

import fieldops
from fieldops.database.moments import one_moment
from fieldops.errors import Conflict, InvalidInput, listing
from server.backups.archive import CHUNK, MANIFEST, file_member, new_archive, new_member, table_member
from server.backups.inventory import passing_files, sealed_hashes, stored_names
from server.backups.manifest import FORMAT_VERSION, Manifest, is_stored_name
from server.backups.placing import private_file
from server.backups.rows import save_rows
from server.backups.schema import LEFT_OUT, Model, applied_migrations, models_at

MOST_STARTS = 20


class _Overtaken(Exception):
    pass


def save_backup(path: Path, *, replace: bool = False, allow_damaged: bool = False) -> Manifest:
    """It does not migrate, so that a new release can save the database as the old one left it."""
    if isinstance(default_storage, FileSystemStorage) and path.resolve().is_relative_to(
        Path(default_storage.location).resolve()
    ):
        raise InvalidInput("cannot_write", f"{path} is among the stored files.", "Choose another folder.")
    gone: set[str] = set()
    for _ in range(MOST_STARTS):
        try:
            with private_file(path, replace=replace) as file, new_archive(file) as archive, one_moment():
                return _save(archive, gone, allow_damaged)
        except _Overtaken:
            continue
    message = f"Jobs deleted their files before these could be copied, {MOST_STARTS} times in a row."
    raise Conflict("busy", message, "No backup was made. Try again when fewer jobs are waiting.")


def _save(archive: ZipFile, gone: set[str], allow_damaged: bool) -> Manifest:
    created_at, migrations = timezone.now(), applied_migrations()
    if not any(app == "fieldops" for app, _ in migrations):
        message = f"The database {connection.settings_dict['NAME']} holds no Fieldops installation."
        raise Conflict("nothing_to_save", message, "Set FIELDOPS_HOME and DATABASE_URL as for the server.")
    models = models_at(migrations, "The database")
    saved = {name: model for name, model in models.items() if name not in LEFT_OUT}
    if connection.vendor == "postgresql":
        _hold_steady(saved)
    hashes = _save_files(archive, models, gone)
    damaged = [name for name, sha256 in sealed_hashes(models).items() if hashes.get(name) != sha256]
    if damaged and not allow_damaged:
        message = (
            f"These stored files are missing or have changed since they were sealed: {listing(damaged)}."
        )
        hint = (
            "No backup was made. Check FIELDOPS_HOME, or put them back from an earlier backup. "
            "To save all the rest, use --allow-damaged."
        )
        raise Conflict("damaged_file", message, hint)
    tables = {}
    for name, model in saved.items():
        with new_member(archive, table_member(name)) as member:
            tables[name] = save_rows(model, member)
    manifest = Manifest(
        format_version=FORMAT_VERSION,
        release=fieldops.__version__,
        created_at=created_at,
        database=connection.vendor,
        migrations=migrations,
        tables=tables,
        left_out=[name for name in models if name not in saved],
        files=list(hashes),
        damaged=damaged,
    )
    archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
    return manifest


def _hold_steady(models: dict[str, Model]) -> None:
    with connection.cursor() as cursor:
        cursor.execute(
            "SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0; "
            "SET LOCAL extra_float_digits = 3"  # whatever the server's default, which may round
        )
        # This stops only migrations. A table that one rewrote would look empty from an earlier moment.
        cursor.execute(f"LOCK {', '.join(map(connection.ops.quote_name, models))} IN ACCESS SHARE MODE")


def _save_files(archive: ZipFile, models: dict[str, Model], gone: set[str]) -> dict[str, str]:
    """Each saved file's SHA-256. What is still named after it was `gone` is lost to the original too."""
    hashes = {name: _save_file(archive, name) for name in passing_files(models) if is_stored_name(name)}
    if missed := {name for name, sha256 in hashes.items() if not sha256} - gone:
        gone |= missed
        raise _Overtaken
    for name in list(stored_names()):
        if name not in hashes and is_stored_name(name):
            hashes[name] = _save_file(archive, name)
    return {name: sha256 for name, sha256 in hashes.items() if sha256}


def _save_file(archive: ZipFile, name: str) -> str | None:
    try:
        content = default_storage.open(name)
    except FileNotFoundError:
        return None
    digest = hashlib.sha256()
    with content, new_member(archive, file_member(name)) as member:
        for chunk in content.chunks(CHUNK):
            digest.update(chunk)
            member.write(chunk)
    return digest.hexdigest()
