"""A draft, written after other things have happened, must leave just what `Ledger.append` would."""

import csv
import io
import random
from datetime import UTC, datetime, timedelta

import pandas as pd
import pytest
from django.db.models import TextField
from django.db.models.functions import Cast

from fieldops.access import act_in
from fieldops.actions.cases import prepare_first_cases
from fieldops.jobs import running
from fieldops.ledger import Draft, Ledger, appending, drafting, open_ledger
from fieldops.models import Case, Event
from fieldops.rules.entries import Entry, Kind
from tests.support.interleaving import meanwhile
from tests.support.studies import new_study

TEXTS = ["", "", "x", "0", 'say "no"', "a,b", "back\\slash", "\\N", "\\.", "é😀", "{}", "null", "%s"]
LONG_TEXTS = [*TEXTS, "two\nlines", "a\n\\.\nb", "tab\there", "del\x7f", "a\rb\r\nc"]
CODES = ["responded", "partial", "refused", "noncontact", "not_located", "ineligible", "deceased", "pending"]
SOON = (datetime.now(UTC) + timedelta(hours=5)).strftime("%Y-%m-%dT%H:%M")
TIMES = ["", "", "2016-05-01", "2016-05-01T10:00:00.250", "2016-05-02T09:30+02:00", SOON]
IDS = [f"{start}{number}" for start in ("a", "A", "é", 'q"', "b\\") for number in range(8)]

DESIGN = {
    "base_weight": ["", "1", "0.1", "1e-12", "1e15", "123456.78901234567", "0.30000000000000004"],
    **dict.fromkeys(("stratum", "psu", "subsample", "team"), TEXTS),
}
VARIABLES = dict.fromkeys(("sex", 'a "name"', "größe", "variables.team"), LONG_TEXTS)
REPORTS = {
    "occurred_at": TIMES,
    "mode": ["", "web", "a,b"],
    "date_of_death": ["", "", "", "2015-01-01", "2016-04-01"],
    "note": LONG_TEXTS,
}


def random_file(chance, kind, known):
    def some(columns):
        return {name: cells for name, cells in columns.items() if chance.random() < 0.6}

    columns = (
        {} if kind == "events" else some(VARIABLES) | (some(DESIGN) if kind == "cases" else {"v": TEXTS})
    )
    clearable = [name.removeprefix("variables.") for name in columns if name != "variables.team"]
    options = {"clear": [name for name in clearable if chance.random() < 0.3]} if clearable else {}
    if kind == "events" or (kind == "cases" and chance.random() < 0.5):
        columns |= {"disposition": CODES, **some(REPORTS)}
    if kind == "cases" and chance.random() < 0.3:
        columns |= {"nrfu": ["", "", "", "selected", "excluded"], "nrfu_probability": ["1"]}
        columns |= {"nrfu_draw": [chance.choice("defgh")]}
    ids = chance.sample(IDS, 15) if kind == "cases" else chance.sample(known, 12)
    ids += chance.choices(known, k=10) if kind == "events" else []
    text = io.StringIO()
    rows = [[case_id, *map(chance.choice, columns.values())] for case_id in ids]
    csv.writer(text).writerows([["case_id", *columns], *rows])
    return text.getvalue(), options | {"dry_run": chance.random() < 0.15}


def interfere(chance, manager, known):
    for case_id in chance.sample(known, min(len(known), chance.choice([0, 4]))):
        manager.post("events/", {"events": [{"case_id": case_id, "disposition": chance.choice(CODES)}]}, 200)
    if chance.random() < 0.3 and (case_id := chance.choice(IDS)) not in known:
        manager.post("cases/", {"case_id": case_id, "team": "early"})
    if chance.random() < 0.15:
        manager.patch("", {"presume_eligible": chance.random() < 0.5})


def stored(slug):
    """Every column, with JSON and times as the database has them."""
    texts = {f"raw_{name}": Cast(name, TextField()) for name in ("details", "occurred_at", "recorded_at")}
    events = list(Event.objects.filter(study__slug=slug).order_by("pk").annotate(**texts).values())
    for event in events:
        if event.pop("recorded_at") == event["occurred_at"]:
            assert event["raw_occurred_at"] == event["raw_recorded_at"]
            event["occurred_at"] = event["raw_occurred_at"] = "when recorded"
        event["job_id"] = bool(event["job_id"])
        del event["id"], event["study_id"], event["actor_id"], event["raw_recorded_at"]
    cases = Case.objects.filter(study__slug=slug).order_by("position")
    rows = cases.annotate(raw=Cast("variables", TextField())).values()
    return events, [row | {"id": None, "study_id": None} for row in rows]


