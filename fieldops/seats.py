"""The seats of drawn classes, and the student records that fill them.

A drawn class has a case for each of its seats, so that a student who gives no record is a nonrespondent.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fieldops.batching import batches
from fieldops.database.fields import VariableValue
from fieldops.errors import InvalidInput, counted, listing
from fieldops.ledger import Effect, Ledger
from fieldops.models import Study
from fieldops.queries.cases import case_states
from fieldops.rules import nesting
from fieldops.rules.dispositions import PENDING
from fieldops.rules.edits import edits
from fieldops.rules.entries import DESIGN_FIELDS, Entry, Kind
from fieldops.rules.history import CaseState, replay
from fieldops.rules.locks import refuse_change_of_design

MOST_SEATS = 2000
_OF_THE_CLASS = (*nesting.INHERITED, nesting.CLASS_CASE, nesting.CLASS_GRADE, *nesting.CLASS_PROBABILITIES)


@dataclass(frozen=True)
class Seated:
    class_id: str
    seat: int
    outcomes: list[Entry]
    variables: dict[str, str]


def seat_id(class_id: str, seat: int) -> str:
    return f"{class_id}-s{seat}"


def new_seat(of_class: Mapping[str, Any]) -> Entry:
    """`of_class` has the class's base weight, design fields and variables."""
    variables = {name: value for name in _OF_THE_CLASS if (value := of_class["variables"].get(name))}
    variables |= {nesting.CASE_TYPE: "student", "grade": variables[nesting.CLASS_GRADE]}
    fields = {name: of_class[name] for name in ("base_weight", *DESIGN_FIELDS) if of_class.get(name)}
    return Entry(Kind.CREATED, details=fields | {"variables": variables})


def class_members(study: Study, class_ids: Iterable[str]) -> dict[str, dict[str, CaseState]]:
    """For each of these that is a class in force, its own case and those of its seats."""
    members: dict[str, dict[str, CaseState]] = defaultdict(dict)
    for ids in batches(set(class_ids) - {""}):
        cases = study.cases.alias(of_class=VariableValue(nesting.CLASS_CASE)).filter(of_class__in=ids)
        for case_id, state in case_states(cases):
            if state.variables.get(nesting.CASE_TYPE) != nesting.WITHDRAWN:
                members[state.variables[nesting.CLASS_CASE]][case_id] = state
    return {class_id: cases for class_id, cases in members.items() if class_id in cases}


def seating_faults(
    records: Sequence[Seated], classes: Mapping[str, Mapping[str, CaseState]]
) -> list[tuple[int, str]]:
    """A class can have more students than were listed, but a gap in their numbers would invent some."""
    faults, used = [], set[tuple[str, int]]()
    last = {class_id: len(members) - 1 for class_id, members in classes.items()}
    for index, record in sorted(enumerate(records), key=lambda pair: pair[1].seat):
        if (record.class_id, record.seat) in used:
            faults.append((index, f"Student {record.seat} of this class is given twice."))
        elif record.seat > min(last[record.class_id] + 1, MOST_SEATS):
            seats = last[record.class_id]
            faults.append(
                (index, f"The class has {seats} seats. Number its students from 1, with no gap above that.")
            )
        else:
            last[record.class_id] = max(last[record.class_id], record.seat)
        used.add((record.class_id, record.seat))
    return faults


def seating_notes(records: Sequence[Seated], classes: Mapping[str, Mapping[str, CaseState]]) -> list[str]:
    extra = [
        each.class_id for each in records if seat_id(each.class_id, each.seat) not in classes[each.class_id]
    ]
    message = (
        f"There are more records than seats in {listing(dict.fromkeys(extra))}, "
        f"which adds {counted(len(extra), 'seat')}. Check that none was sent twice."
    )
    return [message] if extra else []


def write_records(
    ledger: Ledger,
    records: Sequence[Seated],
    classes: Mapping[str, Mapping[str, CaseState]],
    *,
    skip_repeats: bool,
) -> Effect:
    """A class that is still pending has responded once one of its students has."""
    by_id = {seat_id(record.class_id, record.seat): record for record in records}
    answers = {
        record.class_id: Entry(Kind.OUTCOME, outcome.occurred_at, "responded")
        for record in records
        for outcome in record.outcomes
        if ledger.rules.catalogue[outcome.disposition].aapor_class in ledger.rules.responding_classes
        and classes[record.class_id][record.class_id].disposition == PENDING
    }

    def entries_for(case_id: str, history: list[Entry]) -> list[Entry]:
        if case_id in answers:
            return [answers[case_id]]
        record, created = by_id[case_id], list[Entry]()
        if case_id not in (members := classes[record.class_id]):
            created = refuse_used_id(case_id, history) or [new_seat(members[record.class_id]._asdict())]
        state, variables = replay([*history, *created], ledger.rules), record.variables
        reported = {entry.disposition for entry in history if skip_repeats and state.disposition != PENDING}
        if state.disposition == PENDING and any(entry.disposition for entry in history):
            # The seat's earlier record was corrected away, and none of its answers may pass to this one.
            fresh = new_seat(members[record.class_id]._asdict()).details["variables"]
            variables = dict.fromkeys(state.variables) | fresh | variables
        changes = edits(state, {"variables": variables})
        for entry in changes:
            refuse_change_of_design(ledger.locked, case_id, state, entry)
        return [*created, *changes, *(each for each in record.outcomes if each.disposition not in reported)]

    return ledger.append([*by_id, *answers], entries_for, drawing=True)


def refuse_used_id(case_id: str, history: list[Entry]) -> list[Entry]:
    if history:
        raise InvalidInput(
            "name_taken", f"A class or a student would get the ID {case_id!r}, which a school has."
        )
    return []
