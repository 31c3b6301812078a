"""Holding on to a claim, also while the database is locked or restarting."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

from django.conf import settings
from django.db import Error, connection

from fieldops.database.faults import fault_of
from fieldops.jobs import Progress
from fieldops.jobs.parts import note_progress
from fieldops.jobs.queue import claim_on, lease_end
from fieldops.models import Job

T = TypeVar("T")

PATIENCE_SECONDS = 300
RETRY_SECONDS = 0.5


class ClaimLost(Exception):
    """The sweeper took the job for lost, so this attempt may publish nothing."""


@contextmanager
def lease_renewed(job: Job) -> Iterator[None]:
    done = threading.Event()

    def renew() -> None:
        pause = usual = settings.FIELDOPS_LEASE_SECONDS / 4
        while not done.wait(pause):
            pause = min(usual, RETRY_SECONDS)
            with suppress(Error):  # if the lease is lost, the claim keeps this attempt from publishing
                claim_on(job).update(due_at=lease_end())
                pause = usual
            connection.close()

    thread = threading.Thread(target=renew, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def progress_of(job: Job) -> Progress:
    """Work is not thrown away for a report that cannot be saved, but it stops once it is in vain."""

    def report(fraction: float, message: str) -> None:
        try:
            if not claim_on(job).update(progress=fraction, message=message):
                raise ClaimLost
            if job.parent_id:
                note_progress(job)
        except Error as error:
            if not _can_go_on(error):
                raise

    return report


def patiently(act: Callable[[], T]) -> T:
    """Repeat `act` while the database is locked or out of reach, for some minutes."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        try:
            return act()
        except Error as error:
            if not _can_go_on(error) or time.monotonic() > deadline:
                raise
        time.sleep(RETRY_SECONDS)


def _can_go_on(error: Error) -> bool:
    fault = None if connection.in_atomic_block else fault_of(error)
    if fault == "lost":
        connection.close()  # the next query opens another
    return fault in ("lost", "locked")
