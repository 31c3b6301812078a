"""Writing a file that only its owner can read, and that has its name only once it is whole."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from fieldops.disk import sync_folder
from fieldops.errors import Conflict, InvalidInput
from server.backups.archive import seal_of


@contextmanager
def private_file(path: Path, *, replace: bool) -> Iterator[IO[bytes]]:
    _check_free(path, replace)
    try:
        handle, name = tempfile.mkstemp(".partial", f".{path.name[:50]}.", path.parent)
    except OSError as error:
        raise InvalidInput("cannot_write", f"Cannot write in {path.parent}: {error.strerror}.") from None
    draft = Path(name)
    try:
        with os.fdopen(handle, "w+b") as file:
            yield file
            file.flush()
            os.fsync(handle)
        _give_name(draft, path, replace)
    finally:
        draft.unlink(missing_ok=True)
    with suppress(OSError):  # not every system can sync a folder
        sync_folder(path.parent)


def _give_name(draft: Path, path: Path, replace: bool) -> None:
    try:
        path.hardlink_to(draft)  # unlike a rename, this fails if the name was taken meanwhile
    except OSError:  # it is taken, or the file system has no links
        _check_free(path, replace)
        draft.replace(path)


def _check_free(path: Path, replace: bool) -> None:
    if not os.path.lexists(path):
        return
    if not replace:
        raise Conflict("file_exists", f"{path} already exists.", "Choose another name, or use --replace.")
    if path.is_file():
        with path.open("rb") as file:
            if seal_of(file) or not file.tell():  # an empty file, as mktemp leaves, holds nothing to lose
                return
    message = f"{path} is not a Fieldops backup, and --replace replaces nothing else."
    raise Conflict("file_exists", message, "Choose another name, or remove it yourself.")
