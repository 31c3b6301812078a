"""The server is killed at each stage of an import."""

import socket
from concurrent.futures import ThreadPoolExecutor

import requests

from tests.support.fieldwork import CASES, cases

FORM = {"data": {"kind": "cases"}, "files": {"file": ("more.csv", cases(range(CASES, 2 * CASES)))}}


def imports(field):
    return [job["result"]["cases_created"] for job in field.get("jobs/")["results"]]


def test_half_an_upload_imports_nothing(site, field):
    request = requests.Request(
        "POST", f"{site.root}{field.study}imports/", site.http.headers, **FORM
    ).prepare()
    headers = "".join(f"{name}: {value}\r\n" for name, value in request.headers.items())
    with socket.create_connection(("127.0.0.1", site.port)) as upload:
        upload.sendall(f"POST {request.path_url} HTTP/1.1\r\nHost: localhost\r\n{headers}\r\n".encode())
        upload.sendall(request.body[: len(request.body) // 2])
        field.let_updates_flow()
        site.kill(site.server)
    site.mend()
    field.assert_nothing_is_lost()
    assert imports(field) == [CASES]


def test_an_import_that_was_stored_but_not_answered_is_applied_once_when_resent(site, field):
    with ThreadPoolExecutor() as client:
        with site.writes_held("fieldops_job") as stuck:
            answer = client.submit(field.send, "POST", "imports/", headers={"Idempotency-Key": "k"}, **FORM)
            field.wait_for(lambda: stuck("server"))
            site.kill(site.server)
        site.mend()
        assert answer.result().status_code == 202
    field.assert_nothing_is_lost()
    assert imports(field) == [CASES, CASES]


def test_an_import_that_was_answered_ends_without_the_server(site, field):
    with site.writes_held("fieldops_auditentry") as stuck:
        job = field.send("POST", "imports/", headers={"Idempotency-Key": "again"}, **FORM).json()
        field.wait_for(stuck)
        site.kill(site.server)
    field.wait_for(lambda: site.row_of(job, "state") == ("succeeded",))
    site.mend()
    assert field.send("POST", "imports/", headers={"Idempotency-Key": "again"}, **FORM).json() == job
    field.assert_nothing_is_lost()
    assert imports(field) == [CASES, CASES]
