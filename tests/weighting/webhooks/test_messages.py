"""Every way for a run to end gives one message, in the transaction that ends it."""

import json
from datetime import timedelta

import pytest
from django.utils import timezone

from fieldops.jobs import queue
from fieldops.jobs.running import claim, run_claimed, run_job
from fieldops.models import Job, Membership
from tests.support.receiver import deliver_due
from tests.support.studies import new_study
from weighting.jobs import runs
from weighting.models import Delivery, Publication
from weighting.webhooks import messages

pytestmark = pytest.mark.usefixtures("cases", "webhook")


@pytest.fixture
def cases(manager):
    manager.load(
        "cases", "case_id,town,disposition\na,Ayr,responded\nb,Ayr,responded\nc,Secretville,refused\n"
    )


@pytest.fixture
def told(receiver):
    def messages_so_far():
        deliver_due()
        return [(each.payload["type"], each.payload["data"].get("error")) for each in receiver.requests]

    return messages_so_far


def start(manager):
    return manager.post("freezes/", {"name": "f"})["run"]["id"]


def lose(job_id):
    job = claim(job_id)
    Job.objects.update(due_at=timezone.now() - timedelta(seconds=1))
    queue.sweep()
    return job


@pytest.mark.parametrize("replicates", [{}, {"replicates": {"method": "bootstrap", "count": 4}}])
def test_a_success_says_where_the_weights_are(manager, receiver, told, replicates):
    manager.put("recipe/", {"weights": {"final": {}}, **replicates})
    result = manager.freeze("f")
    assert told() == [("run.succeeded", None)]
    freeze = manager.get("freezes/f/")
    assert receiver.requests[0].payload["data"] == {
        "study": "s",
        "run": freeze["run"]["id"],
        "freeze": "f",
        "sequence": freeze["sequence"],
        "sets": ["final"],
        "warnings": len(result["warnings"]),
    }


def test_a_failure_gives_its_code_but_not_its_text(manager, receiver, told):
    manager.put("recipe/", {"weights": {"final": {"steps": [{"nonresponse": {"terms": ["town"]}}]}}})
    error = manager.freeze("f", "failed")
    assert told() == [("run.failed", error["code"])]
    assert "Secretville" in json.dumps(error)
    assert b"Secretville" not in receiver.requests[0].body


@pytest.mark.parametrize("place", ["prepared", "_publish", "run_replicates"])
def test_a_fault_at_any_stage_is_told_once(manager, told, monkeypatch, place):
    manager.put("recipe/", {"weights": {"final": {}}, "replicates": {"method": "bootstrap", "count": 4}})
    monkeypatch.setattr(runs, place, lambda *_, **__: 1 / 0)
    manager.freeze("f", "failed")
    assert told() == [("run.failed", "internal_error")]


def test_a_lost_run_is_told_once_though_its_worker_comes_back(manager, told):
    job_id = start(manager)
    for _ in range(queue.MOST_ATTEMPTS):
        assert told() == []
        slow = lose(job_id)
    run_claimed(slow)
    assert told() == [("run.failed", "job_lost")]


def test_a_run_whose_manager_has_left_is_told(manager, told):
    job_id = start(manager)
    Membership.objects.all().delete()
    run_job(job_id)
    assert told() == [("run.failed", "unknown_study")]


def test_an_outcome_and_its_message_commit_together_or_not_at_all(manager, monkeypatch):
    def queue_and_break(*arguments, real=messages.queue_message):
        real(*arguments)
        raise RuntimeError

    job_id = start(manager)
    monkeypatch.setattr(messages, "queue_message", queue_and_break)
    with pytest.raises(RuntimeError):
        run_job(job_id)
    assert Job.objects.get(pk=job_id).state == "running"
    assert (Publication.objects.count(), Delivery.objects.count()) == (0, 0)


def test_only_the_studys_active_subscribers_are_told(manager, receiver, webhook):
    def add(api, name, **options):
        return api.post("webhooks/", {"url": f"{receiver.url}/{name}", **options})["id"]

    add(new_study("other"), "elsewhere")
    add(manager, "failures", events=["run.failed"])
    add(manager, "successes", events=["run.succeeded"])
    manager.patch(f"webhooks/{add(manager, 'paused')}/", {"active": False})
    manager.delete(f"webhooks/{add(manager, 'removed')}/")
    manager.freeze()
    deliver_due()
    assert [request.path for request in receiver.requests] == ["/hook", "/hook/successes"]
    assert Delivery.objects.count() == 2
