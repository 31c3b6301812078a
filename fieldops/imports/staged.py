"""Removing the files that waited for their preview."""

from datetime import timedelta

from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from fieldops.models import StagedUpload

KEPT_FOR = timedelta(hours=24)


def remove_uploads(uploads: QuerySet[StagedUpload]) -> None:
    names = []
    for upload in uploads:
        upload.delete()
        names.append(upload.file)

    def delete_files() -> None:  # Django logs a failure by the function's name, which a partial lacks
        for name in names:
            default_storage.delete(name)

    transaction.on_commit(delete_files, robust=True)


def forget_old_uploads() -> None:
    remove_uploads(StagedUpload.objects.filter(created_at__lt=timezone.now() - KEPT_FOR))
