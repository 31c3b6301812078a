"""What the steps that make one set from several share."""

import operator
from functools import reduce
from typing import Any, Literal

import numpy as np
from pydantic import Field, field_validator

from fieldops.errors import InvalidInput, listing
from weighting.methods.summary import precision
from weighting.methods.terms import Floats
from weighting.recipes.controls import MATERIAL_DIFFERENCE
from weighting.recipes.model import Step
from weighting.recipes.sample import StepContext, Weights


class Mixing(Step):
    sets: list[str] = Field(min_length=2, max_length=50)
    by: Literal["effective_size", "uwe"] = "effective_size"
    over: Literal["shared", "own"] | None = Field(
        default=None,
        description="Whose weights are measured: the respondents of all the sets, which is the default with "
        "`by: uwe`, or each set's own.",
    )

    @field_validator("sets")
    @classmethod
    def _sets_differ(cls, sets: list[str]) -> list[str]:
        if len(set(sets)) < len(sets):
            raise ValueError("A set is named twice.")
        return sets

    def other_sets(self) -> list[str]:
        return self.sets

    def refuse_measuring(self, fixed: str) -> None:
        if self.model_fields_set & {"by", "over"}:
            raise ValueError(f"With `{fixed}` given, nothing is left for `by` or `over` to decide.")

    def parts_and_shares(
        self, fixed: list[float] | None, context: StepContext
    ) -> tuple[list[Weights], Floats]:
        """The shares have a row for each set, and sum to 1 in each column."""
        parts = [context.earlier_sets[name] for name in self.sets]
        self._check_same_population(parts, context)
        described: list[dict[str, Any]] = [{"set": name} for name in self.sets]
        if fixed:
            merits = np.array(fixed)[:, None]
        else:
            measures = self._measures(parts, context)
            merits = np.array([1 / uwe if self.by == "uwe" else n / uwe for n, uwe in measures])
            for facts, (n, uwe) in zip(described, measures, strict=True):
                facts |= {"n": int(n[0]), "uwe": float(uwe[0])}
        shares = merits / merits.sum(axis=0)
        context.details["parts"] = [
            facts | {"share": float(share[0])} for facts, share in zip(described, shares, strict=True)
        ]
        return parts, shares

    def _measures(self, parts: list[Weights], context: StepContext) -> list[tuple[Floats, Floats]]:
        measured = [part.respondents for part in parts]
        if (self.over or ("shared" if self.by == "uwe" else "own")) == "shared":
            rows = np.all([part.respondents & (part.values[:, 0] != 0) for part in parts], axis=0)
            if not rows.any():
                message = f"No respondent has a weight in all of {listing(self.sets)}."
                raise InvalidInput("no_shared_cases", message, "Use `over: own`, or `by: effective_size`.")
            measured = [rows] * len(parts)
        return [
            precision(part.values[rows], context.sample.replicate_factors[rows])
            for part, rows in zip(parts, measured, strict=True)
        ]

    def _check_same_population(self, parts: list[Weights], context: StepContext) -> None:
        if len({part.death_share is None for part in parts}) > 1:
            message = f"Only some of {listing(self.sets)} allow for undated deaths."
            raise InvalidInput("unlike_sets", message, "Put the step `undated_deaths` after this one.")
        totals = {
            name: float((part.values[:, 0] * part.respondents).sum())
            for name, part in zip(self.sets, parts, strict=True)
        }
        if max(totals.values()) > (1 + MATERIAL_DIFFERENCE) * min(totals.values()):
            context.warn(
                "The sets' totals differ "
                f"({', '.join(f'{name} {total:,.6g}' for name, total in totals.items())}), "
                "so they do not stand for one population. Calibrate each to the same controls first."
            )


def mix(parts: list[Weights], values: list[Floats], shares: Floats) -> Weights:
    """The set whose weights are the sum of share times `values`, and that stands for what its parts do."""

    def mixed(arrays: list[Floats]) -> Floats:
        if all(each is arrays[0] for each in arrays):
            return arrays[0]
        return reduce(operator.iadd, (share * each for share, each in zip(shares, arrays, strict=True)))

    death_shares = [part.death_share for part in parts if part.death_share is not None]
    mixture = Weights(
        values=mixed(values),
        two_phase=mixed([part.two_phase for part in parts]),
        basis=mixed([part.basis for part in parts]),
        death_share=mixed(death_shares) if death_shares else None,
        respondents=np.any([part.respondents for part in parts], axis=0),
        members=np.any([part.members for part in parts], axis=0),
        selected=np.any([part.selected for part in parts], axis=0),
        covers_unknown=all(part.covers_unknown for part in parts),
        covers_schools=all(part.covers_schools for part in parts),
        external_totals=all(part.external_totals for part in parts),
        partial=any(part.partial for part in parts),
        two_phase_covers_unknown=all(part.two_phase_covers_unknown for part in parts),
    )
    for name, rows in (each for part in parts for each in part.counted.items()):
        mixture = mixture.counting(name, rows)
    return mixture
