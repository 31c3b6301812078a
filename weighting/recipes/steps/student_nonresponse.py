from collections import Counter, defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import Field

from fieldops.errors import InvalidInput, listing
from fieldops.rules.nesting import (
    CLASS_GRADE,
    CLASS_PROBABILITIES,
    COVERED_ENROLMENT,
    NESTING_VARIABLES,
    SCHOOL_PROBABILITIES,
    supplied_grade,
)
from fieldops.tables.levels import LevelIndex, code_levels
from weighting.methods.student_cells import Cap, Cell, Grade, student_cells
from weighting.methods.terms import Floats
from weighting.recipes import schools
from weighting.recipes.enrolment import GradeEnrolment, grade_columns, sex_key
from weighting.recipes.model import Step
from weighting.recipes.sample import Mask, Sample, StepContext, Weights
from weighting.recipes.watching import SchoolGrades, show

_MAY_COME_BEFORE = {"base_weight", "subset", "school_nonresponse"}
_ROUNDING = 1e-3  # that a file's probabilities may have had
_FAR_FROM_THE_FRAME = 3

# The rows of a school's responding students, by grade and then by sex.
Responding = dict[str, dict[str, list[int]]]


class StudentNonresponse(Step):
    """Makes a student's weight within the school enrolled / responding, by grade and sex.

    That takes the place of 1 / (grade probability * class probability) in the base weight. The cells are
    those of the whole study, even in a subset, and a replicate keeps or drops a school whole.
    """

    TITLE = "Student nonresponse"
    PURPOSE = "Within each school, responding students stand for those enrolled."

    sex: str | None = Field(default="sex", description="The students' variable; null to go by grade alone.")
    cap_factor: float = Field(default=2, ge=1, description="The 2 of the cap, 2 N / min(10, N).")
    cap_students: int = Field(default=10, ge=1, le=10**9, description="The 10 of the cap.")

    def variables(self) -> list[str]:
        design = [*NESTING_VARIABLES, *SCHOOL_PROBABILITIES, *CLASS_PROBABILITIES]
        return [*design, CLASS_GRADE, COVERED_ENROLMENT, *filter(None, [self.sex])]

    def apply(self, weights: Weights, context: StepContext) -> Weights:
        sample = context.sample
        schools.require_nesting(sample)
        if earlier := [name for name in context.earlier_steps if name not in _MAY_COME_BEFORE]:
            message = f"This step replaces a part of the base weight, which `{earlier[0]}` has changed."
            hint = "Only `subset` and `school_nonresponse` may come before it."
            raise InvalidInput("misplaced_step", message, hint)
        students, taking_part = schools.responding_students(sample), schools.participating_schools(sample)
        enrolments = [
            GradeEnrolment(sample, label, columns, taking_part)
            for label, columns in grade_columns(sample.cases.columns).items()
        ]
        of_grade, of_class = (
            schools.read_probabilities(sample, name, students) for name in CLASS_PROBABILITIES
        )
        _check_base_weights(students, of_grade * of_class, context)
        responding = self._responding(sample, students, enrolments, of_grade)
        self._warn_of_strange_sexes(enrolments, responding, context)
        for warning in schools.doubtful_classes(sample):
            context.warn(warning)

        # The students of a school with no respondent keep their weight, for `school_nonresponse` to hand on.
        factors = np.where(taking_part[schools.school_rows(sample)], 0.0, 1.0)
        account = _Account(sample, Cap(self.cap_factor, self.cap_students), by_sex=bool(self.sex))
        for school in sorted(responding, key=account.case_ids.__getitem__):
            for cell in account.cells_of(school, enrolments, responding[school], context):
                for grade in cell.grades:
                    for sex, rows in responding[school].get(grade, {}).items():
                        if cell.sex in (None, sex):
                            factors[rows] = cell.weight * of_grade[rows] * of_class[rows]
        account.close(taking_part, context)
        return replace(weights.times(factors[:, None]), covers_unknown=True)

    def _responding(
        self, sample: Sample, students: Mask, enrolments: list[GradeEnrolment], of_grade: Floats
    ) -> dict[int, Responding]:
        """By the school's row. A student's grade must be one that the school supplies, at the same odds."""
        rows, school_of = np.flatnonzero(students), schools.school_rows(sample)
        grades = code_levels(sample.column(CLASS_GRADE)[students])
        index = LevelIndex(each.label for each in enrolments)
        found: dict[int, Responding] = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
        sexes = sample.column(self.sex).to_numpy() if self.sex else np.full(len(students), "")
        keys = {value: sex_key(value) for value in set(sexes[rows])}
        for code, label in enumerate(grades.labels):
            members, at = rows[grades.codes == code], index.find(label)
            stated = np.nan if at is None else enrolments[at].probabilities[school_of[members]]
            faulty = ~np.isclose(of_grade[members], stated, rtol=_ROUNDING, atol=0)
            if at is None or faulty.any():
                raise InvalidInput(
                    "invalid_nesting",
                    f"The `{CLASS_GRADE}` of {schools.named(sample, members[faulty], 'student')} is "
                    f"{label!r}, but their school's `{supplied_grade(label or 'G')}` is blank, or differs "
                    f"from their `{CLASS_PROBABILITIES[0]}`.",
                    "Restore the values that the draws gave.",
                )
            for row in members.tolist():
                found[int(school_of[row])][enrolments[at].label][keys[sexes[row]]].append(row)
        return found

    def _warn_of_strange_sexes(
        self, enrolments: list[GradeEnrolment], responding: dict[int, Responding], context: StepContext
    ) -> None:
        known = {sex for school in responding.values() for grade in school.values() for sex in grade}
        counted = {sex for each in enrolments for sex, counts in each.by_sex.items() if (counts > 0).any()}
        if self.sex and (strange := sorted(counted - known)):
            context.warn(
                f"Schools count their students of the sex {listing(strange)}, which no respondent has in "
                f"{self.sex}. Check the names of the `enrolled_` variables."
            )


