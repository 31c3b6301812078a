import pytest
from django.utils import timezone

from tests.support.manual import example
from tests.support.receiver import deliver_due
from weighting.models import Delivery, Webhook
from weighting.webhooks import transport
from weighting.webhooks.delivering import carry_out, claim_next
from weighting.webhooks.messages import queue_message
from weighting.webhooks.signing import signed_headers


@pytest.fixture
def delivery(manager, webhook):
    """Gives the API's present view of a message that is due."""
    queued = queue_message(Webhook.objects.get(), "run.failed", {"freeze": "é"})
    return lambda: manager.get(f"{webhook['path']}deliveries/{queued.pk}/")


@pytest.fixture
def verified():
    """The manual's own function."""
    exec(example("integrators.md", "Check the signature", "python"), names := {})
    return names["verified"]


def let_time_pass():
    Delivery.objects.exclude(due_at=None).update(due_at=timezone.now())


def seconds_to_wait():
    return (Delivery.objects.get().due_at - Delivery.objects.get().attempts.last().started_at).total_seconds()


def test_the_signature_is_that_of_the_standard_webhooks_test_vector():
    key, message_id = "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw", "msg_p5jXN8AQM9LWM0D4loKWxJek"
    headers = signed_headers([key], message_id, 1614265330, b'{"test": 2432232314}')
    assert headers["webhook-signature"] == "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE="


def test_the_manuals_check_passes_a_message_and_no_forgery(receiver, webhook, delivery, verified):
    deliver_due()
    (request,), secret = receiver.requests, webhook["secret"]
    assert verified(secret, request.headers, request.body) == delivery()["payload"]
    for forged in [
        ("whsec_AAAA", request.headers, request.body),
        (secret, request.headers, request.body + b" "),
        (secret, signed_headers([secret], "msg_1", 1614265330, request.body), request.body),
    ]:
        with pytest.raises(ValueError, match="not from Fieldops"):
            verified(*forged)


def test_a_replaced_secret_also_signs_for_a_day(manager, receiver, webhook, delivery, verified):
    new = manager.post(webhook["path"] + "secret/", status=200)["secret"]
    deliver_due()
    Webhook.objects.update(old_secret_until=timezone.now())
    manager.post(delivery()["url"] + "redeliver/", status=202)
    deliver_due()
    during, after = ((request.headers, request.body) for request in receiver.requests)
    assert verified(webhook["secret"], *during) == verified(new, *during) == verified(new, *after)
    with pytest.raises(ValueError, match="not from Fieldops"):
        verified(webhook["secret"], *after)


def test_ten_tries_are_spread_over_three_days_and_a_redelivery_starts_afresh(manager, receiver, delivery):
    receiver.answers = [500] * 11
    for wait in (5, 300, 1800, 7200, 18_000, 36_000, 50_400, 72_000, 86_400):
        deliver_due()
        assert wait <= seconds_to_wait() <= 1.1 * wait + 30
        let_time_pass()
    deliver_due()
    assert (delivery()["state"], delivery()["next_attempt_at"], len(receiver.requests)) == (
        "failed",
        None,
        10,
    )
    assert manager.post(delivery()["url"] + "redeliver/", status=202)["state"] == "queued"
    deliver_due()
    assert seconds_to_wait() < 300
    let_time_pass()
    deliver_due()
    assert delivery()["state"] == "succeeded"
    log = [(attempt["status"], attempt["error"]) for attempt in delivery()["attempts"]]
    assert log == [(500, "refused")] * 11 + [(204, None)]
    assert len({(request.headers["webhook-id"], request.body) for request in receiver.requests}) == 1


@pytest.mark.parametrize(("asked", "wait"), [(b"900", 900), (b"9" * 5000, 86_400), (b"-1", 5)], ids=range(3))
@pytest.mark.usefixtures("delivery")
def test_retry_after_is_heeded_up_to_a_day(receiver, asked, wait):
    receiver.answers = [b"HTTP/1.1 429 X\r\nRetry-After: " + asked + b"\r\n\r\n"]
    deliver_due()
    assert wait <= seconds_to_wait() <= wait + 30


def test_gone_pauses_the_webhook_and_its_other_messages_wait(manager, receiver, webhook, delivery):
    receiver.answers = [410]
    ping = manager.post(webhook["path"] + "ping/", status=202)
    deliver_due()
    assert (delivery()["state"], manager.get(ping["url"])["state"]) == ("failed", "queued")
    assert manager.post(webhook["path"] + "ping/", status=409)["code"] == "webhook_paused"
    manager.patch(webhook["path"], {"active": True})
    deliver_due()
    assert manager.get(ping["url"])["state"] == "succeeded"


def test_a_try_that_was_cut_off_is_logged_and_repeated(delivery):
    assert claim_next()
    assert claim_next() is None
    let_time_pass()
    deliver_due()
    assert [attempt["error"] for attempt in delivery()["attempts"]] == ["cut_off", None]
    assert delivery()["state"] == "succeeded"


def test_a_late_failure_does_not_undo_a_success(receiver, delivery):
    slow = claim_next()
    let_time_pass()
    deliver_due()
    receiver.answers = [500]
    carry_out(slow)
    assert (delivery()["state"], delivery()["next_attempt_at"]) == ("succeeded", None)


def test_the_address_is_checked_again_at_each_try(manager, webhook, delivery, names, monkeypatch):
    monkeypatch.setattr(transport, "post", lambda *_: pytest.fail("It would have connected."))
    names["a.example"] = ["93.184.215.14"]
    manager.patch(webhook["path"], {"url": "https://a.example/"})
    names["a.example"] = ["10.0.0.7"]
    deliver_due()
    assert [attempt["error"] for attempt in delivery()["attempts"]] == ["address_not_allowed"]


def test_a_fault_of_ours_is_logged_and_tried_again(delivery, monkeypatch):
    monkeypatch.setattr(transport, "post", lambda *_: 1 / 0)
    deliver_due()
    assert (delivery()["state"], delivery()["attempts"][0]["error"]) == ("queued", "internal_error")
