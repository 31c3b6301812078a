"""Updates while something holds the study for long, as an import does."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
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


@pytest.mark.parametrize("stack", ["sqlite", "celery"])
def test_writers_are_told_to_retry_and_readers_get_through(stack, tmp_path):
    with installation(stack, tmp_path) as service:
        study = service.serve().new_study()
        service.finish(service.send_file(study, "cases", table("case_id", [[n] for n in range(CLIENTS)])))

        def update(number):
            with requests.Session() as http:
                http.trust_env = False
                headers = {**service.http.headers, "Idempotency-Key": f"key-{number}"}
                address = f"{service.root}{study}cases/{number}/events/"
                return http.post(address, json={"disposition": "refused"}, headers=headers, timeout=PATIENCE)

        with ThreadPoolExecutor(CLIENTS) as pool, locked(service):
            answers = as_completed([pool.submit(update, number) for number in range(CLIENTS)])
            for refused in (answer.result() for answer in islice(answers, CLIENTS - 3)):
                assert (refused.status_code, refused.headers["Retry-After"]) == (503, "5")
                assert "Nothing was changed" in refused.json()["message"]  # so not the database's timeout
            assert service.json("GET", f"{study}rates/")["overall"]["counts"]["dispositions"]["refused"] == 0
            assert service.json("GET", f"{study}cases/0/")["version"] == 1
        assert [update(number).status_code for number in range(CLIENTS)] == [201] * CLIENTS
        assert [case["version"] for case in service.json("GET", f"{study}cases/")["results"]] == [2] * CLIENTS
