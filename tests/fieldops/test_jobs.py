import errno
import sqlite3
from datetime import timedelta
from unittest.mock import Mock

import psycopg
import pytest
from celery.exceptions import SoftTimeLimitExceeded
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import OperationalError, connection
from django.utils import timezone

from fieldops.access import act_in
from fieldops.actions import imports
from fieldops.errors import Busy, InvalidInput
from fieldops.jobs import Parts, queue, running
from fieldops.jobs.running import claim, run_claimed, run_job, run_waiting_jobs
from fieldops.models import Job, Reply
from fieldops.storage import save_file


@pytest.fixture
def job_id(manager):
    return manager.send_file("cases", "case_id\na\n")["id"]


@pytest.fixture
def sent(monkeypatch):
    monkeypatch.setattr(queue, "send", (job_ids := []).append)
    return job_ids


def let_time_pass():
    Job.objects.update(due_at=timezone.now() - timedelta(seconds=1))
    queue.sweep()


def test_a_job_delivered_twice_runs_once(manager, job_id):
    first = claim(job_id)
    assert claim(job_id) is None
    run_claimed(first)
    run_job(job_id)
    assert (Job.objects.get().attempts, len(manager.all("events/"))) == (1, 2)


def test_a_worker_that_lost_its_claim_publishes_nothing(manager, job_id, sent):
    slow = claim(job_id)
    queue.sweep()
    assert (Job.objects.get().state, sent) == ("running", [])
    let_time_pass()
    assert sent == [job_id]
    successor = claim(job_id)
    run_claimed(slow)
    assert (Job.objects.get().state, manager.ids()) == ("running", [])
    run_claimed(successor)
    assert (Job.objects.get().state, manager.ids()) == ("succeeded", ["a"])


def test_a_job_that_keeps_killing_its_worker_fails_and_frees_the_queue(manager, job_id):
    following = manager.send_file("cases", "case_id\nb\n")
    for _ in range(queue.MOST_ATTEMPTS):
        assert claim(following["id"]) is None
        assert claim(job_id)
        let_time_pass()
    assert manager.get(f"jobs/{job_id}/")["error"]["code"] == "job_lost"
    assert manager.finish(following)["cases_created"] == 1


def test_a_fault_while_publishing_applies_nothing(manager, job_id, monkeypatch):
    monkeypatch.setattr(imports, "_summary", lambda _: 1 / 0)
    run_job(job_id)
    assert (manager.get(f"jobs/{job_id}/")["error"]["code"], manager.ids()) == ("internal_error", [])


def test_a_finished_job_sends_the_next_and_deletes_its_upload(
    manager, job_id, sent, django_capture_on_commit_callbacks
):
    following = manager.send_file("cases", "case_id\nb\n")["id"]
    with django_capture_on_commit_callbacks(execute=True):
        run_job(job_id)
    assert sent == [following]
    assert [default_storage.exists(job.upload) for job in Job.objects.order_by("pk")] == [False, True]


def test_an_upload_that_cannot_be_deleted_does_not_make_its_job_look_failed(
    job_id, monkeypatch, caplog, django_capture_on_commit_callbacks
):
    monkeypatch.setattr(default_storage, "delete", Mock(side_effect=PermissionError))
    with django_capture_on_commit_callbacks(execute=True):
        run_job(job_id)
    assert Job.objects.get().state == "succeeded"
    assert [record.exc_info[0] for record in caplog.records if record.exc_info] == [PermissionError]


def test_only_old_replies_are_forgotten(manager):
    for key in ("old", "new"):
        manager.post("/tokens/", key=key)
    Reply.objects.filter(key="old").update(created_at=timezone.now() - timedelta(days=31))
    queue.sweep()
    assert [reply.key for reply in Reply.objects.all()] == ["new"]


def split_in_two(actor, job, progress):
    if job.parent or job.interim:
        return lambda: {"parts": [part.result for part in job.parts.order_by("pk")], **job.request}
    return lambda: Parts("halves", [{"half": 1}, {"half": 2}], {"kept": True})


