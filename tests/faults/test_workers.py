"""Workers that die, stall, or hear of a job twice."""

import os
import time
from contextlib import ExitStack

from celery import Celery

from tests.support.fieldwork import CASES


def test_a_worker_killed_in_mid_run_leaves_a_file_that_goes_a_day_later(site, field):
    with site.writes_held("fieldops_snapshot") as stuck:
        run = field.freeze()
        field.wait_for(stuck)
        site.kill(site.worker)
    (left,) = site.files() - site.named_files()
    site.mend()
    assert field.ended(run)["state"] == "succeeded"
    assert left in site.files()

    site.kill(site.worker)
    site.postgres.query("UPDATE fieldops_job SET finished_at = finished_at - interval '25 hours'")
    for name in site.files():
        os.utime(site.home / "files" / name, (time.time() - 25 * 3600,) * 2)
    site.mend()
    field.wait_for(lambda: left not in site.files())
    field.assert_nothing_is_lost()


def test_a_worker_killed_in_mid_publish_leaves_the_earlier_weights_in_force(site, field):
    field.ended(field.freeze("first"))
    field.let_updates_flow()
    with site.writes_held("weighting_replicateblock") as stuck:  # the full sample's row is written by then
        field.freeze("second")
        field.wait_for(stuck)
        field.let_the_reader_look()
        site.kill(site.worker)
    field.let_the_reader_look()
    assert len(field.served) == 1
    site.mend()
    field.assert_nothing_is_lost()
    assert len(field.served) == 2


def test_a_worker_killed_with_an_import_all_but_committed(site, field):
    with site.writes_held("fieldops_auditentry") as stuck:
        job = field.import_cases(range(CASES, 2 * CASES))
        field.wait_for(stuck)
        site.kill(site.worker)
    field.let_updates_flow()
    assert field.send("GET", f"cases/c{CASES}/").status_code == 404
    site.mend()
    assert field.ended(job)["result"]["cases_created"] == CASES
    field.assert_nothing_is_lost()


def test_a_job_that_kills_its_process_each_time_fails_and_the_worker_goes_on(site, field):
    """As when the kernel ends a process for its memory."""
    with site.writes_held("weighting_publication") as stuck:
        run = field.freeze()
        for _ in range(3):
            ((backend, _),) = field.wait_for(lambda: stuck(query="INSERT%"))
            for process in site.family(site.worker)[1:]:
                process.kill()
            # PostgreSQL would see that its client is gone only when the lock times out.
            site.postgres.query("SELECT pg_terminate_backend(%s, 60000)", backend)
        assert "cut off" in field.ended(run)["error"]["message"]
    field.post("freezes/final/runs/", {})
    field.assert_nothing_is_lost(failures=["job_lost"])


def test_a_stalled_worker_that_wakes_after_another_took_over_leaves_nothing(site, field):
    stalled, before = site.worker, site.files()
    with ExitStack() as stack:
        with ExitStack() as lock:
            with site.paused(stalled):  # the freeze's answer reads that table too
                run = field.freeze()
                stuck = lock.enter_context(site.postgres.holding("LOCK TABLE fieldops_snapshot"))
            field.wait_for(lambda: stuck("worker"))
            stack.enter_context(site.paused(stalled))
        successor = site.start_worker()
        assert field.ended(run)["state"] == "succeeded"
    field.wait_for(lambda: "taken_over" in stalled.log.read_text())
    site.kill(successor)
    assert site.files() - before <= site.named_files()
    field.assert_nothing_is_lost()


def test_a_task_delivered_twice_at_once_and_again_afterwards_runs_once(site, field):
    def deliver():
        with Celery(broker=site.broker.url, set_as_current=False, fixups=[]) as app:
            app.send_task("fieldops.run_job", [job["id"]], queue="fieldops")

    with ExitStack() as stack:
        with site.paused(site.worker):
            job = field.import_cases(range(CASES, 2 * CASES))
            deliver()
            row = site.postgres.holding("SELECT FROM fieldops_job WHERE id = %s FOR UPDATE", job["id"])
            stuck = stack.enter_context(row)
        field.wait_for(lambda: len(stuck(query='UPDATE%"attempts" + 1%')) == 2)  # both have seen it queued
    assert field.ended(job)["result"]["cases_created"] == CASES
    deliver()
    field.wait_for(lambda: not site.broker.ask("LLEN", "fieldops"))
    field.assert_nothing_is_lost()
    assert site.worker.log.read_text().count(f'"job": {job["id"]},') == 2  # one start and one end


def test_a_job_outwaits_a_long_import_however_often_its_lock_times_out(site, field):
    site.kill(site.worker)
    site.worker = site.start_worker(DATABASE_URL=f"{site.postgres.url}?options=-c%20lock_timeout%3D500")
    with site.study_held(field.slug) as stuck:
        job, tries = field.import_cases(range(CASES, 2 * CASES)), set()
        field.wait_for(
            lambda: tries.update(stuck("worker")) or len(tries) > 3 or site.row_of(job, "error")[0]
        )
    field.assert_nothing_is_lost()
    site.kill(site.worker)
