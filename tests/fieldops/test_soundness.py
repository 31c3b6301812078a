from pathlib import Path

import pytest
from click.testing import CliRunner
from django.core.files.storage import default_storage
from django.db import connection

from fieldops.access import act_in
from fieldops.errors import Conflict
from fieldops.ledger import rebuilding
from fieldops.models import Case, Event, LedgerHead, Snapshot, Study
from fieldops.soundness import _way_to_study, repair_study
from fieldops.storage import stored_models
from sampling.models import Draw, Frame
from server.cli import main
from server.commands import check as command
from weighting.models import Publication, ReplicateBlock

pytestmark = pytest.mark.usefixtures("four_cases")


@pytest.fixture
def check(monkeypatch):
    monkeypatch.setattr(command, "open_database", lambda: None)

    def run(*arguments, status):
        result = CliRunner().invoke(main, ["check", *arguments], catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.output.splitlines()

    return run


def unsealed_events(*sequences):
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DROP TRIGGER fieldops_event_no_delete")
            cursor.execute("DROP TRIGGER fieldops_event_no_update")
        else:
            cursor.execute("DROP TRIGGER sealed ON fieldops_event")
    return Event.objects.filter(sequence__in=sequences)


def test_it_checks_every_study_or_the_one_named(manager, check):
    manager.post("/studies/", {"slug": "t", "name": "Another", "status_date": "2016-03-03"})
    Case.objects.filter(case_id="b").update(base_weight=21)
    assert check(status=1)[:2] == [
        "s: A rebuild from the ledger differs in 1 case ('b').",
        "t: Sound: 1 event, 0 cases, 0 files.",
    ]
    assert check("t", status=0) == ["t: Sound: 1 event, 0 cases, 0 files."]
    assert "There is no study 'u'" in check("u", status=1)[0]


def test_repair_rebuilds_rules_and_cases_from_the_ledger(manager, check):
    sound = manager.get(""), manager.all("cases/")
    study = Study.objects.get()
    Study.objects.update(rules_document=study.rules_document | {"status_date": "2020-01-01"})
    Case.objects.filter(case_id="a").delete()
    assert check(status=1)[:2] == [
        "s: The study's rules differ from the ledger in 'status_date'.",
        "s: A rebuild from the ledger differs in 1 case ('a').",
    ]
    assert check("--repair", status=0) == [
        "s: Rebuilt the study's rules from the ledger.",
        "s: Rebuilt 1 case ('a') from the ledger.",
        "s: Sound: 5 events, 4 cases, 0 files.",
    ]
    assert (manager.get(""), manager.all("cases/")) == sound


@pytest.mark.parametrize(
    ("gone", "starts"), [([3], "3"), ([5], "5"), ([1, 3, 4], "1, 3"), ([1, 2, 3, 4, 5], "1")]
)
def test_gaps_are_named_and_nothing_is_rebuilt_from_such_a_ledger(manager, check, gone, starts):
    unsealed_events(*gone).delete()
    problem, _ = check("--repair", status=1)
    assert problem.startswith(f"s: The ledger lacks {len(gone)} event")
    assert problem.endswith(f"of its 5. Gaps start at {starts}.")
    with pytest.raises(Conflict, match="Restore a backup"):
        repair_study(act_in("s", manager.user))
    assert Case.objects.count() == 4


@pytest.mark.parametrize(
    ("sequence", "damage", "named"),
    [(6, {"case_id": "z"}, "'z'"), (6, {"case_id": ""}, "''"), (2, {"kind": "edited"}, "'a'")],
)
def test_an_event_of_no_case_is_found_and_repair_drops_nothing(manager, check, sequence, damage, named):
    manager.record("a", "responded")
    sound = manager.all("cases/")
    unsealed_events(sequence).update(**damage)
    problem, _ = check("--repair", status=1)
    assert problem.endswith(f"of the ledger's 5 events about cases. No event creates {named}.")
    with pytest.raises(Conflict, match="Restore a backup"):
        repair_study(act_in("s", manager.user))
    assert manager.all("cases/") == sound


def test_a_case_whose_history_cannot_be_looked_up_does_not_pass_unseen(check, monkeypatch):
    """As with a damaged index, which the writers would have used too."""
    read = rebuilding.histories_of
    monkeypatch.setattr(rebuilding, "histories_of", lambda study, ids, until: read(study, ids[1:], until))
    assert check(status=1)[0] == "s: A rebuild finds 3 of the ledger's 4 events about cases."


def test_events_beyond_the_head_are_found(check):
    LedgerHead.objects.update(sequence=4)
    assert check(status=1)[0] == "s: The ledger goes on to event 5, but its head is at 4."


def test_each_changed_or_missing_file_is_named_and_repair_does_not_hide_it(manager, check):
    manager.store_frame("f.csv", "case_id\nz\n")
    for case_id in "abc":
        manager.record(case_id, "responded")
    manager.job("draws/", {"name": "d", "n": 1})
    manager.record("d", "responded")
    manager.put("recipe/", {"weights": {"final": {"steps": []}}, "replicates": {"method": "jackknife"}})
    manager.freeze()
    assert check(status=0)[0].endswith("4 cases, 5 files.")
    *changed, missing = (
        model.objects.get().file for model in (Frame, Draw, Snapshot, Publication, ReplicateBlock)
    )
    for path in map(Path, map(default_storage.path, changed)):
        path.write_bytes(b"?" + path.read_bytes()[1:])
    default_storage.delete(missing)
    *problems, summary = check("--repair", status=1)
    assert set(problems) == {
        *(f"s: The stored file {name} has changed since it was sealed." for name in changed),
        f"s: The stored file {missing} is missing.",
    }
    assert "Found 5 problems" in summary


@pytest.mark.parametrize("model", stored_models())
def test_every_kind_of_stored_file_belongs_to_a_study(model):
    assert not model.objects.filter(**{_way_to_study(model): Study.objects.get()}).exists()
