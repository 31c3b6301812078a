"""Redis carries only IDs, so losing it delays jobs and loses none."""

import signal

from tests.support.fieldwork import CASES


def test_a_freeze_and_updates_are_taken_while_redis_is_down(site, field):
    site.broker.stop()
    run = field.freeze()
    field.let_updates_flow()
    assert site.job(run)["state"] == "queued"
    assert f"Job {run['id']} could not be sent" in site.server.log.read_text()
    site.broker.start()
    field.assert_nothing_is_lost()


def test_messages_that_redis_forgets_are_sent_again(site, field):
    with site.paused(site.worker):
        field.freeze()
        field.import_cases(range(CASES, 2 * CASES))  # one message may have reached the worker already
        assert site.broker.ask("LLEN", "fieldops")
        site.broker.stop()
        site.broker.start()
        assert site.broker.ask("DBSIZE") == 0
    field.assert_nothing_is_lost()


def test_a_run_hands_out_its_replicates_while_redis_is_down(site, field):
    with site.writes_held("fieldops_snapshot") as stuck:
        run = field.freeze()
        field.wait_for(stuck)
        site.broker.stop()
    field.wait_for(lambda: site.row_of(run, "interim IS NOT NULL")[0])
    field.let_the_reader_look()
    assert not field.served
    site.broker.start()
    field.wait_for(lambda: site.row_of(run, "finished_at")[0] or site.worker.poll() is not None)
    assert site.worker.poll() is None
    field.assert_nothing_is_lost()


def test_a_freeze_is_answered_while_redis_hangs(site, field):
    site.broker.process.send_signal(signal.SIGSTOP)
    try:
        field.freeze()
        field.let_updates_flow()
    finally:
        site.broker.stop()
    site.broker.start()
    field.assert_nothing_is_lost()
