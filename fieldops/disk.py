"""Making writes last, and saying why one failed."""

import errno
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fieldops.errors import Conflict

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

logger = logging.getLogger(__name__)


def sync_folder(folder: Path) -> None:
    """A new file survives a power cut only once its entry in the folder is on the disk too."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def cannot_write(place: str, reason: str | None) -> Conflict:
    logger.error("A write to %s failed: %s.", place, reason)
    return Conflict(
        "cannot_write",
        f"Nothing was saved, because a write to {place} failed: {reason}.",
        "Have the operator make room there, or make it writable. Then send the request again.",
    )


@contextmanager
def writing_to(place: str) -> Iterator[None]:
    """`place` is in words, since users are not shown the server's paths."""
    try:
        yield
    except OSError as error:
        raise cannot_write(place, error.strerror or type(error).__name__) from error
