"""The feed and webhooks, through a real server and real job processes."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.client import table
from tests.support.manual import example
from tests.support.processes import installation, wait_for
from tests.support.receiver import hang, receiving


@pytest.fixture(scope="module", params=["sqlite", "celery"])
def service(request, tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    with installation(request.param, home, FIELDOPS_WEBHOOK_NETWORKS="127.0.0.1") as installed:
        yield installed.serve()


@pytest.fixture
def study(service):
    study = service.new_study()
    service.finish(service.send_file(study, "cases", "case_id,disposition\na,responded\nb,refused\n"))
    return study


def weigh(service, study, name):
    service.finish(service.json("POST", f"{study}freezes/", json={"name": name})["run"])


def test_the_manuals_reader_sees_each_event_once_and_in_order_amid_32_writers(service, study, monkeypatch):
    def write(number):
        service.json("POST", f"{study}cases/", json={"case_id": number})
        for step in range(6):
            event = {"disposition": "noncontact", "note": f"{number}.{step}"}
            service.json("POST", f"{study}cases/{number}/events/", json=event)
        undone = {"events": [{"case_id": each, **event} for each in (number, "unknown")]}
        assert service.call("POST", f"{study}events/", json=undone).json()["code"] == "unknown_case"
        if number % 8 == 0:
            service.json("PATCH", study, json={"status_date": f"2017-01-{number + 1:02}"})
            rows = [[f"{number}-{row}"] for row in range(200)]
            service.finish(service.send_file(study, "cases", table("case_id", rows)))

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    exec(example("integrators.md", "Follow the ledger", "python"), manual := {})
    token, seen, sizes = service.http.headers["Authorization"].split()[1], [], set()
    with ThreadPoolExecutor(32) as pool:
        writers, after, done = [pool.submit(write, number) for number in range(32)], 0, False
        while not done:
            done = all(writer.done() for writer in writers)
            after = manual["catch_up"](service.root + study, token, after, lambda new, _: seen.extend(new))
            sizes.add(len(seen))
    assert [writer.result() for writer in writers] == [None] * 32
    assert len(sizes) > 3, "The reader did not overlap the writers."
    assert seen == service.json("GET", f"{study}events/?limit=10000")["results"]
    assert [event["sequence"] for event in seen] == list(range(1, 1 + 5 + 32 * 7 + 4 * 201))
    for number in range(32):
        notes = [event["note"] for event in seen if event["case_id"] == str(number)]
        assert notes == [None, *(f"{number}.{step}" for step in range(6))]


def test_a_receiver_that_hangs_holds_up_neither_runs_nor_other_receivers(service, study):
    with receiving() as slow, receiving() as quick:
        slow.answers = [hang] * 3
        hooks = [service.json("POST", f"{study}webhooks/", json={"url": each.url}) for each in (slow, quick)]
        for name in "abc":
            weigh(service, study, name)
        wait_for(lambda: len(quick.requests) == 3)
        assert [request.payload["data"]["freeze"] for request in quick.requests] == list("abc")
        log = service.json("GET", f"{study}webhooks/{hooks[0]['id']}/deliveries/")["results"]
        assert (log[0]["attempts"], len(log[-1]["attempts"])) == ([], 1)
        service.call("DELETE", f"{study}webhooks/{hooks[0]['id']}/").raise_for_status()


def test_a_retry_survives_the_death_of_every_process(service, study):
    def delivery():
        return service.json("GET", f"{study}webhooks/{webhook['id']}/deliveries/")["results"][0]

    with receiving() as receiver:
        receiver.answers = [503]
        webhook = service.json("POST", f"{study}webhooks/", json={"url": receiver.url})
        weigh(service, study, "f")
        wait_for(lambda: [attempt for attempt in delivery()["attempts"] if attempt["status"]])
        for process in service.processes:
            service.kill(process)
        assert len(receiver.requests) == 1
        service.serve()
        wait_for(lambda: delivery()["state"] == "succeeded")
        assert [attempt["status"] for attempt in delivery()["attempts"]] == [503, 204]
        assert {request.headers["webhook-id"] for request in receiver.requests} == {delivery()["message_id"]}