def _check_base_weights(students: Mask, within_school: Floats, context: StepContext) -> None:
    sample = context.sample
    stages = [schools.read_probabilities(sample, name, students) for name in SCHOOL_PROBABILITIES]
    product = sample.base_weights[:, 0] * within_school * np.prod(stages, axis=0)
    if (odd := students & (np.abs(product - 1) > _ROUNDING)).any():
        context.warn(
            f"The base weight of {schools.named(sample, odd, 'student')} is not 1 / the product of the five "
            "probabilities. The difference stays in the weight, so their schools miss their enrolment."
        )


class _Account:
    """Makes each school's cells, and keeps what the report must say of them."""

    def __init__(self, sample: Sample, cap: Cap, *, by_sex: bool) -> None:
        self.case_ids: list[str] = sample.cases["case_id"].tolist()
        self._cap, self._by_sex = cap, by_sex
        self._cells: list[tuple[int, Cell]] = []
        self._doubts: list[dict[str, Any]] = []

    def cells_of(
        self, school: int, enrolments: list[GradeEnrolment], responding: Responding, context: StepContext
    ) -> list[Cell]:
        grades = []
        for enrolment in (each for each in enrolments if each.supplied[school]):
            counts = {sex: len(rows) for sex, rows in responding.get(enrolment.label, {}).items()}
            grade, doubt = enrolment.of_school(school, counts)
            self._note(school, grade, doubt)
            if grade.responding > grade.enrolled:
                self._note(
                    school, grade, "More responded than are enrolled, so the respondents' count was used"
                )
            grades.append(grade)
        show(context, SchoolGrades(school, grades, self._cap))
        cells = student_cells(grades, self._cap)
        self._cells += [(school, cell) for cell in cells]
        return cells

    def _note(self, school: int, grade: Grade, doubt: str | None) -> None:
        if doubt:
            counts = {"enrolled": grade.enrolled, "respondents": grade.responding}
            self._doubts.append(
                {"school": self.case_ids[school], "grade": grade.label, **counts, "doubt": doubt}
            )

    def close(self, taking_part: Mask, context: StepContext) -> None:
        sample = context.sample
        merges = [
            {
                "school": self.case_ids[school],
                "grades": list(cell.grades),
                "reason": cell.reason,
                "enrolled": cell.enrolled,
                "respondents": cell.responding,
                "weight": cell.weight,
                "over_cap": bool(self._cap.fault(cell)),
            }
            for school, cell in self._cells
            if len(cell.grades) > 1 or (cell.reason and self._by_sex) or self._cap.fault(cell)
        ]
        context.details["students"] = {
            "schools": int(taking_part.sum()),
            "cells": len(self._cells),
            "enrolled": sum(cell.enrolled for _, cell in self._cells),
            "respondents": sum(cell.responding for _, cell in self._cells),
            "merges": merges,
            "merges_by_reason": dict(Counter(merge["reason"] for merge in merges).most_common()),
            "doubts": self._doubts,
        }
        for doubt in dict.fromkeys(each["doubt"] for each in self._doubts):
            places = [
                f"{each['school']} grade {each['grade']}" for each in self._doubts if each["doubt"] == doubt
            ]
            context.warn(f"{doubt}: {listing(places)}.")
        if over := [school for school, cell in self._cells if self._cap.fault(cell)]:
            context.warn(
                f"So few students responded in {schools.named(sample, np.array(over))} that their weight "
                "exceeds the cap with all grades merged. It was not cut."
            )
        found = np.zeros(len(taking_part))
        for school, cell in self._cells:
            found[school] += cell.total
        expected = schools.read_numbers(sample, COVERED_ENROLMENT, taking_part)
        far = (found > _FAR_FROM_THE_FRAME * expected) | (_FAR_FROM_THE_FRAME * found < expected)
        if far.any():
            context.warn(
                f"The enrolment of {schools.named(sample, far)} is over {_FAR_FROM_THE_FRAME} times that on "
                f"the frame, or under 1/{_FAR_FROM_THE_FRAME} of it. Check the `enrolled_` variables."
            )
