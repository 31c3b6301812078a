"""Entering a school's class list, and drawing its classes."""

import math
from dataclasses import asdict
from typing import Any

from pydantic import Field

from fieldops.access import FIELD_STAFF, Actor
from fieldops.errors import Conflict, InvalidInput, listing
from fieldops.layouts.cases import spell_variables
from fieldops.ledger import Ledger, open_ledger
from fieldops.models import Case, Role
from fieldops.queries.cases import variable_names
from fieldops.rules import nesting
from fieldops.rules.dispositions import PENDING
from fieldops.rules.edits import edits
from fieldops.rules.entries import DESIGN_FIELDS, Entry, Kind
from fieldops.rules.history import CaseState, replay
from fieldops.seats import class_members, new_seat, refuse_used_id, seat_id
from fieldops.tables.levels import level_text
from fieldops.values import Reason
from sampling.designs.design import Design
from sampling.designs.schools.classes import ClassList, DrawnClass, draw_classes
from sampling.designs.schools.spec import SchoolDesign
from sampling.designs.stages.plan import ALGORITHM_VERSION
from sampling.models import ClassDraw, Sample

Row = dict[str, Any]  # a `DrawnClass`, with its `case_id`


class ClassDrawRequest(ClassList):
    reason: Reason | None = Field(default=None, description="Why an earlier draw is redone. For managers.")


def find_school(actor: Actor, case_id: str) -> tuple[Sample, Case]:
    school, sample = actor.case(case_id), actor.study.samples.first()
    if not (sample and "schools" in sample.design and school.variables.get(nesting.CASE_TYPE) == "school"):
        raise InvalidInput("not_a_school", f"The case {case_id!r} is not a school of a school sample.")
    return sample, school


def school_design(sample: Sample) -> SchoolDesign:
    design = Design.model_validate(sample.design).schools
    assert design
    return design


def enter_class_list(actor: Actor, case_id: str, request: ClassDrawRequest) -> ClassDraw:
    actor.require(*FIELD_STAFF)
    with open_ledger(actor) as ledger:
        sample, school = find_school(actor, case_id)
        earlier = list(sample.class_draws.filter(school=case_id))
        _refuse_out_of_turn(actor, school, request, earlier)
        warnings: list[str] = []
        drawn, variables = _draw(sample, school, request, warnings)
        before, classes = earlier[-1].classes if earlier else [], _with_case_ids(case_id, drawn, earlier)
        _withdraw(ledger, [row["case_id"] for row in before if row not in classes], request.reason or "")
        _note_enrolment(ledger, case_id, variables, earlier[-1].variables if earlier else {})
        _add_classes(ledger, actor.case(case_id), [row for row in classes if row not in before])
        action = "classes.redrawn" if earlier else "classes.drawn"
        actor.audit(action, school=case_id, reason=request.reason, before=before, classes=classes)
        return ClassDraw.objects.create(
            sample=sample,
            actor=actor.user,
            school=case_id,
            number=len(earlier) + 1,
            class_list=request.model_dump(mode="json", exclude={"reason"}),
            classes=classes,
            variables=variables,
            warnings=warnings,
            reason=request.reason or "",
            algorithm_version=ALGORITHM_VERSION,
        )


def _draw(
    sample: Sample, school: Case, listed: ClassList, warnings: list[str]
) -> tuple[list[DrawnClass], dict[str, str]]:
    return draw_classes(school_design(sample), school.variables, listed, sample.seed, warnings.append)


def _refuse_out_of_turn(
    actor: Actor, school: Case, request: ClassDrawRequest, earlier: list[ClassDraw]
) -> None:
    if not school.respondent:
        message = f"The school is {school.disposition!r}, and classes are drawn only once it has agreed."
        raise Conflict("school_not_agreed", message, "Record the outcome `responded` for it first.")
    if earlier and not request.reason:
        hint = "If the list was wrong, a manager can send the right one with a `reason`."
        raise Conflict("already_drawn", "The classes of this school have been drawn.", hint)
    if earlier:
        actor.require(Role.MANAGER)


