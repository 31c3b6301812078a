"""One server on SQLite, with its own job process. These need no services."""

import sqlite3
from contextlib import closing, contextmanager

import psutil
import pytest

from tests.support.fieldwork import CASES
from tests.support.site import Site

SPILLED = 16 * 2**20


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with closing(Site(tmp_path_factory.mktemp("home"), lease=4)) as site:
        yield site


@contextmanager
def writes_held(site, table):
    """SQLite cannot lock one table. So a trigger overflows the cache, which shows in the log, and spins."""
    path = site.home / "fieldops.sqlite3"
    count = (
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 2e9) SELECT max(i) FROM n"
    )
    with closing(sqlite3.connect(path, timeout=60, isolation_level=None)) as database:
        database.execute("CREATE TABLE ballast (content)")
        database.execute(
            f"CREATE TRIGGER held BEFORE INSERT ON {table} "
            f"BEGIN INSERT INTO ballast VALUES (zeroblob({5 * SPILLED})); SELECT ({count}); END"
        )
        while database.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]:
            pass
        yield lambda: path.with_name(f"{path.name}-wal").stat().st_size > SPILLED
        database.executescript("DROP TRIGGER held; DROP TABLE ballast")


def job_process(site):
    (found,) = (each for each in site.family(site.server) if "spawn_main" in " ".join(each.cmdline()))
    return found


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_server_killed_in_mid_import_takes_its_job_process_along_and_the_next_finishes(site, field):
    with writes_held(site, "fieldops_auditentry") as stuck:
        job = field.import_cases(range(CASES, 2 * CASES))
        field.wait_for(stuck)
        child = job_process(site)
        site.server.kill()
        site.server.wait()
        field.wait_for(lambda: has_ended(child))
    site.mend()
    assert field.ended(job)["result"]["cases_created"] == CASES
    field.assert_nothing_is_lost()


def test_a_job_process_killed_in_mid_publish_is_replaced(site, field):
    with writes_held(site, "weighting_replicateblock") as stuck:
        field.freeze()
        field.wait_for(stuck)
        field.let_the_reader_look()
        assert not field.served
        job_process(site).kill()
    field.assert_nothing_is_lost()
    assert "Starting another" in site.server.log.read_text()
