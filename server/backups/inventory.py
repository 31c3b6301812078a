"""The stored files that there are, and those that the database names."""

from collections.abc import Iterator
from typing import Any

from django.core.files.storage import default_storage

from server.backups.schema import Model, columns_of


def stored_names(folder: str = "") -> Iterator[str]:
    try:
        folders, files = default_storage.listdir(folder)
    except FileNotFoundError:
        return
    yield from (folder + name for name in sorted(files))
    for name in sorted(folders):
        yield from stored_names(f"{folder}{name}/")


def sealed_hashes(models: dict[str, Model]) -> dict[str, str]:
    """The SHA-256 of each file that a `StoredFile` names. These are never deleted."""
    return {
        name: sha256
        for model in models.values()
        if {"file", "sha256"} <= set(columns_of(model))
        for name, sha256 in model.objects.values_list("file", "sha256")
    }


def passing_files(models: dict[str, Model]) -> list[str]:
    """Those that unfinished work needs, and deletes when it ends."""
    jobs, names = models["fieldops_job"].objects.order_by("pk"), []
    for job in jobs.filter(state__in=["queued", "running"]).values():
        names += [job["upload"], *_named_in([job["request"], job.get("interim")])]
        if job.get("interim"):
            names += _named_in(list(jobs.filter(parent=job["id"]).values_list("result", flat=True)))
    if staged := models.get("fieldops_stagedupload"):
        names += staged.objects.values_list("file", flat=True)
    return list(dict.fromkeys(filter(None, names)))


def _named_in(document: Any) -> Iterator[str]:
    if isinstance(document, dict):
        if isinstance(document.get("file"), str) and "sha256" in document:
            yield document["file"]
        document = list(document.values())
    if isinstance(document, list):
        for item in document:
            yield from _named_in(item)
