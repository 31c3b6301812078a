"""The real commands, from each database to each, judged by what the restored service does."""

import json
import math
import random
import sqlite3
import struct
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import psycopg
import pytest

from tests.support.backups import (
    FIRST_FORMAT,
    STUDY,
    database_of,
    field_work,
    manifest_of,
    query,
    rows_of,
    run_after,
    stored_files,
    succeeds,
)
from tests.support.processes import installation, wait_for

STACKS = ["sqlite", "celery"]
ROUTES = [
    "members/",
    "variables/",
    "audit/",
    "jobs/",
    "cases/?limit=1000",
    "cases/0/events/",
    "ledger/?limit=10000",
    "rates/",
    "rates/?by=größe",
    "rates/?as_of=2016-04-01T10:00:00.000001Z",
    "draws/d/",
    "draws/d/pool/?limit=1000",
    "recipe/",
    "freezes/final/",
    "weights/",
]
DOWNLOADS = ["cases/?format=csv", "weights/z/?replicates=true&format=csv"]


def answers(service):
    found = {route: service.json("GET", STUDY + route) for route in ROUTES}
    # Sums may differ in their last bit between the databases. The downloads hold the stored numbers whole.
    rounded = json.loads(
        json.dumps(found).replace(service.root, ""), parse_float=lambda text: f"{float(text):.11g}"
    )
    for route in DOWNLOADS:
        response = service.call("GET", STUDY + route)
        response.raise_for_status()
        rounded[route] = response.content
    return rounded | {"order of the recipe": json.dumps(found["recipe/"]).replace(service.root, "")}


def serve_like(original, copy):
    copy.http.headers["Authorization"] = original.http.headers["Authorization"]
    return copy.serve()


@pytest.fixture(scope="module", params=STACKS)
def original(request, tmp_path_factory):
    with installation(request.param, tmp_path_factory.mktemp("original")) as service:
        field_work(service.serve())
        service.backup = service.home / "backup.zip"
        succeeds(service, "backup", service.backup)
        service.answers, service.files = answers(service), stored_files(service)
        yield service


@pytest.mark.parametrize("stack", STACKS)
def test_a_restored_service_answers_as_the_original_and_carries_on(original, stack, tmp_path):
    with installation(stack, tmp_path) as copy:
        head = original.answers["ledger/?limit=10000"]["head"]
        assert f"The ledger of 's' ends at event {head}." in succeeds(copy, "restore", original.backup)
        for statement in ("UPDATE fieldops_event SET note = ''", "DELETE FROM weighting_replicateblock"):
            with pytest.raises((sqlite3.IntegrityError, psycopg.IntegrityError), match="permanent"):
                query(copy, statement)
        assert stored_files(copy) == original.files
        assert answers(serve_like(original, copy)) == original.answers
        succeeds(copy, "check", "s")
        assert copy.finish(copy.json("POST", f"{STUDY}draws/d/replay/"))["matches"]
        assert copy.json("GET", "audit/")["results"][0]["details"]["last_events"] == {"s": head}
        assert copy.call("GET", f"{STUDY}ledger/?after={head + 1}").json()["code"] == "ahead_of_ledger"

        copy.json("POST", f"{STUDY}cases/1/events/", json={"disposition": "responded"})
        assert copy.json("GET", f"{STUDY}ledger/?after={head}")["head"] == head + 1
        copy.finish(copy.json("POST", f"{STUDY}freezes/final/runs/", json={}))
        assert answers(copy)[DOWNLOADS[1]] == original.answers[DOWNLOADS[1]]
        copy.finish(copy.send_file(copy.new_study(), "cases", "case_id\na\n"))


