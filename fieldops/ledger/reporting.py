"""Appending one outcome, which is most of what a study is sent.

A study's writers take turns, so how long each holds the lock decides how many get through. Here the case's
new state is worked out first, with no lock. It is then written in one exchange with the database, on
condition that neither the case nor the study's rules have changed since they were read.
"""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, transaction
from django.db.models import QuerySet
from django.utils import timezone

from fieldops.access import Actor
from fieldops.database.lookups import Lookup, columns_of, unforeseen
from fieldops.ledger.turns import turn_at
from fieldops.models import Event
from fieldops.queries.histories import ENTRY_FIELDS
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.entries import Entry
from fieldops.rules.history import CaseState, replay
from fieldops.rules.nesting import CASE_TYPE

_EVENT_COLUMNS = [name for name in columns_of(Event) if name not in ("id", "sequence")]
# The first subquery is for the reason given at `unforeseen`.
_CHANGE_CASE = """
UPDATE fieldops_case SET {changes} WHERE study_id = (SELECT %s) AND case_id = %s AND version = %s
AND %s = (SELECT rules_document FROM fieldops_study WHERE id = fieldops_case.study_id)"""
_COUNT = "UPDATE fieldops_ledgerhead SET sequence = sequence + 1 WHERE study_id = {study}"
_ADD_EVENT = "INSERT INTO fieldops_event (sequence, {names}) SELECT {sequence}, {slots}"


def append_if_undisturbed(
    actor: Actor, case_id: str, version: int | None, report: Callable[[StudyRules], Entry]
) -> tuple[Event, CaseState] | None:
    """The event and the case after it. None, with nothing written, leaves the matter to `open_ledger`.

    That is so for a case that is unknown, another team's, past `version`, in a school study or just changed.
    """
    rules, history = actor.study.rules, [Entry(*row) for row in _history(actor.study.pk, case_id)]
    if not (case_id and history):
        return None
    before = replay(history, rules)
    is_theirs = actor.teams is None or before.team in actor.teams
    if not is_theirs or version not in (None, before.version) or CASE_TYPE in before.variables:
        return None
    entry, now = report(rules), timezone.now()
    # Its number is not known yet, and only its being the last matters to the state.
    entry = replace(entry, sequence=history[-1].sequence + 1, occurred_at=entry.occurred_at or now)
    after = replay([*history, entry], rules)
    event = Event(
        study=actor.study,
        case_id=case_id,
        recorded_at=now,
        actor=actor.user,
        job=actor.job,
        **{name: getattr(entry, name) for name in ENTRY_FIELDS},
    )
    with turn_at(actor.study.pk):
        event.sequence = _write(event, before, after)
    return (event, after) if event.sequence else None


@Lookup
def _history(study_id: int, case_id: str) -> QuerySet[Event, Any]:
    events = Event.objects.filter(study=unforeseen(study_id), case_id=case_id)
    return events.order_by("sequence").values_list(*ENTRY_FIELDS)


def _write(event: Event, before: CaseState, after: CaseState) -> int:
    """The event's number, or 0 if the condition failed."""
    connection, study = connections[DEFAULT_DB_ALIAS], event.study
    changes = {name: new for name, old, new in zip(after._fields, before, after, strict=True) if new != old}
    change_case = _CHANGE_CASE.format(changes=", ".join(f"{name} = %s" for name in changes))
    case_values: list[Any] = [
        *changes.values(),
        study.pk,
        event.case_id,
        before.version,
        json.dumps(study.rules_document),
    ]
    row = {name: getattr(event, name) for name in _EVENT_COLUMNS}
    row["details"] = json.dumps(event.details)
    for name in ("occurred_at", "recorded_at"):
        row[name] = connection.ops.adapt_datetimefield_value(row[name])
    columns = {"names": ", ".join(row), "slots": ", ".join(["%s"] * len(row))}
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            # Sent together they share a transaction, and the second sees whatever the first waited for.
            cursor.execute(
                "SELECT FROM fieldops_ledgerhead WHERE study_id = %s FOR UPDATE; "
                f"WITH changed AS ({change_case} RETURNING study_id), "
                f"counted AS ({_COUNT.format(study='(TABLE changed)')} RETURNING sequence) "
                f"{_ADD_EVENT.format(**columns, sequence='sequence')} FROM counted RETURNING sequence",
                [study.pk, *case_values, *row.values()],
            )
            cursor.nextset()
            return next((sequence for (sequence,) in cursor.fetchall()), 0)
        with transaction.atomic():  # with no RETURNING, which SQLite lacks before 3.35
            if not cursor.execute(change_case, case_values).rowcount:
                return 0
            cursor.execute(_COUNT.format(study="%s"), [study.pk])
            cursor.execute("SELECT sequence FROM fieldops_ledgerhead WHERE study_id = %s", [study.pk])
            [(sequence,)] = cursor.fetchall()
            cursor.execute(_ADD_EVENT.format(**columns, sequence="%s"), [sequence, *row.values()])
            return sequence
