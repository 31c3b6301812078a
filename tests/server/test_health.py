import socket
from datetime import timedelta
from urllib.parse import urlsplit

import pytest
from django.db import OperationalError, connection
from django.test import Client
from django.utils import timezone

from fieldops.models import Job
from tests.support.processes import PATIENCE, installation


def ready():
    response = Client().get("/health/ready/")
    failed = [name for name, state in response.json()["checks"].items() if state != "ok"]
    return response.status_code, response.json()["status"], failed


def test_a_probe_needs_no_token_host_name_or_tls_and_liveness_no_database(settings):
    settings.SECURE_SSL_REDIRECT = True
    response = Client().get("/health/live/", headers={"Host": "web.invalid"})
    assert (response.status_code, response.json(), response["Cache-Control"]) == (
        200,
        {"status": "ok"},
        "no-store",
    )
    assert Client().post("/health/live/").status_code == 405


def test_a_sound_service_is_ready_and_the_probe_leaves_no_file(db, settings):
    assert ready() == (200, "ok", [])
    assert not list((settings.FIELDOPS_HOME / "files" / "probes").iterdir())


def test_without_its_database_it_is_not_ready_and_does_not_say_why(db):
    def refuse(*_):
        raise OperationalError("password authentication failed for user x")

    with connection.execute_wrapper(refuse):
        assert ready() == (503, "unavailable", ["database"])
        assert b"password" not in Client().get("/health/ready/").content


def test_without_its_broker_it_still_takes_field_work(db, settings):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        settings.REDIS_URL = f"redis://127.0.0.1:{deaf.getsockname()[1]}/0"
        assert ready() == (200, "degraded", ["broker"])


def test_storage_that_takes_no_file_is_reported(db, settings, tmp_path):
    (tmp_path / "file").touch()
    broken = settings.STORAGES["default"] | {"OPTIONS": {"location": tmp_path / "file"}}
    settings.STORAGES = settings.STORAGES | {"default": broken}
    assert ready() == (200, "degraded", ["storage"])


@pytest.mark.parametrize(("minutes", "failed"), [(4, []), (6, ["jobs"])])
def test_a_job_that_no_worker_takes_is_reported(manager, caplog, minutes, failed):
    manager.send_file("cases", "case_id\na\n")
    Job.objects.update(created_at=timezone.now() - timedelta(minutes=minutes))
    assert ready()[2] == failed
    assert ("no worker has worked" in caplog.text) == bool(failed)


def test_a_job_that_waits_for_a_busy_worker_is_not(manager):
    manager.send_file("cases", "case_id\na\n")
    Job.objects.update(created_at=timezone.now() - timedelta(hours=1))
    other = Job.objects.get()
    other.pk, other.state, other.in_order = None, Job.State.RUNNING, False
    other.save()
    assert ready()[2] == []


def test_an_answer_to_head_has_no_body_to_spoil_the_next_on_its_connection(tmp_path):
    paths = ["/health/live/", "/sign-in/", "/api/v1/me/"]
    heads = "".join(f"HEAD {path} HTTP/1.1\r\nHost: localhost\r\n\r\n" for path in paths)
    with installation("sqlite", tmp_path) as installed:
        address = ("127.0.0.1", urlsplit(installed.serve().root).port)
        with socket.create_connection(address, PATIENCE) as client:
            client.sendall(f"{heads}GET /health/live/ HTTP/1.0\r\n\r\n".encode())
            *answers, body = client.makefile("rb").read().split(b"\r\n\r\n")
    assert [answer[:12] for answer in answers] == [*[b"HTTP/1.1 200"] * 2, b"HTTP/1.1 401", b"HTTP/1.0 200"]
    assert body == b'{"status": "ok"}'
