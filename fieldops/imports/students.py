"""The students file: one anonymous record per row, with the class that it came from."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

from fieldops.errors import InvalidInput
from fieldops.imports.request import Upload
from fieldops.layouts.cases import variable_columns
from fieldops.layouts.events import EVENT_COLUMNS, read_outcomes
from fieldops.ledger import Ledger
from fieldops.models import Study
from fieldops.queries.cases import variable_names
from fieldops.rules.dispositions import PENDING
from fieldops.rules.edits import edits
from fieldops.rules.entries import Entry, Kind
from fieldops.rules.history import CaseState
from fieldops.rules.nesting import CLASS_CASE
from fieldops.seats import (
    MOST_SEATS,
    Seated,
    class_members,
    seat_id,
    seating_faults,
    seating_notes,
    write_records,
)
from fieldops.tables.table import Table


def prepare_students(study: Study, upload: Upload) -> Callable[[Ledger], dict[str, Any]]:
    table = upload.table([CLASS_CASE], ["student", "disposition", *EVENT_COLUMNS])
    class_ids, variables = table.text(CLASS_CASE), variable_columns(table, variable_names(study))
    if "disposition" in table:
        outcomes = read_outcomes(table, study.rules, upload.request.codes)
    elif upload.request.codes:
        raise InvalidInput("missing_column", f"`codes` is given, but {table.name} has no disposition column.")
    else:
        outcomes = [[Entry(Kind.OUTCOME, disposition="responded")]] * len(class_ids)
        table.notes.append(f"{table.name} has no disposition column, so every student in it responded.")
    seats = _seats(table)
    table.problems.raise_any()
    records = [
        Seated(
            class_id, seat, outcomes[at], {name: cells[at] for name, cells in variables.items() if cells[at]}
        )
        for at, (class_id, seat) in enumerate(zip(class_ids, seats, strict=True))
    ]

    def apply(ledger: Ledger) -> dict[str, Any]:
        classes = class_members(study, class_ids)
        for at in (at for at, class_id in enumerate(class_ids) if class_id not in classes):
            table.refuse(
                at, CLASS_CASE, f"{class_ids[at][:200]!r} is not a drawn class, or has been withdrawn."
            )
        table.problems.raise_any()
        for at, message in seating_faults(records, classes):
            table.refuse(at, "student", message)
        for at, record in enumerate(() if "student" in table else records):
            if _is_anothers_seat(record, classes[record.class_id]):
                message = f"Student {record.seat} of this class already has another record."
                table.refuse(at, CLASS_CASE, f"{message} Number the rows in a column `student`.")
        table.problems.raise_any()
        added = ledger.add_variables(variables)
        effect = write_records(ledger, records, classes, skip_repeats=True)
        changed = bool(effect.events or added)
        return {
            "rows": len(records),
            "changed": changed,
            **effect.as_dict(),
            "variables_added": added,
            "notes": [*table.notes, *seating_notes(records, classes)],
        }

    return apply


def _seats(table: Table) -> list[int]:
    """Without numbers, a class's rows take its seats in order."""
    if "student" in table:
        return [int(number or 0) for number in table.numbers("student", _require_seat)]
    seats, so_far = [], Counter[str]()
    for class_id in table.text(CLASS_CASE):
        so_far[class_id] += 1
        seats.append(so_far[class_id])
    return seats


def _require_seat(number: float | None) -> None:
    if number is None or not (number.is_integer() and 1 <= number <= MOST_SEATS):
        raise InvalidInput("invalid_seat", "`student` numbers the students of each class from 1.")


def _is_anothers_seat(record: Seated, members: Mapping[str, CaseState]) -> bool:
    state = members.get(seat_id(record.class_id, record.seat))
    if state is None or state.disposition == PENDING:
        return False
    reported = [outcome.disposition for outcome in record.outcomes]
    return state.disposition not in reported or bool(edits(state, {"variables": record.variables}))
