"""The loops that keep jobs and webhooks moving."""

import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import close_old_connections, connection

from fieldops.database.faults import fault_of
from server.logs import log_what_python_prints
from server.startup import set_up_django

POLL_SECONDS = 0.2
WEBHOOK_POLL_SECONDS = 0.5
TIDY_SECONDS = 3600

logger = logging.getLogger(__name__)


def sweep_for_ever() -> None:
    from fieldops.jobs.leftovers import remove_leftovers
    from fieldops.jobs.queue import sweep

    reached, tidy_at = True, time.monotonic()
    while True:
        # No one could renew a lease while the database was away, so living jobs get a round to do it.
        take_back, reached = reached, False
        with _surviving("The sweep failed"):
            connection.ensure_connection()
            reached = True
            sweep(take_back=take_back)
            if time.monotonic() >= tidy_at:
                tidy_at = time.monotonic() + TIDY_SECONDS
                remove_leftovers()
        connection.close()  # a pool process that Celery forks later must not inherit it
        time.sleep(settings.FIELDOPS_LEASE_SECONDS / 4)


def deliver_for_ever() -> None:
    from weighting.webhooks.courier import Courier

    courier = Courier()
    while True:
        with _surviving("Webhook messages cannot be fetched", pause=5):
            close_old_connections()
            courier.send_due()
        time.sleep(WEBHOOK_POLL_SECONDS)


def keep_a_job_process() -> None:
    """Without Redis: run jobs in a child process, and start another whenever it dies."""

    def watch() -> None:
        while True:
            with _surviving("The job process cannot be started", pause=5):
                child = multiprocessing.get_context("spawn").Process(target=_poll_for_jobs, daemon=True)
                child.start()
                child.join()
                time.sleep(1)
                logger.warning("The job process ended with code %s. Starting another.", child.exitcode)

    for loop in (watch, sweep_for_ever, deliver_for_ever):
        threading.Thread(target=loop, daemon=True).start()


@contextmanager
def _surviving(what: str, pause: float = 0) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if fault_of(error) != "locked":  # which on SQLite is only a long job at work
            logger.exception("%s. It will be tried again.", what)
        time.sleep(pause)


def _poll_for_jobs() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    threading.Thread(target=_end_with_parent, daemon=True).start()
    log_what_python_prints()
    set_up_django()
    from fieldops.jobs.running import run_waiting_jobs

    while True:
        with _surviving("Jobs cannot be fetched", pause=5):
            close_old_connections()
            run_waiting_jobs()
        time.sleep(POLL_SECONDS)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
