"""What one step, once tried, has to report."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fieldops.errors import InvalidInput
from weighting.readiness import counts, students
from weighting.readiness.factors import Factors
from weighting.readiness.findings import Finding, Limits, Openings
from weighting.readiness.margins import Margin, Scene
from weighting.readiness.stand_ins import Attempt
from weighting.recipes.response_step import ResponseStep
from weighting.recipes.sample import Mask
from weighting.recipes.steps.calibrate import Calibrate
from weighting.recipes.steps.nonresponse import Nonresponse
from weighting.recipes.steps.student_nonresponse import StudentNonresponse
from weighting.recipes.watching import Cells, SchoolGrades

EMPTY_CODES = ("empty_cell", "empty_level")
_SAID_BY_CELLS = dict.fromkeys([*EMPTY_CODES, "zero_control"], "empty") | {
    "infeasible_bounds": "beyond_bound"
}
_WANT_ANY_RESPONDENT = ("no_respondents", "empty_subset", "no_shared_cases")


def margins_of(tried: Attempt, scene: Scene) -> list[Margin]:
    shown = (each for each in tried.context.shown if isinstance(each, Cells))
    return [Margin(cells, scene) for cells in shown if cells.term.values is None]


def step_findings(
    tried: Attempt, scene: Scene, margins: list[Margin], earlier: Sequence[Margin], limits: Limits
) -> list[Finding]:
    """A cell is named once, for the worst that is wrong with it. `earlier` are the set's other margins."""
    factors = Factors(margins, limits, failed=bool(tried.errors)) if margins else None
    found: list[Finding] = []
    for margin in margins:
        assert factors
        of_factors = list(factors.of_cells(margin))
        worst: dict[str | None, Finding] = {}
        for finding in [
            *(counts.empty_cells(margin) if tried.errors else ()),
            *of_factors,
            *counts.merged_cells(margin),
            *counts.thin_cells(margin, limits),
        ]:
            worst.setdefault(finding.level, finding)
        found += worst.values()
    has_model = isinstance(scene.step, Nonresponse | Calibrate) and len(tried.context.shown) > 1
    if factors and has_model and tried.after and not tried.errors:
        found += factors.of_cases(tried.after)
    if isinstance(scene.step, ResponseStep) and not tried.errors:
        found += counts.unadjusted_cases(scene)
    if isinstance(scene.step, StudentNonresponse):
        shown = [each for each in tried.context.shown if isinstance(each, SchoolGrades)]
        found += students.student_cells(shown, scene.step.sex, scene.prospects)

    for error in tried.errors:
        kind = _SAID_BY_CELLS.get(error.code)
        if any(finding.kind == kind for finding in found):
            # The error knows the bounds that would work. An empty cell has a better hint of its own.
            found = [
                replace(each, code=error.code, hint=each.hint if kind == "empty" else error.hint)
                if each.kind == kind
                else each
                for each in found
            ]
        else:
            found.append(error_finding(error, scene.hopeful, margins or earlier))
    return found


def error_finding(error: InvalidInput, hopeful: Mask, margins: Sequence[Margin]) -> Finding:
    finding = Finding.of_error(error)
    if error.code in _WANT_ANY_RESPONDENT:
        return replace(finding, respondents=0, needed=1, openings=Openings(np.flatnonzero(hopeful)))
    openings = Openings()
    for each in _named_cells(error, margins):
        openings |= each
    return replace(finding, openings=openings)


def _named_cells(error: InvalidInput, margins: Sequence[Margin]) -> Iterator[Openings]:
    """Where the error names cells that are short of weight, more respondents there may help."""
    named = {*error.details.get("controls", ()), *error.details.get("cells", ())}
    for margin in margins if named and error.code != "zero_control" else ():
        totals, sums = margin.totals[:, 0], margin.sums[:, 0]
        is_short = (totals * sums.sum() >= sums * totals.sum()) | (error.code == "infeasible_trim")
        for group in np.flatnonzero(is_short).tolist():
            if margin.merged.label(group) in named:
                yield margin.openings(margin.members(group), 0)
