"""Claiming a job and running it. Celery workers and the built-in job process both come here."""

import logging
import time
from contextlib import suppress

from django.conf import settings
from django.db import Error, transaction
from django.db.models import F
from django.utils.module_loading import import_string

from fieldops.access import act_in
from fieldops.database.faults import fault_of
from fieldops.disk import NO_ROOM, cannot_write
from fieldops.errors import Busy, FieldopsError
from fieldops.jobs import Handler, Parts, Publish
from fieldops.jobs.leases import ClaimLost, lease_renewed, patiently, progress_of
from fieldops.jobs.leftovers import discard, mark_of
from fieldops.jobs.queue import claim_on, finish, hand_out, lease_end, put_off, ready_jobs
from fieldops.models import Job
from fieldops.storage import files_marked

_IN_VAIN = ("failed", "put_off", "taken_over")  # the endings after which surely nothing was published

logger = logging.getLogger(__name__)


def claim(job_id: int) -> Job | None:
    """The job, if it was waiting and its turn has come. Of several workers, one gets it."""
    job = ready_jobs().select_related("study", "actor").filter(pk=job_id).first()
    if job is None:
        return None
    waiting = Job.objects.filter(pk=job_id, state=Job.State.QUEUED, attempts=job.attempts)
    if not waiting.update(state=Job.State.RUNNING, attempts=F("attempts") + 1, due_at=lease_end()):
        return None
    job.attempts += 1
    return job


def run_job(job_id: int) -> None:
    if job := claim(job_id):
        run_claimed(job)


def run_claimed(job: Job) -> None:
    facts = {"job": job.pk, "kind": job.kind, "study": job.study.slug, "attempt": job.attempts}
    logger.info("Job started.", extra={"facts": facts})
    started = time.monotonic()
    with files_marked(mark_of(job)) as written:
        try:
            ending = _publish(job, _prepare(job))
        except Exception as fault:
            ending = _break_off(job, fault)
    if ending["state"] in _IN_VAIN:
        with suppress(Error, OSError):  # the sweeper is then left to do it
            discard(written)
    logger.info(
        "Job ended.", extra={"facts": facts | ending | {"seconds": round(time.monotonic() - started, 3)}}
    )


def run_waiting_jobs() -> None:
    while job_id := ready_jobs().values_list("pk", flat=True).first():
        run_job(job_id)


def _prepare(job: Job) -> Publish:
    with lease_renewed(job):
        handler: Handler = import_string(settings.FIELDOPS_JOBS[job.kind])
        publish = handler(act_in(job.study.slug, job.actor, job), job, progress_of(job))
        patiently(lambda: claim_on(job).update(due_at=lease_end()))  # the database may have restarted
    return publish


def _publish(job: Job, publish: Publish) -> dict[str, str]:
    with transaction.atomic():
        if not claim_on(job).update(due_at=lease_end()):  # also locks the row until commit
            raise ClaimLost
        try:
            with transaction.atomic():
                outcome = publish()
                if isinstance(outcome, Parts):
                    hand_out(job, outcome)
                    return {"state": "handed_out"}
                finish(job, result=outcome)
                return {"state": "succeeded"}
        except Exception as fault:
            if fault_of(fault) in ("lost", "full"):  # which may have ended the whole transaction
                raise
            # With the row still locked: the lease may be long over, and the sweeper would hide the reason.
            return _break_off(job, fault)


def _break_off(job: Job, fault: Exception) -> dict[str, str]:
    if isinstance(fault, ClaimLost):
        return {"state": "taken_over"}
    if fault_of(fault) == "lost":
        # It is tried again when its lease runs out. Any sooner, and one unsteady restart could use it up.
        logger.warning("Job %s lost the database, and waits for the sweeper.", job.pk, exc_info=fault)
        return {"state": "cut_off"}
    if fault_of(fault) == "locked" or isinstance(fault, Busy):
        return {"state": "put_off" if patiently(lambda: put_off(job)) else "cut_off"}
    error = _reason(job, fault)
    return {
        "state": "failed" if patiently(lambda: finish(job, error=error)) else "cut_off",
        "error": error.code,
    }


def _reason(job: Job, fault: Exception) -> FieldopsError:
    if isinstance(fault, FieldopsError):
        return fault
    logger.error("Job %s failed.", job.pk, exc_info=fault)
    if fault_of(fault) == "full":
        return cannot_write("the database", "Its disk is full or failing")
    if isinstance(fault, OSError) and fault.errno in NO_ROOM:
        return cannot_write("the temporary folder", fault.strerror)
    if type(fault).__name__ == "SoftTimeLimitExceeded":  # Celery's, which is loaded only in its workers
        message = "The job passed a worker's limit on the time of one job, and nothing of it was applied."
        return FieldopsError("too_large", message, "Split the file, or ask for less at once.")
    message = f"The job stopped on an unexpected {type(fault).__name__}, and nothing of it was applied."
    return FieldopsError("internal_error", message, "The worker's log has the details.")
