"""Schemathesis, on the schema that a real server gives.

FIELDOPS_TEST_FUZZ_SECONDS makes it a longer run, with new random requests and the boundary cases as well.
"""

import json
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest
from django.urls import resolve

from tests.access.api_calls import API_CALLS
from tests.support.client import documented_route, schema
from tests.support.processes import installation, wait_for
from tests.support.receiver import receiving

CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
]
# Generated text is often one of these, so that it names something that the studies have.
WORDS = [
    *("sex", "age", "team", "address", "case_id", "base_weight", "disposition", "subsample", "sex*team"),
    *("F", "north", "north-2", "responded", "deceased", "main", "final", "totals", "frame", "sex=F"),
    *("2016-03-01", "0001-01-01", "9999-12-31T23:59:59-23:00", "America/New_York", "utf-16", "1", "1e400"),
]
CONFIG = f"""
[dictionaries.words]
values = {json.dumps(WORDS)}

[generation.dictionaries]
string = {{ dictionary = "words", probability = 0.5 }}

[phases.coverage]
operation-ordering = "none"

[phases.fuzzing]
operation-ordering = "none"
"""
_BUILD = """
import json, sys
from server.startup import open_database
open_database()
from django.test.utils import setup_test_environment
setup_test_environment()
from tests.access.world import build_world
print(json.dumps(build_world(sys.argv[1])))
"""


@pytest.fixture
def receiver():
    with receiving() as server:
        yield server


@pytest.fixture
def site(tmp_path, receiver):
    """On PostgreSQL with a Celery worker where the tests have those, and otherwise alone."""
    stack = "celery" if os.environ.get("FIELDOPS_TEST_REDIS_URL") else "sqlite"
    settings = {"FIELDOPS_WEBHOOK_NETWORKS": "127.0.0.1", "FIELDOPS_LOG_LEVEL": "warning"}
    with installation(stack, tmp_path / "home", **settings) as installed:
        built = subprocess.run(
            [sys.executable, "-c", _BUILD, receiver.url],
            env=installed.environment | {"REDIS_URL": ""},
            cwd=Path(__file__).parents[2],
            stdout=subprocess.PIPE,
            check=True,
        )
        installed.names, tokens = json.loads(built.stdout)
        installed.http.headers["Authorization"] = f"Bearer {tokens['administrator']}"
        yield installed.serve()


def sound_requests(site):
    """By operation, the walk's first call. What could spoil a thing for a later call gets a spare one."""
    operations = {}
    for call in reversed(API_CALLS):
        address = urlsplit(call.path(site.names))
        found, body = resolve(address.path), call.content(site.names)
        if methods := schema()["paths"].get(documented_route(found.route)):
            operations[methods[call.method.lower()]["operationId"]] = {
                "parts": found.kwargs,
                "query": dict(parse_qsl(address.query)),
                "body": body,
                "media_type": "multipart/form-data" if "file" in (body or {}) else "application/json",
            }
    for name in ("change_webhook", "remove_webhook"):
        spare = site.json("POST", "studies/wave/webhooks/", json={"url": site.names["receiver"]})
        operations[name]["parts"] = {"slug": "wave", "id": spare["id"]}
    operations["remove_mapping"]["parts"] = operations["save_mapping"]["parts"]
    operations["change_study"]["parts"] = operations["save_recipe"]["parts"] = {"slug": "wave"}
    operations["start_wave"]["parts"] = {"slug": site.new_study().split("/")[1]}
    operations["draw_sample"]["body"]["dry_run"] = True
    return operations


def run_schemathesis(site, folder):
    if seconds := os.environ.get("FIELDOPS_TEST_FUZZ_SECONDS"):
        extent = ["--phases=coverage,fuzzing", "--max-examples=25", f"--max-time={seconds}"]
    else:
        extent = ["--phases=fuzzing", "--max-examples=8", "--generation-deterministic"]
    (folder / "schemathesis.toml").write_text(CONFIG)
    return subprocess.run(
        [
            *(Path(sys.executable).with_name("schemathesis"), "run", f"{site.root}schema/?format=json"),
            *("--header", f"Authorization: {site.http.headers['Authorization']}", *extent),
            *(f"--checks={','.join(CHECKS)}", "--continue-on-failure", "--no-shrink", "--max-redirects=0"),
            *("--suppress-health-check=all", "--warnings=off", "--request-timeout=180", "--no-color"),
            "--generation-with-security-parameters=false",
        ],
        env=os.environ
        | {"SCHEMATHESIS_HOOKS": str(Path(__file__).with_name("steering.py")), "no_proxy": "*"},
        cwd=folder,
        capture_output=True,
        text=True,
    )


def ended_jobs(site):
    def jobs():
        slugs = [study["slug"] for study in site.json("GET", "studies/?limit=10000")["results"]]
        return [
            job for slug in slugs for job in site.json("GET", f"studies/{slug}/jobs/?limit=10000")["results"]
        ]

    for job in jobs():
        wait_for(lambda job=job: site.job(job)["finished_at"])
    return jobs()


def test_generated_requests_break_nothing_and_get_the_answers_that_the_schema_gives(site, tmp_path):
    operations = sound_requests(site)
    known = {"receiver": site.names["receiver"], "operations": operations}
    (tmp_path / "known.json").write_text(json.dumps(known))
    run = run_schemathesis(site, tmp_path)
    print(run.stdout, run.stderr)
    answers = [json.loads(line) for line in (tmp_path / "answers.jsonl").read_text().splitlines()]
    jobs = ended_jobs(site)
    print(
        "Answers:",
        Counter(status for _, status, _ in answers),
        "Jobs:",
        Counter(job["state"] for job in jobs),
    )

    broken = [job for job in jobs if job["error"] and job["error"]["code"] in ("internal_error", "job_lost")]
    assert (run.returncode, broken) == (0, [])
    assert {name for name, status, _ in answers if status < 300} == set(operations)
    assert not {code for _, _, code in answers} & {"invalid_url", "unknown_host", "address_not_allowed"}
