"""The tallies that a request for rates covers: live, as of a date or at a freeze, and in groups."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import partial
from typing import Annotated, Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pydantic import Field, PlainValidator

from fieldops.access import Actor
from fieldops.freezes import find_freeze
from fieldops.models import Freeze, Role
from fieldops.queries.cases import find_columns, variable_names
from fieldops.queries.tallies import counted, counted_at, frozen_tallies, study_tallies
from fieldops.queries.tallying import CLUSTER, MOST_GROUPS, Tallying, too_many_groups
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.entries import end_of_day, in_zone
from fieldops.rules.nesting import CASE_TYPE, NESTING_VARIABLES, SCHOOL_CASE, CaseType, in_play, is_nested
from fieldops.rules.rate_errors import Sampled
from fieldops.rules.rates import TALLY_KEYS, weigh_tallies
from fieldops.rules.running_tallies import COUNTS, SUMS
from fieldops.rules.spread import spread_of
from fieldops.specs import Spec
from fieldops.tables.levels import code_levels, cross_levels
from fieldops.tables.names import VARIABLE_PREFIX
from fieldops.values import day_or_moment
from fieldops.variance.units import Codes

DESIGN_COLUMNS = {"design_stratum": "stratum", "design_psu": CLUSTER}
SMALLEST_GROUP_FOR_READERS = 3  # a smaller group would give away a case's value of the variable


class Scope(Spec):
    """Which cases to count, and how to group them."""

    by: str | None = Field(default=None, description="A field or variable, or a crossing such as sex*race.")
    as_of: Annotated[date, PlainValidator(day_or_moment, json_schema_input_type=str)] | None = Field(
        default=None, description="A day, which counts to its end in the study's time zone, or an instant."
    )
    freeze: str | None = Field(default=None, description="Count the cases as this freeze holds them.")


@dataclass(frozen=True)
class Tallied:
    """The whole study's weighed tallies, since a stratum or a draw cuts across groups and teams."""

    actor: Actor
    scope: Scope
    tallies: pd.DataFrame
    rules: StudyRules
    nested: bool
    warnings: list[str]

    def grouped(self, case_type: CaseType | None) -> "Grouped":
        tallies, actor, by = self.tallies, self.actor, self.scope.by
        seen = in_play(tallies.__getitem__, case_type) if case_type else np.ones(len(tallies), dtype=bool)
        if actor.teams is not None:
            seen = seen & tallies["of_team"].isin(actor.teams).to_numpy()
        groups, levels = np.full(len(tallies), -1), list[str | None]()
        if by and seen.any():
            columns = [code_levels(tallies[key][seen]) for key in tallies if key.startswith("by_")]
            codes, cells = cross_levels(columns, int(seen.sum()))
            if len(cells) > MOST_GROUPS:
                raise too_many_groups(by, f"{len(cells):,} groups")
            smallest = SMALLEST_GROUP_FOR_READERS if actor.role == Role.READER else 0
            sizes, noun = np.bincount(codes, tallies["cases"][seen]), "cases"
            if smallest and self.nested:  # a school's value is shared by all its classes and students
                sizes, noun = tallies[SCHOOL_CASE][seen].groupby(codes).nunique().to_numpy(), "schools"
            if not (shown := sizes >= smallest).all():
                self.warnings.append(f"Groups of fewer than {smallest} {noun} are not shown to readers.")
            groups[seen] = np.where(shown, np.cumsum(shown) - 1, -1)[codes]
            levels = ["*".join(cells[code]) or None for code in np.flatnonzero(shown)]
        return Grouped(tallies, np.where(seen, 0, -1), groups, levels)

    def heading(self) -> dict[str, Any]:
        scope = self.scope
        return {
            "by": scope.by or None,
            "as_of": scope.as_of and scope.as_of.isoformat(),
            "freeze": scope.freeze or None,
            "warnings": list(dict.fromkeys(self.warnings)),
        }


@dataclass(frozen=True)
class Grouped:
    tallies: pd.DataFrame
    seen: Codes  # 0 for the tallies that count and that the actor may see, and otherwise -1
    groups: Codes  # -1 for the tallies of no group that is shown
    levels: list[str | None]

    def described(self, describe: Callable[[pd.DataFrame], dict[str, Any]]) -> dict[str, Any]:
        shown = self.groups >= 0
        groups = zip(self.levels, self.tallies[shown].groupby(self.groups[shown]), strict=True)
        return {
            "overall": describe(self.tallies[self.seen == 0]),
            "groups": [{"level": level, **describe(rows)} for level, (_, rows) in groups],
        }


