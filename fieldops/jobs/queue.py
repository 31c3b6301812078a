"""Queueing jobs, and seeing that none is lost."""

import logging
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.module_loading import import_string

from fieldops.access import Actor
from fieldops.errors import FieldopsError
from fieldops.idempotency import forget_old_replies
from fieldops.imports.staged import forget_old_uploads
from fieldops.jobs import PARTS_START, Parts
from fieldops.jobs.parts import call_off_later_parts, note_progress
from fieldops.models import Job

MOST_ATTEMPTS = 3

logger = logging.getLogger(__name__)


def lease_end() -> datetime:
    return timezone.now() + timedelta(seconds=settings.FIELDOPS_LEASE_SECONDS)


def enqueue(
    actor: Actor,
    kind: str,
    request: dict[str, Any],
    *,
    in_order: bool,
    dry_run: bool = False,
    upload: str = "",
) -> Job:
    job = Job.objects.create(
        study=actor.study,
        actor=actor.user,
        kind=kind,
        request=request,
        upload=upload,
        in_order=in_order,
        dry_run=dry_run,
        due_at=lease_end(),
    )
    transaction.on_commit(partial(send, job.pk))
    return job


def hand_out(job: Job, parts: Parts) -> None:
    """Queue the parts, and the job again behind them."""
    shared = {
        "study": job.study,
        "actor": job.actor,
        "parent": job,
        "in_order": False,
        "dry_run": job.dry_run,
    }
    created = Job.objects.bulk_create(
        Job(**shared, kind=parts.kind, request=request, due_at=lease_end()) for request in parts.requests
    )
    claim_on(job).update(
        state=Job.State.QUEUED, interim=parts.interim, progress=PARTS_START, message=parts.kind
    )
    for part in created:
        transaction.on_commit(partial(send, part.pk))


def send(job_id: int) -> None:
    """Tell the workers, if there is a broker. The row is safe either way, and the sweeper will resend it."""
    if settings.FIELDOPS_JOB_SENDER:
        try:
            import_string(settings.FIELDOPS_JOB_SENDER)(job_id)
        except Exception as error:
            logger.warning("Job %s could not be sent, and waits for the sweeper: %s", job_id, error)


def ready_jobs() -> QuerySet[Job]:
    earlier = Job.objects.filter(
        study=OuterRef("study"), pk__lt=OuterRef("pk"), in_order=True, state__in=Job.UNFINISHED
    )
    parts = Job.objects.filter(parent=OuterRef("pk"), state__in=Job.UNFINISHED)
    free = Job.objects.filter(Q(in_order=False) | ~Exists(earlier), ~Exists(parts))
    return free.filter(state=Job.State.QUEUED).order_by("pk")


def finish(job: Job, *, result: dict[str, Any] | None = None, error: FieldopsError | None = None) -> bool:
    """End the job, unless another attempt has taken it over, and say which."""
    outcome: dict[str, Any] = {"state": Job.State.SUCCEEDED, "result": result, "progress": 1, "message": ""}
    if error:
        outcome = {"state": Job.State.FAILED, "error": error.as_dict()}
    with transaction.atomic():
        if held := claim_on(job).update(**outcome, finished_at=timezone.now()):
            if ending := settings.FIELDOPS_JOB_ENDINGS.get(job.kind):
                import_string(ending)(Job.objects.get(pk=job.pk))
            # Not a partial: to log a failure Django asks for the function's name, and a partial has none.
            transaction.on_commit(lambda: _tidy_up(job, failed=error is not None), robust=True)
    return bool(held)


def claim_on(job: Job) -> QuerySet[Job]:
    return Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, attempts=job.attempts)


def put_off(job: Job) -> bool:
    """Queue again a job that waited in vain for a lock. That is no fault of its own, and costs no attempt."""
    waiting = {"progress": 0, "message": "Waiting for other work on the study"}
    return bool(
        claim_on(job).update(
            state=Job.State.QUEUED, attempts=job.attempts - 1, due_at=timezone.now(), **waiting
        )
    )


def give_back(job: Job) -> None:
    """Queue again a job whose attempt broke off, unless it has broken off too often."""
    broken = job.attempts - bool(job.interim)  # the attempt that handed out parts did not break off
    if broken < MOST_ATTEMPTS:
        claim_on(job).update(state=Job.State.QUEUED, due_at=timezone.now(), progress=0, message="")
    else:
        message = f"The job was cut off {broken} times, and nothing of it was applied."
        hint = (
            "Look in the worker's log for a crash, a lack of memory or a lost database, then send it again."
        )
        finish(job, error=FieldopsError("job_lost", message, hint))


def sweep(*, take_back: bool = True) -> None:
    """Take back the jobs of dead workers, and resend those whose message may have been lost."""
    overdue = Job.objects.filter(state=Job.State.RUNNING, due_at__lt=timezone.now())
    if take_back and overdue.exists():
        with transaction.atomic():
            # A job that is publishing holds its row locked, and cannot renew its lease meanwhile.
            for job in overdue.select_for_update(skip_locked=True):
                logger.warning("The lease of job %s ran out in attempt %s.", job.pk, job.attempts)
                give_back(job)
    for job_id in list(ready_jobs().filter(due_at__lte=timezone.now()).values_list("pk", flat=True)):
        Job.objects.filter(pk=job_id, state=Job.State.QUEUED).update(due_at=lease_end())
        send(job_id)
    forget_old_replies()
    forget_old_uploads()


def _tidy_up(job: Job, *, failed: bool) -> None:
    if job.parent_id:
        if failed:
            call_off_later_parts(job)
        note_progress(job)
        if ready_jobs().filter(pk=job.parent_id).exists():
            send(job.parent_id)
    if job.in_order and (following := ready_jobs().filter(study=job.study_id, in_order=True).first()):
        send(following.pk)
    if job.upload:
        default_storage.delete(job.upload)
