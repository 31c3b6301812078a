"""The response rates of schools, classes and students, and the overall rate."""

from typing import Any, get_args

from fieldops.access import Actor
from fieldops.errors import Conflict, counted
from fieldops.queries.editions import answer
from fieldops.queries.scopes import Scope, Tallied, tally
from fieldops.rules.nesting import CASE_TYPE, SCHOOL_CASE, CaseType
from fieldops.rules.school_rates import SCHOOL_MEASURES, level_rates, overall_rates, students_stood_for
from fieldops.tables.names import VARIABLE_PREFIX


def school_rates(actor: Actor, scope: Scope) -> dict[str, Any]:
    """The overall rate is the schools' times the students'. A school weighs as the students it stands for."""
    return answer(actor, ("school rates", scope), lambda: _school_rates(actor, scope))


def _school_rates(actor: Actor, scope: Scope) -> dict[str, Any]:
    found = tally(actor, scope, {name: VARIABLE_PREFIX + name for name in SCHOOL_MEASURES})
    if not found.nested:
        raise Conflict("no_school_sample", "The study has no sample of schools.", "Use `rates/`.")
    schools = found.tallies[found.tallies[CASE_TYPE] == "school"]
    found.tallies.loc[schools.index, "weight"] = students_stood_for(schools)
    _warn_of_missing_lists(found)
    rates = {kind: found.grouped(kind).described(level_rates) for kind in get_args(CaseType)}
    by_level: dict[str | None, dict[str, Any]] = {}
    for kind, each in rates.items():
        for group in each["groups"]:
            by_level.setdefault(group.pop("level"), {})[kind] = group
    return found.heading() | {
        "overall": overall_rates({kind: each["overall"] for kind, each in rates.items()}),
        "groups": [{"level": level, **overall_rates(parts)} for level, parts in by_level.items()],
    }


def _warn_of_missing_lists(found: Tallied) -> None:
    tallies = found.tallies
    agreed = tallies[SCHOOL_CASE][(found.grouped("school").seen == 0) & tallies["respondent"]]
    if waiting := int((~agreed.isin(tallies[SCHOOL_CASE][tallies[CASE_TYPE] == "student"])).sum()):
        found.warnings.append(
            f"No class has been drawn in {counted(waiting, 'school')} that agreed. The overall rate "
            "assumes that students there will respond as others have."
        )
