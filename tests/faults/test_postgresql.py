"""PostgreSQL restarts under load, and the server and the worker carry on without a restart of their own."""

import os
from datetime import UTC, datetime

import pytest

from tests.support.fieldwork import CASES, cases

LEASE_SECONDS = 8
AUDITING = "INSERT%fieldops_auditentry%"


def restart(site, field, mode):
    resent = field.resent
    site.postgres.stop(mode)
    field.wait_for(lambda: field.resent > resent + 3)
    site.postgres.start()
    field.let_updates_flow()


def test_it_crashes_with_a_run_in_mid_publish_and_an_import_in_mid_write(site, field):
    with site.writes_held("weighting_replicateblock") as publishing:
        field.freeze()
        field.wait_for(publishing)
        with site.writes_held("fieldops_auditentry") as importing:
            job = field.import_cases(range(CASES, 2 * CASES))
            field.wait_for(importing)
            restart(site, field, "immediate")
    assert field.ended(job)["result"]["cases_created"] == CASES
    field.assert_nothing_is_lost()


@pytest.mark.parametrize("mode", ["fast", "immediate"])
def test_it_restarts_again_and_again_amid_updates(site, field, mode):
    for _ in range(3):
        restart(site, field, mode)
    field.freeze()
    field.assert_nothing_is_lost()


def test_a_job_that_loses_its_connection_is_not_tried_again_until_its_lease_is_over(site, field):
    with site.writes_held("fieldops_auditentry") as stuck:
        job = field.import_cases(range(CASES, 2 * CASES))
        ((first, _),) = field.wait_for(lambda: stuck("worker", AUDITING))
        (lease_end,) = site.row_of(job, "due_at")
        site.postgres.query("SELECT pg_terminate_backend(%s)", first)
        ((_, began),) = field.wait_for(
            lambda: [each for each in stuck("worker", AUDITING) if each[0] != first]
        )
    assert began > lease_end
    field.assert_nothing_is_lost()


def test_a_job_at_work_keeps_its_claim_through_an_outage_longer_than_its_lease(site, field):
    with site.paused(site.worker):
        job = field.import_cases(range(CASES, 2 * CASES))
        upload = site.home / "files" / site.row_of(job, "upload")[0]
        upload.unlink()
        os.mkfifo(upload)  # whose reader waits, as if for a slow disk
    with upload.open("w", newline="") as pipe:
        site.postgres.stop("fast")
        stopped = datetime.now(UTC)
        field.wait_for(lambda: (datetime.now(UTC) - stopped).total_seconds() > LEASE_SECONDS)
        site.postgres.start()
        field.wait_for(lambda: site.row_of(job, "due_at > now() OR state <> 'running'")[0])
        assert site.row_of(job, "state, attempts") == ("running", 1)
        upload.with_suffix(".whole").write_text(content := cases(range(CASES, 2 * CASES)))
        upload.with_suffix(".whole").replace(upload)  # for any later attempt
        pipe.write(content)
    assert field.ended(job)["result"]["cases_created"] == CASES
    field.assert_nothing_is_lost()
