"""Putting a backup's files in storage. They count for nothing until the rows that name them commit."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress

from django.core.files.base import File
from django.core.files.storage import default_storage

from fieldops.errors import Conflict, listing
from server.backups.archive import CHUNK, Backup, file_member


def files_to_write(backup: Backup, named: Collection[str], *, replace: bool) -> list[str]:
    """A file that is there already is kept, and one that a killed restore left short is written again.

    Only what the backup's rows have `named` may replace a file. Any other may have been copied half written.
    """
    wanted, differing = [], []
    for name in backup.manifest.files:
        if not default_storage.exists(name):
            wanted.append(name)
        elif name in backup.manifest.damaged:  # what is here can be no worse
            continue
        elif not _begins_alike(backup, name):
            if name in named:
                differing.append(name)
        elif default_storage.size(name) < _size(backup, name):
            wanted.append(name)
    if differing and not replace:
        message = f"These stored files are here already, and differ from the backup's: {listing(differing)}."
        hint = "Nothing was restored. Choose another FIELDOPS_HOME, or use --replace."
        raise Conflict("not_empty", message, hint)
    return wanted + differing


@contextmanager
def files_written(backup: Backup, names: list[str]) -> Iterator[None]:
    """On an error, here or inside, those that were not there before are removed."""
    added = []
    try:
        for name in names:
            if default_storage.exists(name):
                default_storage.delete(name)
            else:
                added.append(name)
            with backup.file(name) as member:
                content = File(member, name)
                content.size = _size(backup, name)
                if (given := default_storage.save(name, content)) != name:
                    added.append(given)
                    message = f"The storage would not keep the name {name}."
                    raise Conflict("cannot_write", message, "Nothing was restored.")
        yield
    except BaseException:
        for name in added:
            with suppress(OSError):
                default_storage.delete(name)
        raise


def _size(backup: Backup, name: str) -> int:
    return backup.archive.getinfo(file_member(name)).file_size


def _begins_alike(backup: Backup, name: str) -> bool:
    with default_storage.open(name) as here, backup.file(name) as saved:
        return all(chunk == saved.read(len(chunk)) for chunk in here.chunks(CHUNK))
