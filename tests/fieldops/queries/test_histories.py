import random
from datetime import UTC, date, datetime, timedelta

import pytest

from fieldops.models import Event, Study, Variable
from fieldops.queries import histories
from fieldops.rules.dispositions import BUILT_IN_CODES
from fieldops.rules.entries import Entry, Kind
from fieldops.rules.frames import case_table
from fieldops.rules.history import NRFU_STATUSES, nrfu_entry, replay

VARIABLES = ["sex", "2016", 'a "b".c', "base_weight"]
START = datetime(2016, 5, 1, tzinfo=UTC)


def random_details(chance):
    fields = {"base_weight": chance.choice([None, 1.0, 1e15, 1e-12, chance.random()])}
    fields |= {
        name: chance.choice([None, "1", "01", "é"]) for name in ("stratum", "psu", "subsample", "team")
    }
    fields["variables"] = {
        name: chance.choice([None, "1.0", "null", '],"{\\', "🙂"]) for name in chance.sample(VARIABLES, 2)
    }
    return {name: value for name, value in fields.items() if chance.random() < 0.7}


def random_entry(chance, history):
    """From few choices, so that many cases differ in one thing only."""
    when = START + timedelta(days=chance.randrange(3))
    code = chance.choice(["responded", "refused", "noncontact"] * 20 + list(BUILT_IN_CODES))
    match chance.randrange(12) if history else None:
        case None:
            return Entry(Kind.CREATED, when, details=random_details(chance))
        case 0 | 1:
            return Entry(Kind.EDITED, when, details=random_details(chance))
        case 2:
            withdrawn = chance.choice(history).sequence
            return Entry(Kind.CORRECTION, when, code, details={"reason": "r", "withdraws": [withdrawn]})
        case 3 | 4:
            status, short = chance.choice(NRFU_STATUSES), chance.choice(["", "web"])
            return nrfu_entry(chance.choice("de"), status, chance.choice([0.5, 1.0]), "s", when, short)
        case 5:
            return Entry(Kind.NRFU_VOIDED, when, details={"draw": "d"})
        case 6:
            return Entry(
                Kind.OUTCOME, when, "deceased", "", chance.choice([None, date(2016, 1, 1), START.date()])
            )
    return Entry(Kind.OUTCOME, when, code, chance.choice(["web", "web", "mail"]))


@pytest.mark.parametrize("seed", range(3))
def test_batches_hold_what_a_replay_of_each_case_gives_at_any_point(manager, monkeypatch, seed):
    chance, study, cases, events = random.Random(seed), Study.objects.get(), {}, []
    Variable.objects.bulk_create(Variable(study=study, name=name) for name in VARIABLES)
    first = histories.ledger_sequence(study) + 1
    for sequence in range(first, first + 3000):
        case_id = chance.choice("aAé_") + str(chance.randrange(200))
        entry = random_entry(chance, history := cases.setdefault(case_id, []))
        entry.sequence = sequence
        history.append(entry)
        values = {name: getattr(entry, name) for name in histories.ENTRY_FIELDS}
        events.append(Event(study=study, actor=manager.user, recorded_at=START, case_id=case_id, **values))
    Event.objects.bulk_create(events)

    for size, last, before, variables in [
        (10_000, sequence, None, VARIABLES),
        (10_000, sequence, START + timedelta(days=1), VARIABLES[::-1]),
        (97, chance.randrange(500, 2500), None, []),
        (97, first - 1, None, VARIABLES),
    ]:
        monkeypatch.setattr(histories, "ENTRIES_AT_ONCE", size)
        seen = {key: [entry for entry in history if entry.sequence <= last] for key, history in cases.items()}
        states = [(key, replay(history, study.rules, before)) for key, history in seen.items() if history]
        found = histories.replayed_cases(study, last, study.rules, variables, before)
        assert found.equals(case_table(states, variables))
        assert all(0 < len(each) <= size for each in histories.replayed_batches(study, last, study.rules, []))
