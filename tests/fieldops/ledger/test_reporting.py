import random

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fieldops.access import act_in
from fieldops.actions import outcomes
from fieldops.actions.outcomes import Outcome, record_outcome
from fieldops.errors import NotFound
from fieldops.ledger import open_ledger, reporting
from fieldops.rules.dispositions import BUILT_IN_CODES
from tests.support.client import table
from tests.support.studies import member, new_study

AWKWARD = '100% of \'); -- %s \\ "x" \u00e9'


def differing(api):
    with open_ledger(act_in(api.slug, api.user), dry_run=True) as ledger:
        return ledger.rebuild()


def random_reports(seed):
    chance = random.Random(seed)
    for _ in range(60):
        code = chance.choice(BUILT_IN_CODES)
        report = {"disposition": code, "mode": chance.choice(["web", "short", "", AWKWARD]), "note": AWKWARD}
        if chance.random() < 0.7:  # few times, so that some tie
            report["occurred_at"] = f"2016-04-0{chance.randint(1, 3)}T10:00:00.000001"
        if code == "deceased" and chance.random() < 0.7:
            report["date_of_death"] = f"2016-03-0{chance.randint(1, 6)}"
        yield f"c{chance.randrange(12)}", report


@pytest.mark.parametrize("seed", range(3))
def test_it_writes_and_answers_what_the_locked_path_does(db, monkeypatch, seed):
    def play(slug):
        api = new_study(slug, time_zone="America/Chicago", count_partials=bool(seed % 2))
        api.load("cases", table("case_id,sex", [(f"c{n}", "F") for n in range(12)]))
        api.job("draws/", {"name": "d", "n": 5, "seed": seed})
        answers = []
        for case_id, report in random_reports(seed):
            answer = api.post(f"cases/{case_id}/events/", report)
            assert answer["event"] == api.all(f"cases/{case_id}/events/")[-1]
            assert answer == api.get(f"cases/{case_id}/") | {"event": answer["event"]}
            varying = ["recorded_at", "actor", *([] if "occurred_at" in report else ["occurred_at"])]
            answers.append(answer | {"event": answer["event"] | dict.fromkeys(varying)})
        assert differing(api) == []
        return answers, api.get("ledger/")["head"]

    with monkeypatch.context() as patch:
        patch.setattr(outcomes, "open_ledger", lambda _: pytest.fail("It took the lock first."))
        quick = play("quick")
    monkeypatch.setattr(outcomes, "append_if_undisturbed", lambda *_: None)
    assert quick == play("locked")


@pytest.fixture
def meanwhile(monkeypatch):
    """Does something else between the reading of a case and the write."""

    def arrange(other):
        write = reporting._write

        def late_write(*arguments):
            monkeypatch.setattr(reporting, "_write", write)
            other()
            return write(*arguments)

        monkeypatch.setattr(reporting, "_write", late_write)

    return arrange


def test_a_report_that_came_meanwhile_is_not_overwritten(manager, four_cases, meanwhile):
    meanwhile(lambda: manager.record("a", "responded"))
    answer = manager.record("a", "refused")
    assert (answer["disposition"], answer["version"], answer["event"]["sequence"]) == ("responded", 3, 7)
    assert differing(manager) == []


def test_a_version_that_went_stale_meanwhile_is_refused(manager, four_cases, meanwhile):
    meanwhile(lambda: manager.record("a", "noncontact"))
    assert manager.record("a", "refused", 409, version=1)["code"] == "stale_version"
    assert manager.get("ledger/")["head"] == 6  # the rules, four cases and the other report


def test_rules_that_changed_meanwhile_apply(manager, four_cases, meanwhile):
    meanwhile(lambda: manager.patch("", {"count_partials": True}))
    assert manager.record("a", "partial")["respondent"] is True
    assert differing(manager) == []


def test_a_case_that_left_the_team_meanwhile_is_out_of_reach(manager, four_cases, meanwhile):
    supervisor = member(manager, "supervisor", "north")
    meanwhile(lambda: manager.patch("cases/a/", {"team": "south"}))
    supervisor.record("a", "refused", 404)
    assert manager.get("cases/a/")["disposition"] == "pending"


def test_the_changes_of_rules_are_no_case(manager, four_cases):
    manager.patch("", {"count_partials": True})
    with pytest.raises(NotFound):
        record_outcome(act_in("s", manager.user), "", Outcome(disposition="refused"))


def test_an_update_reads_twice_and_takes_no_lock_until_it_writes(
    manager, four_cases, django_assert_max_num_queries
):
    supervisor = member(manager, "supervisor", "north")
    with django_assert_max_num_queries(8) as captured:
        supervisor.record("a", "refused")
    reads = [query["sql"] for query in captured.captured_queries if query["sql"].startswith('SELECT "')]
    assert len(reads) == 2
    assert not any("FOR UPDATE" in sql for sql in reads)


def test_an_update_and_its_key_need_no_newer_sqlite_than_django_does(manager, four_cases):
    """RETURNING came with SQLite 3.35, and Django runs on 3.31."""
    with CaptureQueriesContext(connection) as captured:
        answer = manager.post("cases/a/events/", {"disposition": "refused"}, key="k")
        statements = [query["sql"] for query in captured]
    assert any("RETURNING" in sql for sql in statements) == (connection.vendor == "postgresql")
    assert manager.post("cases/a/events/", {"disposition": "refused"}, key="k") == answer
    assert answer["event"]["sequence"] == manager.get("ledger/")["head"] == 6
