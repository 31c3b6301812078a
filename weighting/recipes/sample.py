"""The cases that a recipe works on, and the state that passes from step to step."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fieldops.errors import InvalidInput, counted, listing
from fieldops.layouts.controls import ControlTable
from fieldops.rules.dispositions import DECEASED, StudyRules
from fieldops.rules.nesting import CASE_TYPE, CaseType, in_play, is_nested
from fieldops.rules.phase2 import phase2_factors
from fieldops.tables.derived import Derived
from fieldops.tables.names import VARIABLE_PREFIX, name_key, resolve_column
from weighting.methods.replication import Plan
from weighting.methods.terms import Floats, Term
from weighting.recipes.variables import RecipeVariable

Mask = NDArray[np.bool_]


def find_column(name: str, columns: list[str], mapping: Mapping[str, str]) -> str:
    """As `resolve_column`, but a column that the recipe maps to one of ours keeps its own name too."""
    try:
        return resolve_column(name, columns)
    except InvalidInput:
        for ours, theirs in mapping.items():
            if name_key(theirs) == name_key(name) and ours in columns:
                return ours
        raise


def cases_in_scope(cases: pd.DataFrame) -> Mask:
    """The cases that weights are about: all, or in a school study the students in play."""
    if not is_nested(cases.columns):
        return np.ones(len(cases), dtype=bool)
    return in_play(lambda name: cases[resolve_column(name, cases.columns)], "student")


@dataclass(frozen=True)
class Sample:
    """Arrays of weights have one row per case. Column 0 is the full sample, and the rest are replicates."""

    cases: pd.DataFrame
    rules: StudyRules
    replicate_factors: Floats
    column_mapping: Mapping[str, str]
    control_tables: Mapping[str, ControlTable]
    decimal: str | None = None  # the decimal mark of variables, if the recipe gives it
    pool_strata: NDArray[np.intp] | None = None  # within which replicates redo the Phase 2 ratio
    imputations: Mapping[str, dict[str, Any]] = field(default_factory=dict)  # accounts, by variable
    frame_counts: dict[str, Any] | None = None  # the account of the step `base_weights`

    def column(self, name: str) -> pd.Series:
        if name not in self._found:
            self._found[name] = find_column(name, self.cases.columns.tolist(), self.column_mapping)
        return self.cases[self._found[name]]

    @cached_property
    def _found(self) -> dict[str, str]:
        return {}

    def with_variables(self, variables: Mapping[str, Derived], warn: Callable[[str], None]) -> "Sample":
        sample = self
        for name, derived in variables.items():
            try:
                if isinstance(derived, RecipeVariable) and derived.impute:
                    values, account = derived.imputed(sample.column, self.respondents, warn, self.decimal)
                    sample = replace(sample, imputations={**sample.imputations, name: account})
                else:
                    values = derived.values(sample.column, warn, self.decimal)
            except InvalidInput as error:
                raise error.at(f"The variable {name!r}") from None
            sample = replace(
                sample, cases=pd.concat([sample.cases, values.rename(VARIABLE_PREFIX + name)], axis=1)
            )
        return sample

    def with_replicates(self, plan: Plan, numbers: range) -> "Sample":
        factors = np.column_stack([np.ones(len(self.cases)), plan.factors(numbers)])
        return replace(self, replicate_factors=factors, pool_strata=plan.pool_strata)

    def where(self, name: str, value: object) -> Mask:
        return (self.cases[name] == value).to_numpy(dtype=bool)

    @cached_property
    def nested(self) -> bool:
        return is_nested(self.cases.columns)

    def of_type(self, case_type: CaseType) -> Mask:
        return self.where(VARIABLE_PREFIX + CASE_TYPE, case_type)

    @cached_property
    def in_scope(self) -> Mask:
        return cases_in_scope(self.cases)

    @cached_property
    def respondents(self) -> Mask:
        return self.where("respondent", True) & self.in_scope

    @cached_property
    def sampled(self) -> Mask:
        """The rows that make up the design. Schools keep in it the PSUs where none of them took part."""
        weighted = self.base_weights[:, 0] > 0
        return weighted | self.of_type("school") if self.nested else weighted

    @cached_property
    def base_weights(self) -> Floats:
        given = self.cases["base_weight"].fillna(0.0).to_numpy(dtype=float)
        return (given * self.in_scope)[:, None] * self.replicate_factors

    @cached_property
    def has_draw(self) -> bool:
        return not self.where("nrfu", "").all()

    @cached_property
    def two_phase_weights(self) -> Floats:
        if not self.has_draw:
            return self.base_weights
        return self.base_weights * phase2_factors(
            self.cases, self.base_weights, self.rules.late_responders, self.pool_strata
        )

    def death_factor(self, basis: Floats, share: Floats | None) -> Floats:
        """F_D = (T + d U) / T, with T and U summed over `basis`; 1 without a share d."""
        if share is None:
            return np.ones(1)
        return 1 + share * basis[self.undated_deaths].sum(axis=0) / basis[self.eligible].sum(axis=0)

    @cached_property
    def eligible(self) -> Mask:
        return self.where("eligibility", "eligible") & self.in_scope

    @cached_property
    def undated_deaths(self) -> Mask:
        return self.where("eligibility", "unknown") & self.where("disposition", DECEASED) & self.in_scope

    @cached_property
    def unknown(self) -> Mask:
        """Cases of unknown eligibility, apart from the undated deaths, which have a step of their own."""
        return self.where("eligibility", "unknown") & ~self.undated_deaths & self.in_scope


@dataclass(frozen=True)
class Controlled:
    """The terms that a calibration met, with their merges, over the cases in `rows`."""

    rows: Mask
    terms: list[Term]

    @property
    def is_cells(self) -> bool:
        return len(self.terms) == 1 and self.terms[0].values is None


@dataclass(frozen=True)
class Weights:
    """A weight set on its way. Nonrespondents keep their weight until a step hands it on."""

    values: Floats
    members: Mask  # the cases that the set is about
    respondents: Mask
    selected: Mask  # those in its Phase 2
    two_phase: Floats  # what each of the study's cases stands for, by Phase 2 and `unknown_eligibility`
    basis: Floats  # the weights of the whole study, base or two-phase, whose eligible total the set has
    death_share: Floats | None = None  # d of each column, once F_D is applied
    covers_unknown: bool = False  # whether the total includes a share of the cases of unknown eligibility
    two_phase_covers_unknown: bool = False
    covers_schools: bool = False  # whether it includes the schools that did not take part
    external_totals: bool = False  # whether the total is a control table's, and not the sample's own
    partial: bool = False  # whether the total is only that of a subset
    drift: float = 1.0  # the factor by which response models have changed the total since it was controlled
    controlled: Controlled | None = None  # by the last calibration
    counted: Mapping[str, Mask] = field(default_factory=dict)  # the cases that have each household factor

    def counting(self, name: str, rows: Mask) -> "Weights":
        return replace(self, counted={**self.counted, name: rows | self.counted.get(name, False)})

    def times(self, factors: Floats) -> "Weights":
        return replace(self, values=self.values * factors)

    @property
    def of_respondents(self) -> Floats:
        return self.values * self.respondents[:, None]


@dataclass
class StepContext:
    """What a step can see, and where it leaves its account of itself."""

    sample: Sample
    earlier_sets: Mapping[str, Weights]
    details: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    earlier_steps: list[str] = field(default_factory=list)  # the names of this set's, from `base_weight` on

    def named(self, rows: Mask) -> str:
        """Some cases, for a message: how many, and the first few."""
        return f"{counted(int(rows.sum()), 'case')}: {listing(self.sample.cases['case_id'][rows], most=5)}"

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)
