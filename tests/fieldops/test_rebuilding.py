import random

import pytest

from fieldops.access import act_in
from fieldops.ledger import open_ledger
from fieldops.models import Case
from fieldops.rules.dispositions import BUILT_IN_CODES, StudyRules
from tests.support.client import table


def change_rules(manager, **changes):
    """Gives the cases that a whole rebuild would then still change."""
    with open_ledger(act_in("s", manager.user)) as ledger:
        old = ledger.rules
        ledger.change_rules(StudyRules.model_validate(ledger.study.rules_document | changes))
        ledger.reapply(old)
        return ledger.rebuild()


@pytest.mark.parametrize("seed", range(3))
def test_a_change_of_rules_reaches_every_case_that_a_rebuild_would(manager, seed):
    chance, ids = random.Random(seed), [f"c{number}" for number in range(300)]
    manager.load("cases", table("case_id", [[case_id] for case_id in ids]))
    manager.job("draws/", {"name": "d", "n": 100, "size": None, "short_follow_up": {"mode": "card"}})
    deaths = ["", "", "", "", "", "2016-01-15", "2016-04-15"]
    rows = [
        (
            chance.choice(ids),
            chance.choice(BUILT_IN_CODES),
            chance.choice(["", "card"]),
            chance.choice(deaths),
        )
        for _ in range(500)
    ]
    manager.load("events", table("case_id,disposition,mode,date_of_death", rows))
    changes = [
        {"presume_eligible": False},
        {"count_partials": True},
        {"status_date": "2016-05-01"},
        {"status_date": "2016-01-01"},
        {"dispositions": {"short_interview": {"aapor_class": "R"}}},
        {"dispositions": {"noncontact": {"aapor_class": "NC", "rank": 2}}},
        {"dispositions": {"refused": {"aapor_class": "R", "pool": "excluded"}}},
        {"dispositions": {"incapable": {"aapor_class": "P"}}},
    ]
    for change in chance.sample(changes, len(changes)):
        before = list(Case.objects.order_by("pk").values())
        assert change_rules(manager, **change) == []
        assert list(Case.objects.order_by("pk").values()) != before


@pytest.mark.usefixtures("four_cases")
def test_a_change_of_rules_replays_no_other_case(manager):
    manager.record("a", "partial")
    manager.record("b", "refused")
    Case.objects.update(team="not replayed")
    differing = change_rules(
        manager, count_partials=True, dispositions={"refused": {"aapor_class": "R", "label": "No"}}
    )
    assert differing == ["b", "c", "d"]


@pytest.mark.usefixtures("four_cases")
def test_cases_that_swapped_places_or_gave_one_to_a_stray_are_rebuilt(manager):
    sound, places = manager.all("cases/"), dict(Case.objects.values_list("case_id", "position"))
    for case_id, position in (("a", 0), ("b", places["a"]), ("a", places["b"])):
        Case.objects.filter(case_id=case_id).update(position=position)
    Case.objects.filter(case_id="c").update(case_id="")
    with open_ledger(act_in("s", manager.user)) as ledger:
        assert (ledger.rebuild(), ledger.rebuild()) == (["a", "b", "c", ""], [])
    assert manager.all("cases/") == sound
