"""Tallies that are kept and brought forward, against tallies of every case replayed from the ledger."""

import random
from collections import Counter
from datetime import UTC, datetime
from math import fsum

import pyarrow as pa
import pytest
from django.db import transaction

from fieldops.access import act_in
from fieldops.models import Case
from fieldops.queries import stored_tallies, tallies, tallying
from fieldops.queries.conditions import Condition
from fieldops.queries.histories import histories_of, ledger_sequence, replayed_cases
from fieldops.queries.interview_days import interview_day
from fieldops.queries.tallying import CLUSTER, INTERVIEW_DAY, Tallying
from fieldops.rules.dispositions import BUILT_IN_CODES
from fieldops.rules.frames import case_schema
from fieldops.rules.history import replay
from fieldops.rules.rates import TALLY_KEYS, tallies_of
from fieldops.rules.running_tallies import COUNTS, SUMS, as_tallies, moved, summed
from fieldops.soundness import repair_study
from tests.support.client import table
from tests.support.studies import member, new_study

TALLYINGS = [
    Tallying(("stratum", CLUSTER, "variables.a.b")),
    Tallying(("date_of_death", "phase", "nrfu_probability", "team")),
    Tallying((INTERVIEW_DAY,)),
    Tallying(("team",), before=datetime(2016, 5, 12, tzinfo=UTC)),
    Tallying(
        (), (Condition("variables.a.b", frozenset({"x", ""})), Condition("conflict", frozenset({""}), True))
    ),
    Tallying((), (Condition("date_of_death", frozenset({None})), Condition("team", frozenset({"north"})))),
]


@pytest.fixture
def counts(monkeypatch):
    """The tallyings that were counted afresh."""
    seen, counted = [], tallies.counted
    monkeypatch.setattr(tallies, "counted", lambda *given: seen.append(given[1]) or counted(*given))
    return seen


def plain(study, asked):
    cases = replayed_cases(study, ledger_sequence(study), study.rules, asked.variables, asked.before)
    rows = [
        row
        | {
            CLUSTER: row["psu"],
            INTERVIEW_DAY: interview_day(entries, replay(entries, study.rules), study.rules),
        }
        for histories in [histories_of(study, cases["case_id"].to_pylist())]
        for row in cases.to_pylist()
        for entries in [histories[row["case_id"]]]
        if all((row[column] in values) != negated for column, values, negated in asked.where)
    ]
    found = {}
    for row in rows:
        w, p = row["base_weight"] or 0, row["nrfu_probability"]
        wp = w / p if row["nrfu"] == "selected" else 0
        key = (*(row[name] for name in (*TALLY_KEYS, *asked.columns)), p is not None and p >= 1)
        found.setdefault(key, []).append((1, w > 0, w, wp, w * w, w * wp, wp * wp))
    return {
        key: pytest.approx(list(map(fsum, zip(*terms, strict=True))), rel=1e-10, abs=0)
        for key, terms in found.items()
    }


def as_dict(found, columns):
    return {
        tuple(row[name] for name in (*TALLY_KEYS, *columns, "certain")): [
            row[name] for name in (*COUNTS, *SUMS)
        ]
        for row in found.to_pylist()
    }


def act_at_random(manager, chance, case_ids):
    case_id, code = chance.choice(case_ids), chance.choice([*BUILT_IN_CODES, *["responded"] * 6])
    when = f"2016-05-{chance.randint(10, 13)}T{chance.choice(['09', '10', '21', '22'])}:30Z"
    match chance.randrange(12):
        case 0:
            manager.post(
                f"cases/{case_id}/corrections/", {"disposition": code, "occurred_at": when, "reason": "r"}
            )
        case 1:
            manager.patch(f"cases/{case_id}/", {"variables": {"a.b": chance.choice([None, "x", "1.0"])}})
        case 2:
            manager.patch(f"cases/{case_id}/", {"team": chance.choice(["north", "south"]), "psu": "1"})
        case 3:
            case_ids.append(f"new{len(case_ids)}")
            manager.post("cases/", {"case_id": case_ids[-1], "base_weight": chance.choice([None, 2.5])})
        case 4:
            manager.record(case_id, "deceased", date_of_death=chance.choice(["2016-01-01", "2016-04-01"]))
        case _:
            manager.record(case_id, code, occurred_at=when, mode=chance.choice(["web", "telephone"]))


