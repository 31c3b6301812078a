"""Removing the files of attempts that came to nothing.

That no row names a file is not enough: the folder may belong to another database, as when DATABASE_URL is
forgotten. So files carry the mark of their database and job, and go only if that database says so.
"""

import logging
from collections.abc import Collection, Iterator
from contextlib import suppress
from datetime import UTC, timedelta

from django.core.files.storage import default_storage
from django.db.models import Q
from django.utils import timezone

from fieldops.batching import batches
from fieldops.models import Job, StagedUpload
from fieldops.storage import UPLOADS, database_mark, stored_models

KEPT_FOR = timedelta(hours=24)  # a backup that began while the job ran may still be copying them

logger = logging.getLogger(__name__)


def mark_of(job: Job, database: str = "") -> str:
    """With the time, since a database that is put back from its own files gives the same IDs again."""
    return f"{database or database_mark()}job{job.pk}-{job.created_at.astimezone(UTC):%Y%m%dT%H%M%S}-"


def discard(names: Collection[str]) -> int:
    """Delete those of the files that no row names, and count them."""
    unnamed = set(names)
    for batch in batches(names):
        for model in stored_models():
            unnamed -= set(model._default_manager.filter(file__in=batch).values_list("file", flat=True))
    for name in unnamed:
        default_storage.delete(name)
    return len(unnamed)


def remove_leftovers() -> None:
    before, database = timezone.now() - KEPT_FOR, database_mark()
    ended = Job.objects.filter(Q(parent=None) | Q(parent__finished_at__lt=before), finished_at__lt=before)
    marks = {mark_of(job, database) for job in ended.only("created_at")}
    waiting = {
        *Job.objects.filter(state__in=Job.UNFINISHED).values_list("upload", flat=True),
        *StagedUpload.objects.values_list("file", flat=True),
    }
    old = []
    for folder, file in _files():
        name, mark = f"{folder}/{file}", file[: file.rfind("-") + 1]
        if name not in waiting and (mark == database if folder == UPLOADS else mark in marks):
            with suppress(FileNotFoundError):  # another worker's sweeper was first
                old += [name] * (default_storage.get_modified_time(name) < before)
    if count := discard(old):
        logger.info("Removed %s files that unfinished attempts had left.", count)


def _files() -> Iterator[tuple[str, str]]:
    for folder in _listed("")[0]:
        yield from ((folder, file) for file in _listed(folder)[1])


def _listed(folder: str) -> tuple[list[str], list[str]]:
    try:
        return default_storage.listdir(folder)
    except (FileNotFoundError, PermissionError):  # nothing is stored yet, or it is a volume's lost+found
        return [], []