def tally(actor: Actor, scope: Scope, more_keys: dict[str, str]) -> Tallied:
    """`more_keys` gives names in the tallies to further columns of the cases."""
    freeze, keys, tallying = _asked(actor, scope, more_keys)
    found = frozen_tallies(actor.study, freeze, tallying) if freeze else study_tallies(actor.study, tallying)
    return _tallied(actor, scope, found.table, keys, found.rules)


def tally_beside_design(actor: Actor, scope: Scope, more_keys: dict[str, str]) -> tuple[Tallied, Sampled]:
    """As `tally`, for so many keys that DESIGN_COLUMNS had better be kept apart. Nothing of it is kept."""
    freeze, keys, tallying = _asked(actor, scope, more_keys)
    design = list(DESIGN_COLUMNS.values())
    fold = partial(spread_of, variables=tallying.columns, design=design)
    tallying = tallying._replace(columns=tuple(dict.fromkeys([*tallying.columns, *design])))
    spread, rules, _ = (
        counted_at(freeze, tallying, fold) if freeze else counted(actor.study, tallying, fold)[1]
    )
    sampled = Sampled(_weighed(spread.design, DESIGN_COLUMNS)[0], spread.shared)
    return _tallied(actor, scope, spread.cells, keys, rules), sampled


def _asked(
    actor: Actor, scope: Scope, more_keys: dict[str, str]
) -> tuple[Freeze | None, dict[str, str], Tallying]:
    study = actor.study
    freeze = find_freeze(actor, scope.freeze) if scope.freeze else None
    nested = is_nested(variable_names(study))
    by_columns = find_columns(study, [name.strip() for name in scope.by.split("*")]) if scope.by else []
    keys = {f"by_{number}": column for number, column in enumerate(by_columns)} | more_keys
    keys |= {} if actor.teams is None else {"of_team": "team"}
    keys |= {name: VARIABLE_PREFIX + name for name in NESTING_VARIABLES if nested}
    before = None
    if scope.as_of:
        study.refresh_from_db(fields=["rules_document"])  # an answer that is kept must not have an older zone
        before = _end_of(scope.as_of, (freeze or study).rules)
    # A school study is tallied by class in any case, and may group its schools alone.
    grouping = () if nested else tuple(by_columns)
    return freeze, keys, Tallying(tuple(sorted(set(keys.values()))), before=before, grouping=grouping)


def _weighed(table: pa.Table, keys: dict[str, str]) -> tuple[pd.DataFrame, list[str]]:
    named = {name: name for name in (*TALLY_KEYS, *COUNTS, *SUMS)} | keys
    return weigh_tallies(pd.DataFrame({key: _series(table[name]) for key, name in named.items()}))


def _tallied(actor: Actor, scope: Scope, table: pa.Table, keys: dict[str, str], rules: StudyRules) -> Tallied:
    (tallies, warnings), nested = _weighed(table, keys), CASE_TYPE in keys
    for key in (key for key in keys if nested and key.startswith("by_")):
        is_school = tallies[CASE_TYPE] == "school"
        if (tallies[key][~is_school] == "").all():  # a variable of schools groups their students too
            tallies[key] = tallies[SCHOOL_CASE].map(tallies[is_school].set_index(SCHOOL_CASE)[key].to_dict())
    return Tallied(actor, scope, tallies, rules, nested, warnings)


def _series(column: pa.ChunkedArray) -> Any:
    """Texts are Python's own, each held once. Among a few hundred tallies, pandas is quicker with those."""
    if column.type == pa.date32():
        return pd.Series(column.to_pylist(), dtype=object)
    if column.type != pa.string():
        return column.to_numpy()
    coded = column.combine_chunks().dictionary_encode()
    return pd.Series(coded.dictionary.to_numpy(zero_copy_only=False)[coded.indices.to_numpy()], dtype=object)


def _end_of(as_of: date | None, rules: StudyRules) -> datetime | None:
    """A day counts to its end in the study's time zone, and an instant counts itself."""
    if isinstance(as_of, datetime):
        return in_zone(as_of + timedelta(microseconds=1), rules.zone)
    return end_of_day(as_of, rules.zone) if as_of else None