@pytest.fixture
def whole(manager, settings):
    settings.FIELDOPS_JOBS = {"halves": f"{__name__}.split_in_two"}
    return queue.enqueue(act_in("s", manager.user), "halves", {}, in_order=False)


def test_parts_are_sent_and_the_last_to_end_sends_the_whole(whole, sent, django_capture_on_commit_callbacks):
    for job_id, newly_sent in [(0, [1, 2]), (2, []), (0, []), (1, [0]), (0, [])]:
        sent.clear()
        with django_capture_on_commit_callbacks(execute=True):
            run_job(whole.pk + job_id)
        assert sent == [whole.pk + each for each in newly_sent]
    assert [part["half"] for part in Job.objects.get(pk=whole.pk).result["parts"]] == [1, 2]


def test_a_job_that_waits_for_its_parts_is_not_taken_for_lost(whole, sent):
    slow = claim(whole.pk)
    let_time_pass()
    run_job(whole.pk)
    run_claimed(slow)
    for _ in range(queue.MOST_ATTEMPTS + 1):
        sent.clear()
        let_time_pass()
        assert sent == [whole.pk + 1, whole.pk + 2]
    run_waiting_jobs()
    assert list(Job.objects.order_by("pk").values_list("state", "attempts")) == [
        ("succeeded", n) for n in (3, 1, 1)
    ]


def database_error(cause):
    error = OperationalError()
    error.__cause__ = cause
    return error


def sqlite_error(code):
    error = sqlite3.OperationalError()
    error.sqlite_errorcode = code
    return database_error(error)


@pytest.mark.parametrize(
    ("fault", "state", "attempts", "code"),
    [
        (database_error(psycopg.errors.LockNotAvailable()), "queued", 0, None),
        (database_error(psycopg.errors.DeadlockDetected()), "queued", 0, None),
        (sqlite_error(sqlite3.SQLITE_BUSY_SNAPSHOT), "queued", 0, None),
        (Busy("busy", "The study is busy."), "queued", 0, None),
        (database_error(psycopg.errors.AdminShutdown()), "running", 1, None),
        (psycopg.OperationalError(), "running", 1, None),
        (database_error(psycopg.errors.DiskFull()), "failed", 1, "cannot_write"),
        (sqlite_error(sqlite3.SQLITE_FULL), "failed", 1, "cannot_write"),
        (OSError(errno.ENOSPC, "No space left on device"), "failed", 1, "cannot_write"),
        (SoftTimeLimitExceeded(), "failed", 1, "too_large"),
        (database_error(psycopg.errors.ProgramLimitExceeded()), "failed", 1, "internal_error"),
    ],
)
def test_what_follows_a_fault_goes_by_its_kind(manager, job_id, monkeypatch, fault, state, attempts, code):
    monkeypatch.setattr(imports, "_summary", Mock(side_effect=fault))
    run_job(job_id)
    job = Job.objects.get()
    assert (job.state, job.attempts, job.error and job.error["code"]) == (state, attempts, code)
    assert manager.ids() == []


def test_a_failure_after_the_lease_is_over_keeps_its_reason(manager, job_id, monkeypatch):
    """The sweeper gets in whenever the job's row is not locked, which here is outside its transaction."""
    depth, real = len(connection.atomic_blocks), running.finish

    def finish(job, **outcome):
        if len(connection.atomic_blocks) == depth:
            let_time_pass()
        return real(job, **outcome)

    monkeypatch.setattr(running, "finish", finish)
    monkeypatch.setattr(imports, "_summary", Mock(side_effect=InvalidInput("last_row", "It is wrong.")))
    run_job(job_id)
    assert manager.get(f"jobs/{job_id}/")["error"]["code"] == "last_row"


def test_an_attempt_that_loses_its_claim_at_the_last_moment_removes_its_files(whole, monkeypatch):
    def handler(actor, job, progress):
        written.append(save_file(ContentFile(b"x"), "tests")["file"])
        let_time_pass()
        claim(job.pk)
        return lambda: {"published": True}

    written = []
    monkeypatch.setattr(running, "import_string", lambda _: handler)
    run_job(whole.pk)
    assert (Job.objects.get().result, default_storage.exists(*written)) == (None, False)