def append_plainly(ledger, draft):
    case_ids = [case_id for batch in draft.batches for case_id in batch.case_ids]
    return ledger.append(case_ids, draft.entries_for, drawing=draft.drawing)


def random_imports(slug, seed, monkeypatch):
    chance, manager, endings = random.Random(seed), new_study(slug, time_zone="America/New_York"), []

    def known():
        return sorted(Case.objects.filter(study__slug=slug).values_list("case_id", flat=True))

    meanwhile(monkeypatch, lambda: interfere(chance, manager, known()))
    for _ in range(8):
        kind = chance.choice(["cases", "cases", "events", "variables"]) if len(known()) > 12 else "cases"
        content, options = random_file(chance, kind, known())
        job = manager.send_file(kind, content, **options)
        running.run_waiting_jobs()
        job = manager.get(job["url"])
        endings.append((job["state"], job.get("result"), job.get("error")))
    with open_ledger(act_in(slug, manager.user), dry_run=True) as ledger:
        assert ledger.rebuild() == []
    return endings, *stored(slug)


@pytest.mark.parametrize("seed", range(8))
def test_imports_leave_the_rows_and_results_of_the_plain_path(db, monkeypatch, seed):
    monkeypatch.setattr(appending, "LARGE_LOAD", 20)
    monkeypatch.setattr(drafting, "MOST_CASES", [4, 100][seed % 2])
    with monkeypatch.context() as patch:
        drafted = random_imports("drafted", seed, patch)
    monkeypatch.setattr(Ledger, "append_draft", append_plainly)
    assert drafted == random_imports("plain", seed, monkeypatch)
    assert [state for state, *_ in drafted[0]].count("succeeded") >= 4


def test_a_sample_leaves_the_rows_of_the_plain_path(db, monkeypatch):
    chance = random.Random(0)
    columns = {
        "base_weight": [1, 2.5, 1e-7],
        "psu": [7, "", None],
        "team": TEXTS,
        "n": [1.0, 0.5, None, True],
    }
    cells = {name: chance.choices(values, k=len(IDS)) for name, values in (columns | VARIABLES).items()}
    for slug in ("drafted", "plain"):
        actor = act_in(slug, new_study(slug).user)
        add = prepare_first_cases(actor.study, pd.DataFrame({"case_id": IDS, **cells}), locked=["n"])
        with open_ledger(actor) as ledger:
            add(ledger)
        monkeypatch.setattr(Ledger, "append_draft", append_plainly)
    assert stored("drafted") == stored("plain")
    assert len(stored("plain")[1]) == len(IDS)


@pytest.mark.usefixtures("four_cases")
def test_under_the_lock_only_the_cases_that_changed_and_the_examples_are_worked_out(manager):
    manager.load("cases", "case_id\ne\nf\n")
    actor, asked = act_in("s", manager.user), []

    def entries_for(case_id, _):
        asked.append(case_id)
        return [Entry(Kind.OUTCOME, disposition="refused")]

    draft = Draft(actor.study, "abcdef", entries_for)
    asked.clear()
    manager.record("f", "responded")
    with open_ledger(actor) as ledger:
        ledger.append_draft(draft)
    assert set(asked) == set("abcf")
    dispositions = [case["disposition"] for case in manager.all("cases/")]
    assert dispositions == [*["refused"] * 5, "responded"]


@pytest.mark.usefixtures("four_cases")
@pytest.mark.parametrize(("drafted", "written", "winner"), [(-1, 1, "not_located"), (1, -1, "noncontact")])
def test_a_report_with_no_time_ranks_by_when_it_is_written(manager, monkeypatch, drafted, written, winner):
    """The minutes are from an earlier report of the same rank, and the second pair has a clock set back."""
    earlier = datetime(2016, 5, 1, tzinfo=UTC)
    manager.record("a", "noncontact", occurred_at=earlier.isoformat())
    actor = act_in("s", manager.user)
    monkeypatch.setattr("django.utils.timezone.now", lambda: earlier + timedelta(minutes=drafted))
    draft = Draft(actor.study, ["a"], lambda *_: [Entry(Kind.OUTCOME, disposition="not_located")])
    monkeypatch.setattr("django.utils.timezone.now", lambda: earlier + timedelta(minutes=written))
    with open_ledger(actor) as ledger:
        ledger.append_draft(draft)
        assert ledger.rebuild() == []
    assert Case.objects.get(case_id="a").disposition == winner