@pytest.mark.parametrize("zone", ["CET", "Etc/GMT+10"])
def test_kept_tallies_are_those_of_the_ledger_after_any_actions(manager, monkeypatch, counts, zone):
    monkeypatch.setattr(stored_tallies, "BATCH", 7)
    chance, case_ids = random.Random(zone), [f"c{number}" for number in range(30)]
    manager.patch("", {"time_zone": zone})
    rows = [
        (each, chance.uniform(1, 50), at % 2, at % 3, chance.choice("xy")) for at, each in enumerate(case_ids)
    ]
    manager.load("cases", table("case_id,base_weight,stratum,psu,a.b", rows))
    draw = {"name": "d", "n": 8, "reserve": 3, "size": None, "seed": 1, "short_follow_up": {}}
    milestones = {
        3: lambda: manager.job("draws/", draw),
        10: lambda: manager.job("draws/d/releases/"),
        14: lambda: manager.patch("", {"count_partials": True}),
    }
    for step in range(20):
        milestones.get(step, list)()
        for _ in range(chance.randint(1, 8)):
            act_at_random(manager, chance, case_ids)
        study = act_in("s", manager.user).study
        for asked in TALLYINGS:
            assert as_dict(tallies.study_tallies(study, asked).table, asked.columns) == plain(study, asked)
    assert Counter(counts) == dict.fromkeys(TALLYINGS, 2)  # at first, and when the rules changed
    for asked in TALLYINGS:
        assert as_dict(tallies.counted(study, asked, asked.total)[1].table, asked.columns) == plain(
            study, asked
        )


def cases_of(weights, dispositions):
    rows = [
        dict.fromkeys(TALLY_KEYS, "") | {"base_weight": w, "disposition": code, "respondent": False}
        for w, code in zip(weights, dispositions, strict=True)
    ]
    return as_tallies(pa.Table.from_pylist(rows, case_schema([])), [])


@pytest.mark.parametrize("orders", [1, 27])
def test_sums_do_not_drift_and_are_given_up_before_they_could(orders):
    chance = random.Random(orders)
    weights = [1e-12 * 10 ** chance.uniform(0, orders) for _ in range(12)]
    codes = [chance.choice("abc") for _ in weights]
    kept, given_up = summed([cases_of(weights, codes)]), 0
    for _ in range(400):
        at = chance.randrange(len(weights))
        before, codes[at] = codes[at], chance.choice("abc")
        kept = moved(kept, cases_of([weights[at]], before), cases_of([weights[at]], codes[at]))
        if kept is None:
            kept, given_up = summed([cases_of(weights, codes)]), given_up + 1
        assert sorted(kept["disposition"].to_pylist()) == sorted(set(codes))
        for row in kept.to_pylist():
            own = [w for w, code in zip(weights, codes, strict=True) if code == row["disposition"]]
            exact = [len(own), fsum(own), fsum(w * w for w in own)]
            assert [row["cases"], row["weight"], row["w_w"]] == pytest.approx(exact, rel=1e-10, abs=0)
    assert bool(given_up) == (orders > 1)


