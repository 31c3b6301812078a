"""The container: a ZIP file whose comment, its last bytes, ends with the SHA-256 of all bytes before that.

So one pass finds any cut or change before a member is opened. Every later format keeps this seal and the
manifest's `format_version`, which lets an earlier release say why it cannot read it.
"""

import hashlib
import json
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile, ZipInfo

from fieldops.errors import InvalidInput, listing
from server.backups.manifest import FORMAT_VERSION, Manifest

CHUNK = 2**20
MANIFEST = "manifest.json"
_MARK = b"fieldops-backup sha256:"
_DIGEST_LENGTH = 64


def table_member(table: str) -> str:
    return f"tables/{table}.jsonl"


def file_member(name: str) -> str:
    return f"files/{name}"


@contextmanager
def new_archive(file: IO[bytes]) -> Iterator[ZipFile]:
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        archive.comment = _MARK + bytes(_DIGEST_LENGTH)
        yield archive
    digest = _digest(file)
    file.seek(-_DIGEST_LENGTH, os.SEEK_END)
    file.write(digest)


def new_member(archive: ZipFile, name: str) -> IO[bytes]:
    # Parquet is compressed already, and a bare ZipInfo stores it as it is.
    return archive.open(ZipInfo(name) if name.endswith(".parquet") else name, "w", force_zip64=True)


def seal_of(file: IO[bytes]) -> bytes | None:
    """The digest that the file ends with, if it ends as a backup does."""
    file.seek(max(0, file.seek(0, os.SEEK_END) - len(_MARK) - _DIGEST_LENGTH))
    return file.read() if file.read(len(_MARK)) == _MARK else None


def _digest(file: IO[bytes]) -> bytes:
    digest, left = hashlib.sha256(), file.seek(0, os.SEEK_END) - _DIGEST_LENGTH
    file.seek(0)
    while left > 0 and (chunk := file.read(min(CHUNK, left))):
        digest.update(chunk)
        left -= len(chunk)
    return digest.hexdigest().encode()


@dataclass(frozen=True)
class Backup:
    archive: ZipFile
    manifest: Manifest

    def table(self, name: str) -> IO[bytes]:
        return self.archive.open(table_member(name))

    def file(self, name: str) -> IO[bytes]:
        return self.archive.open(file_member(name))


@contextmanager
def open_backup(path: Path) -> Iterator[Backup]:
    """A backup that is whole, and of a format that this release reads."""
    with path.open("rb") as file:
        _check_seal(file, path)
        try:
            with ZipFile(file) as archive:
                yield Backup(archive, _manifest(archive))
        except (BadZipFile, zlib.error) as error:
            raise damaged(f"{path} cannot be unpacked: {error}.") from None


def damaged(message: str) -> InvalidInput:
    return InvalidInput(
        "damaged_backup",
        message,
        "Nothing was restored. Copy it again, byte for byte, or use another backup.",
    )


def _check_seal(file: IO[bytes], path: Path) -> None:
    if not file.seekable():
        raise InvalidInput("not_a_backup", f"{path} is a pipe, and a backup is read twice.", "Save it first.")
    if seal := seal_of(file):
        if seal != _digest(file):
            raise damaged(f"{path} has changed since it was written: it does not match its SHA-256.")
        return
    file.seek(0)
    if not b"PK\x03\x04".startswith(file.read(4)):
        hint = "Give the file as `fieldops backup` wrote it. If it was compressed or encrypted, undo that."
        raise InvalidInput("not_a_backup", f"{path} is not a Fieldops backup.", hint)
    raise damaged(f"{path} does not end as a Fieldops backup does: it was cut short or repacked, or is none.")


def _manifest(archive: ZipFile) -> Manifest:
    try:
        document = json.loads(archive.read(MANIFEST))
        is_later = document["format_version"] > FORMAT_VERSION
    except (KeyError, TypeError, ValueError):
        raise damaged("The backup's manifest cannot be read.") from None
    if is_later:
        raise InvalidInput(
            "newer_format",
            f"The backup has format {document['format_version']}, from a later Fieldops. "
            f"This one reads up to format {FORMAT_VERSION}.",
            "Upgrade it first.",
        )
    manifest = Manifest.parse(document, "backup")
    listed = {MANIFEST, *map(table_member, manifest.tables), *map(file_member, manifest.files)}
    if odd := listed ^ set(archive.namelist()):
        raise damaged(f"The backup and its manifest disagree on {listing(sorted(odd))}.")
    return manifest
