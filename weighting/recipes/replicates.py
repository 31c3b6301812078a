"""The `replicates` of a recipe, and the plan that they make for a sample."""

from dataclasses import replace
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from fieldops.errors import InvalidInput
from fieldops.rules.phase2 import subsampled
from fieldops.tables.limits import MOST_REPLICATES
from fieldops.values import Whole
from fieldops.variance.design import Design, Warn
from fieldops.variance.pools import FEWEST_SELECTIONS, pool_strata
from fieldops.variance.units import Codes, Units
from sampling.methods import allocate
from weighting.methods.replication import (
    GroupsAcrossStrata,
    Plan,
    bootstrap,
    groups_across_strata,
    groups_within_strata,
)
from weighting.recipes.sample import Sample
from weighting.recipes.schools import require_whole_schools

USUAL_GROUPS, USUAL_BOOTSTRAPS, PAPERS_GROUP_SIZE = 100, 200, 35
_GROUPS_WHERE_NO_PSUS = 20
_CELLS_IN_A_BLOCK = 30_000_000


class Replicates(Design):
    method: Literal["jackknife", "group_jackknife", "bootstrap"] = Field(
        default="jackknife", description="`jackknife` deletes one PSU at a time, or without PSUs one group."
    )
    count: int | None = Field(
        default=None,
        ge=2,
        le=MOST_REPLICATES,
        description=f"Groups across strata ({USUAL_GROUPS}), or bootstrap samples ({USUAL_BOOTSTRAPS}).",
    )
    group_size: int | None = Field(
        default=None, ge=1, le=10**9, description="Makes groups of about this many units within each stratum."
    )
    grouping: Literal["random", "singh"] = Field(
        default="random", description="`singh` spreads each phase's respondents evenly over such groups."
    )
    seed: Whole = 1
    block_size: int | None = Field(
        default=None, ge=1, le=MOST_REPLICATES, description="Replicates in one task, which bounds its memory."
    )

    @model_validator(mode="after")
    def _options_fit_the_method(self) -> Self:
        if self._within_strata and self.method == "bootstrap":
            raise ValueError("The bootstrap has no groups. Leave out `group_size` and `grouping`.")
        if self._within_strata and self.count:
            raise ValueError("Give `count` for groups across strata, or `group_size` for groups within them.")
        return self

    @property
    def _within_strata(self) -> bool:
        return self.group_size is not None or self.grouping == "singh"

    def plan(self, sample: Sample, warn: Warn) -> Plan:
        """It depends on the cases' labels and IDs, and not on the order of the rows."""
        order = pd.factorize(sample.cases["case_id"], sort=True)[0]
        try:
            units = self.units(sample.column, sample.sampled, warn, order=order, decimal=sample.decimal)
            if sample.nested:
                require_whole_schools(sample, units)
            plan = self._plan(units, sample, warn)
            if sample.has_draw:
                chosen, pool = subsampled(sample.cases, sample.rules.late_responders)
                plan = replace(
                    plan, pool_strata=pool_strata(sample.cases, chosen, pool, units, self._fewest(plan), warn)
                )
        except InvalidInput as error:
            raise error.at("Replicates") from None
        if len(plan) > MOST_REPLICATES:
            message = (
                f"The jackknife would have {len(plan):,} replicates, and the limit is {MOST_REPLICATES:,}."
            )
            raise InvalidInput(
                "too_many_replicates", message, "Use `method: group_jackknife` with a `count`."
            )
        return plan

    def blocks(self, plan: Plan, sets: int, usual_most: int = 50) -> list[range]:
        """They follow from the data and the recipe, so that the number of workers can change nothing."""
        # Each set stays in memory until the last is made, and the step at work takes about as much as two.
        fitting = _CELLS_IN_A_BLOCK // (len(plan.units.of_row) * (sets + 2))
        return plan.blocks(self.block_size or min(max(fitting, 4), usual_most))

    def _fewest(self, plan: Plan) -> int:
        """The units that a draw stratum's selections must lie in, for no replicate to leave them all out."""
        if self.method == "bootstrap":
            return 20
        return (
            2
            if len(plan) == len(plan.units) and not isinstance(plan, GroupsAcrossStrata)
            else FEWEST_SELECTIONS
        )

    def _plan(self, units: Units, sample: Sample, warn: Warn) -> Plan:
        if self.method == "bootstrap":
            return bootstrap(units, self.count or USUAL_BOOTSTRAPS, self.seed)
        if self.grouping == "singh":
            return self._singh_groups(units, sample, warn)
        if self.group_size:
            return groups_within_strata(units, self._group_counts(units, units.sizes), self.seed)
        if self.method == "group_jackknife" or units.is_case.all():
            return groups_across_strata(units, self.count or USUAL_GROUPS, self.seed)
        if self.count:
            message = "The jackknife has a replicate for each PSU, which leaves `count` nothing to decide."
            raise InvalidInput("invalid_design", message, "Leave it out, or use `method: group_jackknife`.")
        has_cases = np.bincount(units.stratum, units.is_case) > 0
        counts = np.where(has_cases, np.minimum(units.sizes, _GROUPS_WHERE_NO_PSUS), units.sizes)
        return groups_within_strata(units, counts, self.seed)

    def _group_counts(self, units: Units, most: Codes) -> Codes:
        wanted = round(len(units) / (self.group_size or PAPERS_GROUP_SIZE))
        return allocate(int(np.clip(wanted, 2 * len(most), most.sum())), units.sizes, 2, most)

    def _singh_groups(self, units: Units, sample: Sample, warn: Warn) -> Plan:
        """Singh, Iannacchione, Chen and Dever, Appendix A, step 3."""
        if not units.is_case.all():
            message = "`grouping: singh` deals out cases, which would break up the PSUs."
            raise InvalidInput("invalid_design", message, "Use `grouping: random`.")
        responded, selected = sample.where("respondent", True), sample.where("nrfu", "selected")
        classes, inside = np.empty(len(units), dtype=np.intp), units.of_row >= 0
        classes[units.of_row[inside]] = np.select([responded & ~selected, responded, selected], [0, 1, 2], 3)[
            inside
        ]
        converts = np.bincount(units.stratum, classes == 1).astype(np.intp)
        followed = np.bincount(units.stratum, np.isin(classes, (1, 2))) > 0
        for code in np.flatnonzero(followed & (converts < 2)):
            warn(
                f"There are too few Phase 2 respondents in {units.stratum_names[code]} for one in each group."
            )
        warn(
            "`grouping: singh` gives every group the same share of respondents, so the replicates miss how "
            "response varies. They understate the errors of response rates and of all that rests on them."
        )
        counts = self._group_counts(units, np.where(followed, np.maximum(converts, 2), units.sizes))
        return groups_within_strata(units, counts, self.seed, classes)

    def described(self, plan: Plan) -> dict[str, Any]:
        return {
            "method": self.method,
            "description": plan.description,
            "count": len(plan),
            "degrees_of_freedom": plan.degrees_of_freedom,
            "strata": len(plan.units.sizes),
            "psus": len(plan.units),
            "clustered": not plan.units.is_case.all(),
            "seed": self.seed,
            "coefficients": plan.coefficients.tolist(),
        }
