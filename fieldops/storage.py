"""Files that the web and the workers share: uploads, and tables that are sealed with a hash."""

import hashlib
import os
import tempfile
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as parquet
from django.apps import apps
from django.core.files.base import File
from django.core.files.storage import FileSystemStorage, default_storage
from django.db import connection, models
from django.db.migrations.recorder import MigrationRecorder

from fieldops.database.sealing import Sealed
from fieldops.disk import sync_folder, writing_to
from fieldops.errors import Conflict
from fieldops.memory import Memory

FORMAT_VERSION = 1
UPLOADS = "uploads"
_VERSION_KEY = b"fieldops_format_version"
_CLOCK_TICK_SECONDS = 2  # of the coarsest file systems, within which a second write leaves the same time

_hashes = Memory(seconds=600)
_author: ContextVar[tuple[str, list[str]] | None] = ContextVar("author", default=None)


class DurableStorage(FileSystemStorage):
    """A file is whole and on the disk before the row that names it can commit, or it is not there."""

    def _save(self, name: str, content: File) -> str:
        path = Path(self.path(name))
        with writing_to("the file storage"):
            try:
                name = super()._save(name, content)  # type: ignore[misc]
                with path.open("ab") as file:
                    os.fsync(file.fileno())
                for folder in path.parents[: len(Path(name).parts) + 1]:  # any of which may be new
                    sync_folder(folder)
            except BaseException:
                with suppress(OSError):
                    path.unlink()
                raise
        return name


@contextmanager
def files_marked(mark: str) -> Iterator[list[str]]:
    """Start the names of the sealed files that are saved meanwhile with `mark`, and list them."""
    names: list[str] = []
    token = _author.set((mark, names))
    try:
        yield names
    finally:
        _author.reset(token)


def database_mark() -> str:
    """Tells this database from others that use the folder. A restore migrates anew, so a copy has its own."""
    first = MigrationRecorder(connection).migration_qs.earliest("pk")
    identity = f"{connection.settings_dict['NAME']} {first.applied.timestamp()}"
    return f"{hashlib.sha256(identity.encode()).hexdigest()[:12]}-"


def save_upload(file: File) -> str:
    return default_storage.save(f"{UPLOADS}/{database_mark()}{uuid.uuid4().hex}", file)


def read_file(name: str) -> bytes:
    with _open_file(name) as file:
        return file.read()


def _open_file(name: str) -> File:
    try:
        return default_storage.open(name)
    except FileNotFoundError:
        hint = (
            "The web process and the workers must share one FIELDOPS_HOME. If they do, "
            "restore it from a backup."
        )
        raise Conflict("missing_file", f"The stored file {name} is missing.", hint) from None
    except OSError as error:
        message = f"The stored file {name} cannot be read: {error.strerror}."
        raise Conflict("unreadable_file", message, "Have the operator look at the file storage.") from error


def save_table(table: pa.Table, folder: str, row_group_size: int | None = None) -> dict[str, Any]:
    """Write `table` as Parquet, and give the fields of the `StoredTable` that will name it."""
    return save_parts(table.schema, [table], folder, row_group_size)


def save_parts(
    schema: pa.Schema, parts: Iterable[pa.Table], folder: str, row_group_size: int | None = None
) -> dict[str, Any]:
    """As `save_table`, for a table that is never in memory whole. Each part starts a row group."""
    versioned, rows = schema.with_metadata({_VERSION_KEY: str(FORMAT_VERSION)}), 0
    # Weights seldom repeat, so a dictionary of them would only cost time.
    repeating = [each.name for each in schema if not pa.types.is_floating(each.type)]
    with writing_to("the temporary folder"), tempfile.TemporaryFile() as file:
        with parquet.ParquetWriter(
            file, versioned, use_dictionary=repeating, write_page_checksum=True
        ) as writer:
            for part in parts:
                writer.write_table(part, row_group_size)
                rows += len(part)
        return save_file(File(file), folder, ".parquet") | {"rows": rows}


def save_file(content: File, folder: str, suffix: str = "") -> dict[str, Any]:
    """The fields of the `StoredFile` that will name it."""
    sha256 = _sha256(content)
    mark, names = _author.get() or ("", [])
    names.append(default_storage.save(f"{folder}/{mark}{uuid.uuid4().hex}{suffix}", content))
    return {"file": names[-1], "sha256": sha256}


def _sha256(content: File) -> str:
    digest = hashlib.sha256()
    for chunk in content.chunks(2**20):
        digest.update(chunk)
    content.seek(0)
    return digest.hexdigest()


def _state_of(content: File) -> tuple[int, ...] | None:
    """What any write to the file would change. None if that cannot be told, as in object storage."""
    try:
        found = os.fstat(content.fileno())
    except (AttributeError, OSError):
        return None
    if (
        not isinstance(default_storage, FileSystemStorage)
        or time.time() - found.st_ctime < _CLOCK_TICK_SECONDS
    ):
        return None
    return found.st_dev, found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns


class StoredFile(Sealed):
    file = models.TextField()
    sha256 = models.CharField(max_length=64)

    class Meta:
        abstract = True

    @contextmanager
    def verified(self) -> Iterator[File]:
        """The file is hashed, unless it lately was and the file system has seen no change to it since."""
        with _open_file(self.file) as content:
            state = _state_of(content)
            if not state or _hashes.recall(state) != self.sha256:
                if _sha256(content) != self.sha256:
                    raise self._damaged()
                if state:
                    _hashes.keep(state, self.sha256)
            yield content

    def chunks(self) -> Iterator[bytes]:
        """All its bytes. They are hashed on their way, so damage is an error after the last."""
        digest = hashlib.sha256()
        with _open_file(self.file) as content:
            for chunk in content.chunks(2**20):
                digest.update(chunk)
                yield chunk
        if digest.hexdigest() != self.sha256:
            raise self._damaged()

    def _damaged(self) -> Conflict:
        message = f"The stored file {self.file} has changed since it was sealed."
        return Conflict("damaged_file", message, "Restore it from a backup.")


class StoredTable(StoredFile):
    rows = models.BigIntegerField()

    class Meta:
        abstract = True

    def read(self, columns: list[str] | None = None) -> pa.Table:
        with self.open() as file:
            return file.read(columns)

    @contextmanager
    def open(self) -> Iterator[parquet.ParquetFile]:
        with self.verified() as content:
            try:
                # A failing disk changes bytes and no times. The checksums of the pages that are read show it.
                file = parquet.ParquetFile(content, page_checksum_verification=True)
                if int(file.schema_arrow.metadata[_VERSION_KEY]) > FORMAT_VERSION:
                    raise Conflict(
                        "newer_format", f"{self.file} was written by a later Fieldops.", "Upgrade this one."
                    )
                yield file
            except (OSError, pa.ArrowException):
                if _sha256(content) != self.sha256:
                    raise self._damaged() from None
                raise


def stored_models() -> list[type[StoredFile]]:
    return [model for model in apps.get_models() if issubclass(model, StoredFile)]
