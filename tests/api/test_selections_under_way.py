"""A selection is worked out before the lock, and must still be of the cases as the lock finds them."""

import pytest

from fieldops.access import act_in
from fieldops.jobs.running import run_waiting_jobs
from fieldops.models import Event, Study
from fieldops.soundness import repair_study
from tests.support.client import table
from tests.support.interleaving import meanwhile
from tests.support.studies import new_study

DRAW = {"name": "d", "n": 6, "reserve": 3, "strata": ["sex"], "seed": 5, "occurred_at": "2016-06-01T10:00"}
SPLIT = {"name": "half", "into": "arm", "split_off": {"label": "x", "fraction": 0.5}, "seed": 5}
JOBS = {
    "draw": ("draws/", DRAW),
    "split": ("splits/", SPLIT | {"where": {"respondent": False}}),
    "release": ("draws/d/releases/", {"n": 2, "occurred_at": "2016-07-01T10:00"}),
    "void": ("draws/d/void/", {"reason": "r"}),
}


def add_and_edit(manager):
    manager.post("cases/", {"case_id": "z", "base_weight": 9, "variables": {"sex": "F", "Arm": None}})
    manager.patch("cases/c3/", {"base_weight": 30, "variables": {"sex": "F"}})
    manager.post("cases/", {"case_id": "b", "base_weight": 8, "variables": {"sex": "M"}})
    manager.patch("cases/c4/", {"variables": {"ARM": "y"}})


CHANGES = {
    "responses": lambda manager: [manager.record(f"c{n}", "responded") for n in (20, 4, 11)],
    "cases": add_and_edit,
    "rules": lambda manager: manager.patch("", {"count_partials": True, "time_zone": "Asia/Tokyo"}),
}


def study_with(slug, job):
    manager = new_study(slug)
    rows = [(f"c{n}", n + 10, "FM"[n % 2], "pending" if n % 7 else "partial") for n in range(30)]
    manager.load("cases", table("case_id,base_weight,sex,disposition", rows))
    if job in ("release", "void"):
        manager.job("draws/", DRAW)
    return manager


def ending(manager, job):
    path, body = JOBS[job]
    queued = manager.post(path, body | ({"overwrite": True} if job == "split" else {}), 202)
    run_waiting_jobs()
    ended = manager.get(queued["url"])
    events = Event.objects.filter(study__slug=manager.slug).order_by("sequence")
    entries = [
        (each.case_id, each.kind, each.details, each.occurred_at == each.recorded_at or each.occurred_at)
        for each in events
    ]
    assert ended["state"] == "succeeded" or ended["error"]["code"] == "follow_up_begun", ended["error"]
    return ended["result"], ended["error"], entries, [case | {"url": ""} for case in manager.all("cases/")]


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("job", JOBS)
def test_a_change_while_the_job_reads_counts_as_one_before_it(db, monkeypatch, job, change):
    calm, raced = study_with("calm", job), study_with("raced", job)
    CHANGES[change](calm)
    expected = ending(calm, job)
    meanwhile(monkeypatch, lambda: CHANGES[change](raced))
    assert ending(raced, job) == expected


def test_a_draw_is_not_voided_over_an_outcome_that_came_while_the_job_read(db, monkeypatch):
    manager = study_with("s", "void")
    selected = manager.ids("nrfu=selected")[0]
    meanwhile(monkeypatch, lambda: manager.record(selected, "responded"))
    assert manager.job(*JOBS["void"], state="failed")["details"]["case_ids"] == [selected]


def test_a_draw_follows_rules_that_were_repaired_while_it_read(db, monkeypatch):
    """A repair adds no event to the ledger."""
    calm, raced = study_with("calm", "draw"), study_with("raced", "draw")
    expected, study = ending(calm, "draw"), Study.objects.get(slug="raced")
    study.rules_document |= {"count_partials": True}
    study.save()
    meanwhile(monkeypatch, lambda: repair_study(act_in("raced", raced.user)))
    assert ending(raced, "draw") == expected
