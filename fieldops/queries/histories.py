"""Reading the ledger, and the cases that it gives at any point."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from datetime import UTC, datetime
from operator import itemgetter
from typing import Any

import pyarrow as pa
from django.db import connection

from fieldops.batching import collector_paused
from fieldops.database.bulk import rows_of_cases
from fieldops.models import Event, Study
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.entries import Entry, Kind
from fieldops.rules.frames import case_schema, replayed_table

ENTRY_FIELDS = [field.name for field in fields(Entry)]
ENTRIES_AT_ONCE = 10_000
_VALUES_AT_ONCE = 200_000

_SPAN = "c.study_id = %s AND c.kind = %s AND c.sequence > %s AND c.sequence <= %s"
_SAME_CASE = "e.study_id = c.study_id AND e.case_id = c.case_id"
_AFTER = "e.sequence > c.sequence AND e.sequence <= %s"
_COLUMNS = "c.sequence, e.sequence, e.kind, {}, e.disposition, e.mode, e.date_of_death, e.details"
_UTC_TIME = "e.occurred_at AT TIME ZONE 'UTC'"  # as SQLite keeps it, and far quicker to load than with a zone
_CREATED = f"SELECT sequence, case_id, details FROM fieldops_event c WHERE {_SPAN} ORDER BY 1"
# Each makes its planner look the cases up by index. Left to choose, it may scan the ledger for each batch.
# With `_AFTER` inside the subquery, PostgreSQL without statistics takes the index of sequence numbers.
_LATER = {
    "postgresql": f"SELECT {_COLUMNS.format(_UTC_TIME)} FROM fieldops_event c, "
    f"LATERAL (SELECT * FROM fieldops_event e WHERE {_SAME_CASE} OFFSET 0) e "
    f"WHERE {_AFTER} AND {_SPAN} ORDER BY 1, 2",
    "sqlite": f"SELECT {_COLUMNS.format('e.occurred_at')} FROM fieldops_event c "
    f"CROSS JOIN fieldops_event e INDEXED BY case_history ON {_SAME_CASE} "
    f"WHERE {_AFTER} AND {_SPAN} ORDER BY 1, 2",
}


def histories_of(study: Study, case_ids: Iterable[str], until: int | None = None) -> dict[str, list[Entry]]:
    """The entries of those of the cases that exist, up to the number `until`."""
    histories = defaultdict(list)
    rows = rows_of_cases(Event, ["case_id", *ENTRY_FIELDS], study.pk, case_ids)
    for row in sorted(rows, key=itemgetter(1 + ENTRY_FIELDS.index("sequence"))):
        entry = Entry(*row[1:])
        if until is None or entry.sequence <= until:
            histories[row[0]].append(entry)
    return dict(histories)


def replayed_cases(
    study: Study, sequence: int, rules: StudyRules, variables: Sequence[str], before: datetime | None = None
) -> pa.Table:
    """The cases as they stood at `sequence`, in the order in which they were added."""
    parts = replayed_batches(study, sequence, rules, variables, before)
    return pa.concat_tables([case_schema(variables).empty_table(), *parts])


def replayed_batches(
    study: Study, sequence: int, rules: StudyRules, variables: Sequence[str], before: datetime | None = None
) -> Iterator[pa.Table]:
    """As `replayed_cases`, a few thousand cases at a time. No batch is empty, and no lock is needed."""
    stretch = max(min(_VALUES_AT_ONCE // (study.variables.count() + 1), ENTRIES_AT_ONCE), 1)
    for start in range(0, sequence, stretch):
        span = [study.pk, Kind.CREATED.value, start, min(start + stretch, sequence)]
        with collector_paused():
            batch = _replayed_span(span, sequence, rules, variables, before)
        if batch is not None:
            yield batch


def _replayed_span(
    span: list[Any], sequence: int, rules: StudyRules, variables: Sequence[str], before: datetime | None
) -> pa.Table | None:
    if not (created := _fetched(_CREATED, span)):
        return None
    numbers, case_ids, details = zip(*created, strict=True)
    row_of, later = {number: row for row, number in enumerate(numbers)}, defaultdict(list)
    for number, entry in _later_entries(span, sequence):
        later[row_of[number]].append(entry)
    return replayed_table(case_ids, _parsed(details), later, rules, variables, before)


def _later_entries(span: list[Any], sequence: int) -> Iterator[tuple[int, Entry]]:
    """Those of the cases created in `span`, each with the number of its case's first."""
    rows = _fetched(_LATER[connection.vendor], [sequence, *span])
    for (first, number, kind, when, disposition, mode, death, _), details in zip(
        rows, _parsed(row[-1] for row in rows), strict=True
    ):
        yield first, Entry(kind, when.replace(tzinfo=UTC), disposition, mode, death, "", details, number)


def _fetched(query: str, parameters: list[Any]) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(query, parameters)
        return cursor.fetchall()


def _parsed(documents: Iterable[str]) -> list[dict[str, Any]]:
    """As one document, whose parser is started once and shares the text of the keys."""
    return json.loads(f"[{','.join(documents)}]")


def ledger_sequence(study: Study) -> int:
    return Study.objects.values_list("head__sequence", flat=True).get(pk=study.pk)
