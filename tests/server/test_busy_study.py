"""Updates while something holds the study for long, as an import does."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from functools import partial
from itertools import islice

import psycopg
import pytest
import requests

from tests.support.client import table
from tests.support.processes import PATIENCE, installation

CLIENTS = 24  # three times the server's threads


def locked(service):
    if url := service.environment["DATABASE_URL"]:
        connection = psycopg.connect(url)
        connection.execute("SELECT FROM fieldops_ledgerhead FOR UPDATE")
    else:
        connection = sqlite3.connect(service.home / "fieldops.sqlite3", timeout=PATIENCE)
        connection.execute("BEGIN IMMEDIATE")
    return closing(connection)


@pytest.fixture(scope="module", params=["sqlite", "celery"])
def service(request, tmp_path_factory):
    with installation(request.param, tmp_path_factory.mktemp("home")) as installed:
        yield installed.serve()


@pytest.fixture
def study(service):
    study = service.new_study()
    service.finish(service.send_file(study, "cases", table("case_id", [[n] for n in range(CLIENTS)])))
    return study


def refuse(service, study, number, case_id=None):
    with requests.Session() as http:
        http.trust_env = False
        headers = {**service.http.headers, "Idempotency-Key": f"{study}{number}"}
        address = f"{service.root}{study}cases/{case_id or number}/events/"
        return http.post(address, json={"disposition": "refused"}, headers=headers, timeout=PATIENCE)


def test_writers_are_told_to_retry_and_readers_get_through(service, study):
    update = partial(refuse, service, study)
    with ThreadPoolExecutor(CLIENTS) as pool, locked(service):
        answers = as_completed([pool.submit(update, number) for number in range(CLIENTS)])
        for refused in (answer.result() for answer in islice(answers, CLIENTS - 3)):
            assert (refused.status_code, refused.headers["Retry-After"]) == (503, "5")
            assert "Nothing was changed" in refused.json()["message"]  # so not the database's timeout
        assert service.json("GET", f"{study}rates/")["overall"]["counts"]["dispositions"]["refused"] == 0
        assert service.json("GET", f"{study}cases/0/")["version"] == 1
    assert [update(number).status_code for number in range(CLIENTS)] == [201] * CLIENTS
    assert [case["version"] for case in service.json("GET", f"{study}cases/")["results"]] == [2] * CLIENTS


def test_the_check_does_not_wait_for_a_long_write(service, study):
    with locked(service):
        checked = service.run("check", study.split("/")[1])
    assert (checked.returncode, "Sound" in checked.stdout) == (0, True), checked.stderr


def test_writers_who_race_for_one_case_do_not_make_the_study_busy(service, study):
    with ThreadPoolExecutor(CLIENTS) as pool:
        answers = list(pool.map(partial(refuse, service, study, case_id="1"), range(2 * CLIENTS)))
    assert {answer.status_code for answer in answers} == {201}
    assert sorted(answer.json()["version"] for answer in answers) == list(range(2, 2 + 2 * CLIENTS))
