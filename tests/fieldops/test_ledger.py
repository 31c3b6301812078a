import random

import pytest
from django.db import IntegrityError, connection, transaction

from fieldops.access import act_in
from fieldops.database.sealing import sealed_tables
from fieldops.ledger import rebuilding
from fieldops.models import Case, Event
from fieldops.queries import histories
from fieldops.rules.dispositions import BUILT_IN_CODES
from fieldops.soundness import check_study, repair_study
from tests.support.client import table


@pytest.mark.usefixtures("four_cases")
def test_the_database_refuses_to_change_or_delete_the_record(manager):
    manager.record("a", "responded")
    manager.job("draws/", {"name": "d", "n": 1, "size": None})
    manager.job("draws/d/void/", {"reason": "r"})
    manager.freeze()
    names = ["event", "auditentry", "freeze", "snapshot"]
    tables = [
        *(f"fieldops_{name}" for name in names),
        "sampling_draw",
        "weighting_run",
        "weighting_publication",
    ]
    assert set(tables) <= set(sealed_tables())
    for name in tables:
        column = connection.introspection.get_primary_key_column(connection.cursor(), name)
        for statement in (f"UPDATE {name} SET {column} = {column}", f"DELETE FROM {name}"):
            with (
                pytest.raises(IntegrityError, match="permanent"),
                transaction.atomic(),
                connection.cursor() as cursor,
            ):
                cursor.execute(statement)


@pytest.mark.usefixtures("four_cases")
def test_damaged_cases_are_found_and_rebuilt_from_the_ledger(manager):
    manager.record("a", "responded")
    actor, sound = act_in("s", manager.user), manager.all("cases/")
    Case.objects.filter(case_id="a").update(base_weight=11)
    Case.objects.filter(case_id="b").update(case_id="stray", position=99)
    named = "3 cases ('a', 'b', 'stray')"
    assert check_study(actor.study).problems == [f"A rebuild from the ledger differs in {named}."]
    assert repair_study(actor) == [f"Rebuilt {named} from the ledger."]
    assert (check_study(actor.study).problems, manager.all("cases/")) == ([], sound)


@pytest.mark.parametrize("seed", range(3))
def test_any_run_of_actions_leaves_cases_that_match_an_unbroken_ledger(manager, monkeypatch, seed):
    monkeypatch.setattr(rebuilding, "BATCH", 1)
    chance = random.Random(seed)
    case_ids = [chance.choice(["a", "A", "é", "_", "0"]) + str(n) for n in range(30)]
    manager.load(
        "cases",
        table(
            "case_id,base_weight",
            [(case_id, chance.random() * 10 ** chance.randint(-5, 9)) for case_id in case_ids],
        ),
    )
    manager.job("draws/", {"name": "d", "n": 5, "reserve": 3, "size": None})
    for _ in range(60):
        case_id, code = chance.choice(case_ids), chance.choice(BUILT_IN_CODES)
        match chance.randrange(5):
            case 0:
                corrected = manager.post(
                    f"cases/{case_id}/corrections/", {"disposition": code, "reason": "r"}
                )
                assert corrected["disposition"] == code
            case 1:
                manager.patch(f"cases/{case_id}/", {"variables": {code: chance.choice([None, "1.0", "x"])}})
            case 2:
                manager.patch(
                    "", {"count_partials": chance.random() < 0.5, "presume_eligible": chance.random() < 0.5}
                )
            case _:
                manager.record(case_id, code, occurred_at=f"2016-05-{chance.randint(10, 12)}")
    manager.job("draws/d/releases/")
    actor = act_in("s", manager.user)
    assert check_study(actor.study).problems == []
    sequences = list(Event.objects.order_by("pk").values_list("sequence", flat=True))
    assert sequences == list(range(1, histories.ledger_sequence(actor.study) + 1))
    replayed = histories.replayed_cases(actor.study, sequences[-1], actor.study.rules, [])
    assert replayed["case_id"].to_pylist() == case_ids
