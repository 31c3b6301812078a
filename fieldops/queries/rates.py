"""Response rates and status tables: live, as of a date, or at a freeze."""

from typing import Any

import numpy as np
from pydantic import Field

from fieldops.access import Actor
from fieldops.errors import InvalidInput
from fieldops.models import Role
from fieldops.queries.editions import answer
from fieldops.queries.scopes import DESIGN_COLUMNS, Grouped, Scope, Tallied, tally
from fieldops.rules.nesting import CaseType
from fieldops.rules.rate_errors import RATES_WITH_ERRORS, RateErrors
from fieldops.rules.rates import summaries
from fieldops.rules.status import status_rows
from fieldops.variance.design import LONE_PSU_HELP, Design, LonePsu
from fieldops.variance.intervals import Confidence


class TypedScope(Scope):
    case_type: CaseType | None = Field(default=None, description="In a school study; by default students.")


class RateScope(TypedScope):
    confidence: Confidence = 0.95
    lone_psu: LonePsu = Field(default="refuse", description=LONE_PSU_HELP)


def response_rates(actor: Actor, scope: RateScope) -> dict[str, Any]:
    """`status_rows` is the status table of all the cases that `overall` counts."""
    return answer(actor, ("rates", scope), lambda: _response_rates(actor, scope))


def status_tables(actor: Actor, scope: TypedScope) -> dict[str, Any]:
    return answer(actor, ("status", scope), lambda: _status_tables(actor, scope))


def _response_rates(actor: Actor, scope: RateScope) -> dict[str, Any]:
    found = tally(actor, scope, DESIGN_COLUMNS)
    grouped = of_type(found, scope.case_type)
    (overall,) = summaries(found.tallies, grouped.seen, 1, found.rules)
    groups = (
        summaries(found.tallies, grouped.groups, len(grouped.levels), found.rules) if grouped.levels else []
    )
    groups = [{"level": level, **group} for level, group in zip(grouped.levels, groups, strict=True)]
    intervals = [dict.fromkeys(RATES_WITH_ERRORS)] * (1 + len(groups))
    if errors := _rate_errors(actor, found, scope.lone_psu):
        intervals = errors.of_groups(grouped.seen, 1, scope.confidence)
        if grouped.levels:
            intervals += errors.of_groups(grouped.groups, len(grouped.levels), scope.confidence)
    for summary, each in zip([overall, *groups], intervals, strict=True):
        summary["intervals"] = each
    rows = status_rows(found.tallies[grouped.seen == 0], found.rules)
    return found.heading() | {
        "overall": overall,
        "groups": groups,
        "confidence": scope.confidence,
        "status_rows": rows,
    }


def _status_tables(actor: Actor, scope: TypedScope) -> dict[str, Any]:
    found = tally(actor, scope, {})
    tables = of_type(found, scope.case_type).described(
        lambda tallies: {"rows": status_rows(tallies, found.rules)}
    )
    return found.heading() | tables


def of_type(found: Tallied, case_type: CaseType | None) -> Grouped:
    if case_type and not found.nested:
        raise InvalidInput("invalid_query", "`case_type` is for a study with a sample of schools.")
    if found.nested and not case_type:
        found.warnings.append(
            "These figures are of students in participating schools. `school-rates/` has the overall rate."
        )
    return found.grouped((case_type or "student") if found.nested else None)


def _rate_errors(actor: Actor, found: Tallied, lone_psu: LonePsu) -> RateErrors | None:
    tallies = found.tallies
    weighed = tallies["weighed"].to_numpy(dtype=np.intp)
    if weighed.sum() < 2 or tallies["ignore"].isna().any():
        return None
    design = Design(stratum="design_stratum", psu="design_psu", lone_psu=lone_psu)
    is_manager = actor.role == Role.MANAGER  # no one else may learn of strata beyond their own cases
    try:
        warn = found.warnings.append if is_manager else lambda _: None
        units = design.units(tallies.__getitem__, weighed > 0, warn, copies=weighed)
        return RateErrors(tallies, units, found.rules, warn)
    except InvalidInput as error:
        reason = str(error) if is_manager else "The design does not allow them. A manager can see why."
        found.warnings.append(f"No intervals: {reason}")
        return None