def test_batches_sum_to_the_tallies_of_all_the_cases(manager):
    chance = random.Random(1)
    rows = [
        (n, chance.choice(["", 1.5, 7]), chance.choice("pq"), chance.choice(BUILT_IN_CODES))
        for n in range(60)
    ]
    manager.load("cases", table("case_id,base_weight,psu,disposition", rows))
    study = act_in("s", manager.user).study
    cases = replayed_cases(study, ledger_sequence(study), study.rules, [])
    found = tallying.tallied_batches(
        lambda: (cases[start : start + 7] for start in range(0, 60, 7)),
        Tallying((CLUSTER,)),
        study.rules,
        summed,
    )
    whole = pa.Table.from_pandas(tallies_of(cases.to_pandas(), {CLUSTER: "psu"}))
    assert as_dict(found.table, [CLUSTER]) == as_dict(whole, [CLUSTER])


def rate(api):
    return api.get("rates/")["overall"]["weighted"]["response_rate"]


@pytest.mark.usefixtures("four_cases")
def test_a_repair_reaches_what_was_kept(manager):
    manager.record("a", "responded")
    Case.objects.filter(case_id="a").update(base_weight=110, variables={"sex": "f"})
    assert (rate(manager), manager.ids("sex=F")) == (0.55, ["a", "c"])
    repair_study(act_in("s", manager.user))
    manager.record("b", "refused")
    assert (rate(manager), manager.ids("sex=F")) == (0.1, ["a", "c"])


@pytest.mark.usefixtures("four_cases")
def test_a_case_cannot_leave_a_tally_that_it_was_not_counted_in(manager):
    manager.record("a", "refused")
    Case.objects.filter(case_id="a").update(disposition="noncontact")
    rate(manager)
    manager.record("a", "responded")
    counted = manager.get("rates/")["overall"]["counts"]["dispositions"]
    assert {code: count for code, count in counted.items() if count} == {"responded": 1, "pending": 3}


@pytest.mark.usefixtures("four_cases")
@pytest.mark.parametrize("further", [0, 1])
def test_events_that_were_undone_are_forgotten_though_others_have_their_numbers(manager, further):
    with transaction.atomic():
        manager.record("a", "responded")
        assert rate(manager) == 0.1
        transaction.set_rollback(True)
    manager.record("b", "responded")
    for _ in range(further):
        manager.record("c", "refused")
    assert rate(manager) == 0.2


@pytest.mark.usefixtures("four_cases")
def test_no_one_is_given_the_answer_of_another_role_team_or_study(manager):
    manager.record("a", "responded")
    other = new_study("other")
    other.load("cases", "case_id,sex\nw,F\nx,F\ny,F\nz,M\n")
    other.record("w", "responded")
    north, south = (member(manager, "supervisor", team) for team in ("north", "south"))
    reader = member(manager, "reader")
    for _ in range(2):
        assert [rate(each) for each in (manager, north, south, other)] == [0.1, 1 / 3, 0, 0.25]
        assert [len(each.get("rates/?by=sex")["groups"]) for each in (manager, reader)] == [2, 0]
    manager.put(f"members/{south.user.username}/", {"role": "supervisor", "teams": ["north", "south"]})
    assert rate(south) == 0.1
    manager.freeze()
    manager.get("rates/?freeze=final")
    south.get("rates/?freeze=final", 403)


@pytest.mark.usefixtures("four_cases")
def test_many_events_are_counted_and_not_replayed(manager, monkeypatch, counts):
    monkeypatch.setattr(tallies, "_FEW_EVENTS", 2)
    rate(manager)
    manager.load("events", "case_id,disposition\na,responded\nb,responded\nc,responded\n")
    assert (rate(manager), len(counts)) == (0.6, 2)


@pytest.mark.usefixtures("four_cases")
@pytest.mark.parametrize("scope", ["", "&as_of=2020-01-01"])
def test_a_grouping_as_fine_as_the_cases_is_refused_before_it_is_held(manager, monkeypatch, scope):
    monkeypatch.setattr(tallying, "MOST_CELLS", 3)
    assert "'case_id' makes over 3 groups" in manager.get(f"rates/?by=case_id{scope}", 400)["message"]
    assert len(manager.get(f"rates/?by=sex{scope}")["groups"]) == 2
