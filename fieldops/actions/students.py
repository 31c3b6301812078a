"""Attaching anonymous student records to their class."""

from collections.abc import Iterable
from typing import Any

from pydantic import Field

from fieldops.access import FIELD_STAFF, Actor
from fieldops.actions.outcomes import Report
from fieldops.errors import InvalidInput
from fieldops.layouts.cases import spell_variables
from fieldops.ledger import open_ledger
from fieldops.models import Case
from fieldops.queries.cases import variable_names
from fieldops.rules.dispositions import PENDING
from fieldops.rules.history import CaseState
from fieldops.seats import (
    MOST_SEATS,
    Seated,
    class_members,
    seat_id,
    seating_faults,
    seating_notes,
    write_records,
)
from fieldops.specs import Spec
from fieldops.values import Text


class StudentRecord(Report):
    disposition: str = "responded"
    student: int | None = Field(
        default=None, ge=1, le=MOST_SEATS, description="The seat; by default the next free."
    )
    variables: dict[str, Text | None] = {}


class StudentRecords(Spec):
    records: list[StudentRecord] = Field(min_length=1, max_length=MOST_SEATS)


def find_class(actor: Actor, class_id: str) -> tuple[Case, dict[str, CaseState]]:
    """The class's case, and its `class_members`."""
    case = actor.case(class_id)
    if not (classes := class_members(actor.study, [class_id])):
        message = f"The case {class_id!r} is not a drawn class, or has been withdrawn."
        raise InvalidInput("unknown_class", message)
    return case, classes[class_id]


def visible_seats(actor: Actor, class_ids: Iterable[str]) -> dict[str, list[CaseState]]:
    """For each of these classes that the actor may see, those of its seats that they may see."""

    def is_visible(state: CaseState) -> bool:
        return actor.teams is None or state.team in actor.teams

    return {
        class_id: [state for case_id, state in cases.items() if case_id != class_id and is_visible(state)]
        for class_id, cases in class_members(actor.study, class_ids).items()
        if is_visible(cases[class_id])
    }


def add_records(actor: Actor, class_id: str, request: StudentRecords) -> dict[str, Any]:
    actor.require(*FIELD_STAFF)
    with open_ledger(actor) as ledger:
        _, members = find_class(actor, class_id)
        classes = {class_id: members}
        taken = {case_id for case_id, state in classes[class_id].items() if state.disposition != PENDING}
        taken |= {seat_id(class_id, record.student) for record in request.records if record.student}
        free = (seat for seat in range(1, 3 * MOST_SEATS) if seat_id(class_id, seat) not in taken)
        known, seated = variable_names(actor.study), []
        for index, record in enumerate(request.records):
            try:
                names, outcome = (
                    spell_variables(record.variables, known),
                    record.entry(record.disposition, ledger.rules),
                )
            except InvalidInput as error:
                raise error.at(f"records[{index}]") from None
            variables = {
                name: value for name, value in zip(names, record.variables.values(), strict=True) if value
            }
            known += ledger.add_variables(variables) if set(variables) - set(known) else []
            seated.append(Seated(class_id, record.student or next(free), [outcome], variables))
        for index, message in seating_faults(seated, classes):
            raise InvalidInput("invalid_seat", f"records[{index}]: {message}")
        ids = [seat_id(class_id, record.seat) for record in seated]
        for case_id in set(ids) & set(classes[class_id]):
            actor.case(case_id)  # a student can be in another team than the class
        write_records(ledger, seated, classes, skip_repeats=False)
    return {"class_case": class_id, "case_ids": ids, "warnings": seating_notes(seated, classes)}