def test_a_backup_amid_updates_is_one_moment_and_holds_up_none_of_them(original, tmp_path):
    """The backup stops after each table until a further update has been acknowledged."""
    study, done, acknowledged = original.new_study(), Event(), tmp_path / "acknowledged"
    original.finish(original.send_file(study, "cases", "case_id\na\n"))
    acknowledged.touch()

    def update():
        while not done.wait(0.02):
            original.json("POST", f"{study}cases/a/events/", json={"disposition": "refused"})
            with acknowledged.open("a") as tally:
                tally.write(".")

    pausing = f"""
import os, time
from server.backups import saving
save = saving.save_rows
def save_and_wait(model, output):
    saved, seen = save(model, output), os.path.getsize({str(acknowledged)!r})
    while saved.rows and os.path.getsize({str(acknowledged)!r}) < seen + 2:
        time.sleep(0.01)
    return saved
saving.save_rows = save_and_wait
"""
    path = tmp_path / "backup.zip"
    with ThreadPoolExecutor() as pool:
        updating = pool.submit(update)
        try:
            wait_for(acknowledged.read_text)
            assert run_after(pausing, original, "backup", path).returncode == 0
        finally:
            done.set()
        updating.result()
    case, head = rows_of(path, "fieldops_case")[-1], rows_of(path, "fieldops_ledgerhead")[-1]
    events = [row for row in rows_of(path, "fieldops_event") if row["study_id"] == head["study_id"]]
    assert case["version"] + 1 == len(events) == head["sequence"]
    assert 2 < head["sequence"] < original.json("GET", f"{study}ledger/")["head"] - 20


def test_any_value_comes_back_exactly_from_sqlite_through_postgresql(tmp_path):
    draw = random.Random(3)
    floats = [struct.unpack("d", draw.randbytes(8))[0] for _ in range(300)]
    floats = [None, 5e-324, 1.7976931348623157e308, 0.1 + 0.2, 3.0, 1e22, *filter(math.isfinite, floats)]
    letters = "\t\n\r\\\"'%,N. \x01\x7f\x85é\u2028\ufeff\uffff\U0010ffff名"
    texts = ["", "\\N", "\\.", "null", "007", *("".join(draw.choices(letters, k=9)) for _ in floats)]
    times = [
        "2016-04-01 10:00:00",
        "2016-10-30 01:30:00.000001",
        "0001-01-01 00:00:00",
        "9999-12-31 23:59:59.999999",
    ]
    documents = [None, "null", '{"z": 1.0, "a": 1e+22, "10": 12345678901234567890}']
    jobs = [
        (text, number or 0, times[at % 4], documents[at % 3], at % 2)
        for at, (text, number) in enumerate(zip(texts, floats, strict=False))
    ]
    tables = ["fieldops_job", "fieldops_case", "fieldops_membership", "axes_accesslog"]
    with (
        installation("sqlite", tmp_path / "a") as first,
        installation("celery", tmp_path / "b") as second,
        installation("sqlite", tmp_path / "c") as third,
    ):
        succeeds(first, "restore", FIRST_FORMAT)
        with database_of(first) as database:
            database.executemany(
                "INSERT INTO fieldops_job (message, progress, due_at, result, dry_run, created_at, study_id, "
                "actor_id, kind, request, upload, in_order, state, attempts) "
                "VALUES (?, ?, ?, ?, ?, '2016-01-01 00:00:00', 1, 1, '', '{}', '', 0, 'failed', 0)",
                jobs,
            )
            database.executemany(
                "UPDATE fieldops_case SET base_weight = ?, variables = ?, "
                "date_of_death = '0999-02-03' WHERE id = ?",
                [(number, json.dumps({texts[at]: texts[at]}), at + 1) for at, number in enumerate(floats)],
            )
            database.execute("UPDATE fieldops_case SET variables = '{}' WHERE id > ?", [len(floats)])
            database.execute(
                "INSERT INTO axes_accesslog (user_agent, ip_address, http_accept, path_info, attempt_time, "
                "session_hash) VALUES ('', '2001:db8::1', '', '', '2016-01-01 00:00:00', '')"
            )
            database.execute("DELETE FROM fieldops_job WHERE id = (SELECT max(id) FROM fieldops_job)")
        name = second.environment["DATABASE_URL"].rpartition("/")[2]
        for setting in ("extra_float_digits = 0", "timezone = 'Europe/London'"):
            query(second, f"ALTER DATABASE {name} SET {setting}")
        for source, target in ((first, second), (second, third)):
            succeeds(source, "backup", source.home / "backup.zip")
            succeeds(target, "restore", source.home / "backup.zip")
        for table in tables:
            assert query(third, f"SELECT * FROM {table}") == query(first, f"SELECT * FROM {table}")
        ((last_id,),) = query(first, "SELECT max(id) + 1 FROM fieldops_job")
        assert manifest_of(second.home / "backup.zip")["tables"]["fieldops_job"]["last_id"] == last_id
        assert query(third, "SELECT seq FROM sqlite_sequence WHERE name = 'fieldops_job'") == [(last_id,)]
