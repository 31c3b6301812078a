"""How representative a study's response is: live, as of a date, or at a freeze."""

from datetime import date
from functools import partial
from typing import Annotated, Any

from pydantic import Field, PlainValidator

from fieldops.access import Actor
from fieldops.errors import Conflict, InvalidInput, listing
from fieldops.models import Role, Study
from fieldops.queries.cases import find_columns, variable_names
from fieldops.queries.conditions import column_value
from fieldops.queries.editions import answer, design_fact
from fieldops.queries.scopes import Scope, tally_beside_design
from fieldops.queries.tallying import MOST_GROUPS
from fieldops.rules.nesting import CaseType
from fieldops.tables.names import VARIABLE_PREFIX
from fieldops.values import day_or_moment
from weighting.estimates.representativeness import Options, indicators

MOST_VARIABLES = 12
FRAME_FIELDS = ("stratum", "psu", "subsample", "team")  # the other built-in fields follow from the outcome


class RepresentativenessQuery(Options):
    terms: str = Field(
        max_length=2000, description="Variables known for all cases, or crossings: such as region,sex*age."
    )
    as_of: Annotated[date, PlainValidator(day_or_moment, json_schema_input_type=str)] | None = Field(
        default=None, description="As for rates."
    )
    freeze: str | None = Field(default=None, description="Count the cases as this freeze holds them.")
    case_type: CaseType | None = Field(default=None, description="In a school study; by default students.")


def representativeness(actor: Actor, query: RepresentativenessQuery) -> dict[str, Any]:
    actor.require(Role.MANAGER)
    return answer(actor, ("representativeness", query), lambda: _representativeness(actor, query))


def _representativeness(actor: Actor, query: RepresentativenessQuery) -> dict[str, Any]:
    terms = _terms(actor.study, query.terms)
    columns = list(dict.fromkeys(column for term in terms for column in term))
    _check_variables(actor.study, columns)
    keys = {f"by_{number}": column for number, column in enumerate(columns)}
    scope = Scope().model_copy(update={"as_of": query.as_of, "freeze": query.freeze})
    found, sampled = tally_beside_design(actor, scope, keys)
    if query.case_type and not found.nested:
        raise InvalidInput("invalid_query", "`case_type` is for a study with a sample of schools.")
    if found.tallies["ignore"].isna().any():
        raise Conflict("unrepresented_pool", found.warnings[0])
    found.warnings.clear()  # they are about `response_rate`, which is not used here
    case_type = (query.case_type or "student") if found.nested else None
    if found.nested and not query.case_type:
        found.warnings.append(
            "These figures are of students in participating schools. Look at the schools themselves too."
        )
    names = _names(columns)
    figures = indicators(
        found.tallies,
        found.grouped(case_type).seen == 0,
        {names[column]: found.tallies[key] for key, column in keys.items()},
        [[names[column] for column in term] for term in terms],
        found.rules,
        query,
        found.warnings.append,
        sampled,
    )
    heading = {key: value for key, value in found.heading().items() if key != "by"}
    return heading | {
        "terms": ["*".join(names[column] for column in term) for term in terms],
        "case_type": case_type,
        "phase": query.phase,
        "confidence": query.confidence,
        **figures,
    }


def usable_variables(study: Study) -> list[tuple[str, str]]:
    """What may be a term, as the name to send and the name to show."""
    fields = design_fact(
        study,
        "fields in use",
        lambda: [name for name in FRAME_FIELDS if study.cases.exclude(**{name: ""}).exists()],
    )
    variables = [VARIABLE_PREFIX + name for name in variable_names(study) if not set(name) & set(",*")]
    return list(_names([*fields, *variables]).items())


def _terms(study: Study, text: str) -> list[tuple[str, ...]]:
    given = [[name.strip() for name in term.split("*")] for term in text.split(",") if term.strip()]
    if not given:
        raise InvalidInput("invalid_query", "`terms` names no variable.", "Give some, as in `terms=sex,age`.")
    return list(dict.fromkeys(tuple(dict.fromkeys(find_columns(study, names))) for names in given))


def _names(columns: list[str]) -> dict[str, str]:
    """A variable keeps its prefix only beside the built-in field of the same name."""
    bare = {column: column.removeprefix(VARIABLE_PREFIX) for column in columns}
    return {column: column if name in columns else name for column, name in bare.items()}


def _check_variables(study: Study, columns: list[str]) -> None:
    if unfit := [
        each for each in columns if not each.startswith(VARIABLE_PREFIX) and each not in FRAME_FIELDS
    ]:
        message = f"{listing(unfit)} cannot be a term, for it does not describe a case before field work."
        raise InvalidInput(
            "invalid_query", message, f"Use the study's variables, or {listing(FRAME_FIELDS)}."
        )
    if len(columns) > MOST_VARIABLES:
        message = f"The terms have {len(columns)} variables, and the limit is {MOST_VARIABLES}."
        raise InvalidInput("invalid_query", message)
    # Counted by the database first, since the tallies of a variable such as a name are the cases themselves.
    for column, name in _names(columns).items():
        count = design_fact(study, ("values", column), partial(_count_values, study, column))
        if count > MOST_GROUPS:
            message = f"{name!r} has {count:,} values, and the limit is {MOST_GROUPS:,}."
            raise InvalidInput("too_many_groups", message, "Import a coarser form of it.")


def _count_values(study: Study, column: str) -> int:
    return study.cases.values(text=column_value(column)).distinct().count()