def _with_case_ids(school_id: str, drawn: list[DrawnClass], earlier: list[ClassDraw]) -> list[Row]:
    """A class that is drawn again just as it was keeps its case."""
    standing = earlier[-1].classes if earlier else []
    used, rows = len({row["case_id"] for draw in earlier for row in draw.classes}), []
    for facts in map(asdict, drawn):
        kept = next((row for row in standing if facts.items() <= row.items()), None)
        used += kept is None
        rows.append(kept or {"case_id": f"{school_id}-c{used}", **facts})
    return rows


def _is_worked(class_id: str, cases: dict[str, CaseState]) -> bool:
    """A class that proved not to exist, or not to be eligible, may be replaced."""
    if cases[class_id].eligibility == "ineligible":
        return any(case.respondent for case in cases.values())
    return any(case.disposition != PENDING for case in cases.values())


def _withdraw(ledger: Ledger, class_ids: list[str], reason: str) -> None:
    classes = class_members(ledger.study, class_ids)
    if worked := [name for name, cases in classes.items() if _is_worked(name, cases)]:
        raise Conflict(
            "classes_worked",
            f"The new list would replace or change the class {listing(worked)}, which has outcomes.",
            "Refusals are not replaced. If the outcomes are mistakes, correct them to `pending` first.",
        )
    details = {"base_weight": None, "team": None, "variables": {nesting.CASE_TYPE: nesting.WITHDRAWN}}
    case_ids = [case_id for cases in classes.values() for case_id in cases]
    ledger.append(case_ids, lambda *_: [Entry(Kind.EDITED, note=reason, details=details)], drawing=True)


def _note_enrolment(
    ledger: Ledger, school_id: str, variables: dict[str, str], earlier: dict[str, str]
) -> None:
    """A new list changes only the counts in which it differs from the old, so corrections stand."""
    given = {name: None for name in earlier if name.startswith(nesting.enrolled(""))} | variables
    changes = {name: value for name, value in given.items() if value != earlier.get(name)}
    names = spell_variables(changes, variable_names(ledger.study))
    ledger.add_variables(names)
    details = {"variables": dict(zip(names, changes.values(), strict=True))}
    ledger.append([school_id], lambda _, history: edits(replay(history, ledger.rules), details), drawing=True)


def _add_classes(ledger: Ledger, school: Case, classes: list[Row]) -> None:
    inherited = {name: school.variables[name] for name in nesting.INHERITED if name in school.variables}
    fields = {name: getattr(school, name) for name in DESIGN_FIELDS if getattr(school, name)}
    entries = {}
    for row in classes:
        variables = inherited | {
            nesting.CASE_TYPE: "class",
            nesting.CLASS_CASE: row["case_id"],
            nesting.CLASS_GRADE: row["grade"],
            "class_name": row["name"],
            "grade_probability": school.variables[nesting.supplied_grade(row["grade"])],
            "class_probability": level_text(row["probability"]),
        }
        stages = (*nesting.SCHOOL_PROBABILITIES, *nesting.CLASS_PROBABILITIES)
        weight = 1 / math.prod(float(variables[name]) for name in stages)
        details = {"base_weight": weight, **fields, "variables": variables}
        entries[row["case_id"]] = Entry(Kind.CREATED, details=details)
        entries |= {
            seat_id(row["case_id"], seat): new_seat(details) for seat in range(1, row["students"] + 1)
        }
    ledger.append(
        entries, lambda case_id, history: refuse_used_id(case_id, history) or [entries[case_id]], drawing=True
    )


def classes_again(sample: Sample) -> tuple[dict[str, Any], dict[str, Any]]:
    """By school, the classes that its list in force gives now, and those that it gave."""
    again, stored = {}, {}
    for school_id, draw in {draw.school: draw for draw in sample.class_draws.all()}.items():
        school = sample.study.cases.get(case_id=school_id)
        again[school_id] = tuple(_draw(sample, school, ClassList.model_validate(draw.class_list), [])[0])
        stored[school_id] = tuple(
            DrawnClass(**{key: value for key, value in row.items() if key != "case_id"})
            for row in draw.classes
        )
    return again, stored
