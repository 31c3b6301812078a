import json
import logging
import subprocess
import sys
from decimal import Decimal

import pytest
from django.db import IntegrityError, OperationalError
from django.test import Client

from api.views import events
from fieldops.errors import NotFound
from server.logs import JsonLines
from tests.support.processes import PATIENCE, Installation, installation, wait_for

SECRET = "S3CR3T"


def line(logger, message, *arguments, error=None):
    trace = error and (type(error), error, error.__traceback__)
    return JsonLines().format(logging.LogRecord(logger, logging.ERROR, "", 0, message, arguments, trace))


@pytest.mark.parametrize(
    ("error", "shown"),
    [
        (KeyError(SECRET), "KeyError"),
        (IntegrityError(f"Key (case_id)=({SECRET}) already exists."), "IntegrityError"),
        (
            OperationalError(f"lock timeout\nCONTEXT: COPY, line 1: {SECRET}"),
            "OperationalError: lock timeout",
        ),
        (OSError(28, "No space left", f"{SECRET}.csv"), "OSError: No space left"),
        (NotFound("unknown_case", f"You have no case {SECRET}."), "NotFound: unknown_case"),
    ],
)
def test_an_exception_is_named_without_its_data(error, shown):
    logged = json.loads(line("fieldops.jobs", "Job %s failed: %s", 7, error, error=error))
    assert (logged["message"], logged["errors"]) == (
        f"Job 7 failed: {shown}",
        [{"error": shown, "stack": []}],
    )


@pytest.mark.parametrize(
    ("message", "arguments", "shown"),
    [
        (f"Exception while serving /cases/{SECRET} x/", (), "Exception while serving ..."),
        (f"could not convert 'it's {SECRET}' to float", (), "could not convert ..."),
        ("Task %(name)s raised %(error)s", ({"name": "run", "error": SECRET},), "Task ... raised ..."),
        ("Cannot connect to %s, try %d", (f"redis://:{SECRET}@localhost", 3), "Cannot connect to ..., try 3"),
        (f"Lost redis://:{SECRET}@localhost", (), "Lost ..."),
        (ValueError(SECRET), (), "ValueError"),
        ("Read %d rows of %s", (Decimal(3), SECRET), "Read %d rows of %s"),
        ("Too few: %s %s", (SECRET,), "Too few: %s %s"),
    ],
)
def test_a_library_is_quoted_up_to_its_first_value(message, arguments, shown):
    assert json.loads(line("library", message, *arguments))["message"] == shown


_JOB_PROCESS = f"""
import os, threading
from dateutil import parser
from server import jobs
jobs.set_up_django()
from fieldops.jobs import running

class Spoilt:
    def __del__(self):
        raise ValueError("{SECRET}")

def work():
    parser.parse("2016-03-03 10:00 XYZZY")
    thread = threading.Thread(target=int, args=["{SECRET}"])
    thread.start()
    thread.join()
    Spoilt()
    os._exit(0)

running.run_waiting_jobs = work
jobs._poll_for_jobs()
"""


def test_what_python_itself_would_print_in_the_job_process_is_logged_without_its_data(tmp_path):
    text = subprocess.run(
        [sys.executable, "-c", _JOB_PROCESS],
        env=Installation(tmp_path).environment,
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    ).stderr
    assert (SECRET in text, "XYZZY" in text) == (False, False)
    warning, *crashes = map(json.loads, text.splitlines())
    assert warning["message"].endswith(": UnknownTimezoneWarning")
    assert [each["errors"][0]["error"] for each in crashes] == ["ValueError", "ValueError"]


def test_a_crash_can_be_found_by_the_id_that_the_caller_got(manager, monkeypatch, caplog):
    def crash(actor, case_id, body):
        try:
            return {}[case_id]
        except KeyError as error:
            raise RuntimeError(body.note) from error

    monkeypatch.setattr(events, "record_outcome", crash)
    caplog.handler.setFormatter(JsonLines())
    response = Client(raise_request_exception=False).post(
        f"/api/v1/studies/s/cases/{SECRET}/events/",
        {"disposition": "refused", "note": SECRET},
        content_type="application/json",
        headers={"Authorization": f"Bearer {manager.token}"},
    )
    failure, answered = map(json.loads, caplog.text.splitlines())
    assert failure["request"] == answered["request"] == response["X-Request-Id"]
    assert [each["error"] for each in failure["errors"]] == ["RuntimeError", "KeyError"]
    assert failure["errors"][0]["stack"][-1].endswith(" in crash")
    assert (answered["status"], answered["user"], answered["study"]) == (500, manager.user.pk, "s")
    assert SECRET not in caplog.text


@pytest.mark.parametrize("stack", ["sqlite", "celery"])
def test_a_real_service_logs_json_and_nothing_of_its_cases(stack, tmp_path):
    with installation(stack, tmp_path) as service:
        study = service.serve().new_study()
        cases = f"case_id,name,disposition\n{SECRET},{SECRET},responded\n"
        service.finish(service.send_file(study, "cases", cases))
        refused = service.send_file(study, "events", f"case_id,disposition\n{SECRET},{SECRET}\n")
        service.json(
            "POST", f"{study}cases/{SECRET}/events/", json={"disposition": "refused", "note": SECRET}
        )
        for path in (f"{study}cases/?name={SECRET}", f"{study}{SECRET}/", f"studies/{SECRET}/"):
            service.call("GET", path)
        service.call("GET", study, headers={"Host": SECRET})
        service.call(SECRET, study, headers={"Authorization": f"Bearer {SECRET}"})
        wait_for(lambda: service.job(refused)["state"] == "failed")
        service.finish(service.json("POST", f"{study}freezes/", json={"name": "final"})["run"])
        text = "".join(process.log.read_text() for process in service.processes)
    assert SECRET.lower() not in text.lower()
    assert service.http.headers["Authorization"].split()[1] not in text
    lines = [json.loads(each) for each in text.splitlines() if not each.startswith(("Serving ", "Jobs "))]
    update = next(each for each in lines if str(each.get("route")).endswith("<path:case_id>/events/"))
    assert (update["method"], update["status"], update["study"]) == ("POST", 201, study.split("/")[1])
    assert {each["kind"] for each in lines if "job" in each} == {"import", "weighting"}
