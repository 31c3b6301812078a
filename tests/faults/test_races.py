"""The rivals are lined up behind a lock, and let go together."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from tests.support.fieldwork import CASES


def assert_drawn_from_those_who_had_not_responded(field, name):
    ledger = field.ledger()
    drawn = [event for event in ledger if event["details"].get("draw") == name]
    first = drawn[0]["sequence"]
    responded = {event["case_id"] for event in ledger[: first - 1] if event["disposition"] == "responded"}
    assert [event["sequence"] for event in drawn] == list(range(first, first + len(drawn)))
    assert {event["case_id"] for event in drawn} == {f"c{n}" for n in range(CASES)} - responded
    assert Counter(event["details"]["status"] for event in drawn)["selected"] == 40
    assert [event["details"]["probability"] for event in drawn] == [pytest.approx(40 / len(drawn))] * len(
        drawn
    )
    assert field.ended(field.post(f"draws/{name}/replay/", {}))["result"]["matches"]


def test_updates_race_a_draw_and_a_response_just_before_it_leaves_the_pool(site, field):
    """The update has the study's lock, and is held at its last write."""
    with (
        ThreadPoolExecutor() as client,
        site.postgres.holding("SELECT FROM fieldops_case WHERE case_id = 'c2' FOR UPDATE") as stuck,
    ):
        client.submit(field.post, "cases/c2/events/", {"disposition": "responded"})
        field.wait_for(lambda: stuck("server"))
        draw = field.draw("d")
        field.wait_for(lambda: stuck("worker"))
    field.ended(draw)
    assert field.get("cases/c2/")["nrfu"] is None
    assert_drawn_from_those_who_had_not_responded(field, "d")
    field.assert_nothing_is_lost()


def test_updates_race_a_freeze_and_go_on_before_its_cases_are_read(site, field):
    with site.paused(site.worker), ThreadPoolExecutor() as client:
        with site.writes_held("fieldops_freeze") as stuck:  # it has the study's lock and its number by then
            run = client.submit(field.freeze)
            field.wait_for(lambda: len(stuck("server")) > 1)
        run.result()
        field.let_updates_flow()
    field.assert_nothing_is_lost()
    assert field.get("freezes/final/")["behind_ledger"]


@pytest.mark.parametrize(("rival", "refusal"), [("d", "name_taken"), ("e", "empty_pool")])
def test_of_two_draws_at_once_one_takes_the_pool(site, field, rival, refusal):
    """Draws wait their turn by ID. But IDs need not commit in order, and then both run."""
    numbers = "pg_get_serial_sequence('fieldops_job', 'id')"
    ((spare,),) = site.postgres.query(f"SELECT nextval({numbers})")
    with site.study_held(field.slug) as stuck:
        draws = [field.draw("d")]
        field.wait_for(lambda: stuck("worker"))
        site.postgres.query(f"SELECT setval({numbers}, %s, false)", spare)
        draws.append(field.draw(rival))
        site.postgres.query(f"SELECT setval({numbers}, %s)", draws[0]["id"])
        field.wait_for(lambda: len(stuck("worker")) == 2)
    (result,) = filter(None, [field.ended(draw)["result"] for draw in draws])
    assert_drawn_from_those_who_had_not_responded(field, result["name"])
    field.assert_nothing_is_lost(failures=[refusal])


def test_the_check_neither_waits_for_updates_nor_is_misled_by_them(site, field):
    with site.study_held(field.slug):
        assert site.run("check", field.slug).returncode == 0
    with ExitStack() as stack:
        with site.postgres.holding("LOCK TABLE fieldops_case") as stuck:  # it has read the head by then
            check = site.start("check", field.slug, PGAPPNAME="check")
            field.wait_for(lambda: stuck("check"))
            stack.enter_context(site.paused(check))
        field.let_updates_flow()
    assert check.wait() == 0, check.log.read_text()
    field.assert_nothing_is_lost()
