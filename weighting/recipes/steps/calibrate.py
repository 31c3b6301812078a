from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from fieldops.errors import InvalidInput, counted
from fieldops.layouts.controls import ControlTable
from fieldops.layouts.shares import is_shares
from fieldops.specs import BY_SHAPE, MAPPING, VALUE, Spec
from weighting.methods.distances import Method, make_distance
from weighting.methods.fitting import fit_controls, reconcile_totals
from weighting.methods.terms import Floats, Term
from weighting.methods.trimming import trim_to_controls
from weighting.recipes import controls as sources
from weighting.recipes.coverage import lost_weight
from weighting.recipes.model import (
    BoundedStep,
    Numeric,
    TermSpec,
    adjusted,
    is_reported,
    record_totals,
    refuse_negative,
    spread,
    warn_of_vanishing,
)
from weighting.recipes.sample import Controlled, Mask, StepContext, Weights
from weighting.recipes.trim import Trim
from weighting.recipes.watching import Cells, show

_SCALES_APART = 5  # the mean factor beyond which weights are not on the controls' scale


class OtherSet(Spec):
    set: str = Field(description="A weight set whose estimates are the controls.")


class Calibrate(BoundedStep):
    """Makes the respondents' weights meet control totals. Without bounds, the method gem is raking."""

    TITLE = "Calibration"
    PURPOSE = "The weights are made to meet control totals."

    controls: Annotated[Annotated[str, VALUE] | Annotated[OtherSet, MAPPING], BY_SHAPE] = Field(
        description="`frame`, `two_phase_frame`, the name of a control table, or another weight set."
    )
    method: Method = "gem"
    rescale_controls: bool = Field(default=False, description="Scale every margin to the total of the first.")
    population: float | None = Field(
        default=None,
        gt=0,
        description="What a table's shares are of. By default the respondents' weights keep their sum.",
    )
    prescale: bool | None = Field(
        default=None,
        description="Scale the weights to the controls' total before the bounds apply. By default, only "
        "when the set is a subset that does not yet stand for the whole.",
    )
    trim: Trim | None = Field(default=None, description="A limit on the weights, to hold with the controls.")

    @model_validator(mode="after")
    def _population_has_a_table(self) -> Self:
        if self.population and not self.control_tables():
            raise ValueError("`population` is for a control table of shares.")
        return self

    def control_tables(self) -> list[str]:
        named = isinstance(self.controls, str) and self.controls not in (
            sources.FRAME,
            sources.TWO_PHASE_FRAME,
        )
        return [str(self.controls)] if named else []

    def other_sets(self) -> list[str]:
        return [self.controls.set] if isinstance(self.controls, OtherSet) else []

    def term_specs(self, table: ControlTable | None) -> list[TermSpec]:
        """Without terms, every margin of a table. Weighted cases always control the overall total as well."""
        if table:
            return self.terms or sources.table_terms(table)
        return ["", *self.terms] if all(isinstance(term, Numeric) for term in self.terms) else self.terms

    def apply(self, weights: Weights, context: StepContext) -> Weights:
        carriers = weights.respondents & (weights.values[:, 0] != 0)
        if not carriers.any():
            raise InvalidInput("no_respondents", "There is no respondent with a weight to calibrate.")
        current = weights.values[carriers]
        refuse_negative(current)
        terms, totals = [], []
        for term, total, counts in self._controls(weights, carriers, context):
            show(context, Cells(term, carriers, current, totals=total))
            if collapsed := self.collapsed(term, counts, context):
                term, total = collapsed.term, collapsed.totals(total)
            terms.append(term)
            totals.append(total)
        targets = reconcile_totals(terms, totals, current, rescale=self.rescale_controls)
        for term, given, target in zip(terms, totals, targets, strict=True):
            if not np.allclose(given[:, 0], target[:, 0], rtol=1e-8, atol=0):
                ratio = target[:, 0].sum() / given[:, 0].sum()
                context.warn(f"The controls for {term.name} were scaled by {ratio:.9g}.")

        scale = self._scale(weights, terms, targets, current, context)
        current = current * scale

        lower, centre, upper = self.bounds(carriers, context)
        distance = make_distance(self.method, lower, centre, upper, len(current))
        if centre is None and np.ptp(distance.centre) > 0:
            context.warn(
                f"The bounds of {counted(int((distance.centre != 1).sum()), 'respondent')} leave no room "
                "around 1, so those factors centre on a point between the bounds. Set `centre` to choose it."
            )
        fit = fit_controls(terms, targets, current, distance)
        if self.trim:
            calibrated = current * fit.factors
            copies = context.sample.replicate_factors[carriers]
            trimmed = trim_to_controls(
                terms,
                targets,
                current,
                distance,
                calibrated,
                copies,
                self.trim.rule(),
                recompute=self.trim.recomputed,
            )
            if is_reported(context):
                context.details["trim"] = self.trim.described(
                    context.sample.cases["case_id"][carriers].tolist(),
                    calibrated[:, 0],
                    trimmed.weights[:, 0],
                    float(trimmed.limits[0]),
                )
            calibrated, values = trimmed.weights, spread(trimmed.weights, carriers, 0.0)
        else:
            calibrated = current[:, :1] * fit.factors[:, :1]
            values = adjusted(weights.values, np.multiply(fit.factors, scale, out=fit.factors), carriers, 0.0)
        warn_of_vanishing(calibrated[:, 0] / current[:, 0], context)
        context.details |= {
            "method": self.method,
            "iterations": fit.iterations,
            "external_totals": bool(self.control_tables()) and not self._keeps_the_sum(context),
        }
        record_totals(terms, targets, current, calibrated, context)
        result = replace(weights, values=values, controlled=Controlled(carriers, terms))
        return self._with_coverage(result, context)

    def _scale(
        self,
        weights: Weights,
        terms: list[Term],
        targets: list[Floats],
        current: Floats,
        context: StepContext,
    ) -> Floats:
        grand = next(
            (total.sum(axis=0) for term, total in zip(terms, targets, strict=True) if term.values is None),
            None,
        )
        if grand is None:
            context.warn("Every term is numeric, so no control fixes the sum of the weights.")
        if grand is None or not (weights.partial if self.prescale is None else self.prescale):
            return np.ones(1)
        sums = current.sum(axis=0)
        scale = np.divide(grand, sums, out=np.ones_like(sums), where=sums > 0)
        context.details["prescale"] = float(scale[0])
        return scale

    def _with_coverage(self, weights: Weights, context: StepContext) -> Weights:
        """Calibrated weights stand for whomever their controls count, whatever earlier steps allowed for."""
        if self._keeps_the_sum(context):
            return weights
        weights = replace(weights, partial=False, drift=1.0)
        if isinstance(self.controls, OtherSet):
            other = context.earlier_sets[self.controls.set]
            for name in (
                name for name in weights.counted if name not in other.counted and not other.external_totals
            ):
                context.warn(
                    f"The set {self.controls.set!r} lacks `{name}`, whose change to the total is undone."
                )
            return replace(
                weights,
                basis=other.basis,
                death_share=weights.death_share if other.death_share is None else other.death_share,
                covers_unknown=other.covers_unknown,
                covers_schools=other.covers_schools,
                external_totals=other.external_totals,
                partial=other.partial,
                drift=other.drift,
            )
        if not self.control_tables():
            covered = self.controls == sources.TWO_PHASE_FRAME and weights.two_phase_covers_unknown
            basis = sources.frame_basis(self.controls, weights, context.sample)
            return replace(
                weights, basis=basis, covers_unknown=covered, covers_schools=False, external_totals=False
            )
        if context.sample.death_factor(weights.basis, weights.death_share)[0] > 1:
            context.warn(
                "The control table's totals are met as given, which undoes the step `undated_deaths`."
            )
        return replace(weights, external_totals=True)

    def _keeps_the_sum(self, context: StepContext) -> bool:
        """Whether the controls are shares of a population whose size only the weights can tell."""
        tables = [context.sample.control_tables[name] for name in self.control_tables()]
        return not self.population and any(is_shares(margin) for table in tables for margin in table)

    def _population(self, table: ControlTable, weights: Weights, context: StepContext) -> Floats:
        """What the table's levels are multiplied by.

        Where that is the sum of the weights, each replicate keeps its own, so that the error of a total
        includes that of the population's size.
        """
        if self._keeps_the_sum(context):
            sums = weights.of_respondents.sum(axis=0)
            for warning in lost_weight(context.sample, replace(weights, drift=1.0)):
                context.warn(warning)  # after this step, nonrespondents have no weight to show it
            context.warn(
                f"{self.controls!r} gives shares, so the weights keep their sum, {sums[0]:,.6g}. "
                "To make them add up to a known total, set `population`."
            )
            return sums
        if self.population and not any(map(is_shares, table)):
            message = f"`population` is given, but {self.controls!r} has totals, which settle it."
            raise InvalidInput("invalid_control", message, "Leave it out, or give every margin as shares.")
        return np.array([self.population or 1.0])

    def _controls(
        self, weights: Weights, carriers: Mask, context: StepContext
    ) -> Iterator[tuple[Term, Floats, NDArray[np.intp]]]:
        """Each term over the respondents, its totals, and the cases behind each cell on the thinner side."""
        if isinstance(self.controls, OtherSet):
            source = sources.other_set_weights(
                context.earlier_sets[self.controls.set], weights, context.sample
            )
        elif not self.control_tables():
            source = sources.frame_weights(self.controls, weights, context)
        else:
            table = context.sample.control_tables[self.controls]
            everyone = np.ones(int(carriers.sum()), dtype=bool)
            population = self._population(table, weights, context)
            for spec in self.term_specs(table):
                margin = sources.find_margin(spec, table, self.controls, or_shares=True)
                term, totals = sources.totals_from_table(
                    self.build_term(spec, carriers, context), margin, everyone, context.warn
                )
                scale = population if term.values is None else np.ones_like(population)
                yield term, totals * scale, term.counts(everyone)
            return
        rows = carriers | source.any(axis=1)
        source, own = source[rows], carriers[rows]
        counted_on = source[:, 0] != 0
        for term in self.build_terms(self.term_specs(None), rows, context):
            yield term.take(own), term.totals(source), np.minimum(term.counts(own), term.counts(counted_on))


class Poststratify(Calibrate):
    """Calibration to the cells of all the terms crossed."""

    TITLE = "Post-stratification"
    PURPOSE = "The weights are made to meet a control total in each cell."

    missing: Literal["refuse", "level", "deflate"] = Field(  # type: ignore[assignment]
        default="refuse",
        description="`deflate` leaves respondents who lack a value out of the cells, with the factor 1, and "
        "then scales all weights to the controls' total.",
    )

    @model_validator(mode="after")
    def _cells_only(self) -> Self:
        self.refuse_numeric_terms("post-strata are cells, so use calibrate")
        if not self.terms:
            raise ValueError("Name the variables whose cells are the post-strata, in `terms`.")
        if self.missing == "deflate" and not self.control_tables():
            raise ValueError("`missing: deflate` needs a control table. Otherwise use `missing: level`.")
        if self.missing == "deflate" and self.trim:
            raise ValueError("With `missing: deflate`, trim in a step of its own, after this one.")
        return self

    def apply(self, weights: Weights, context: StepContext) -> Weights:
        """DEF = P / (P + the weight of respondents in no cell), where P is the controls' total."""
        if self.missing != "deflate":
            return super().apply(weights, context)
        if self._keeps_the_sum(context):
            message = (
                f"`missing: deflate` needs the size of the population, and {self.controls!r} gives shares."
            )
            raise InvalidInput("invalid_control", message, "Set `population`.")
        carriers = weights.respondents & (weights.values[:, 0] != 0)
        placed = self.complete(carriers, context)
        if not placed.any():
            message = f"No respondent has a value of every variable of {self.crossed_terms()[0]}."
            raise InvalidInput("missing_values", message, "Import them, or use other terms.")
        apart = weights.values * (carriers & ~placed)[:, None]
        refuse_negative(apart)
        fitted = super().apply(replace(weights, respondents=placed), context)
        population = fitted.values.sum(axis=0)
        deflation = population / (population + apart.sum(axis=0))
        context.details["deflation"] = {
            "cases": (count := int((carriers & ~placed).sum())),
            "weight": float(apart[:, 0].sum()),
            "factor": float(deflation[0]),
        }
        for row in context.details.get("controls", []):
            row["achieved"] *= float(deflation[0])
        mean_factor = population[0] / weights.values[placed, 0].sum()
        if count and not 1 / _SCALES_APART <= mean_factor <= _SCALES_APART:
            context.warn(
                f"The cells' factors average {mean_factor:,.4g}, so the factor 1 leaves "
                f"{counted(count, 'respondent')} in no cell on another scale than the rest. "
                "Start from base weights that stand for the population, or impute the missing values."
            )
        elif count and (weights.values[:, 0] * (context.sample.eligible & ~weights.respondents)).any():
            context.warn(
                f"No step has adjusted for some nonrespondents, so the factor 1 leaves "
                f"{counted(count, 'respondent')} in no cell too light beside the rest. "
                "Put `casro` or `nonresponse` first."
            )
        return replace(fitted, values=(fitted.values + apart) * deflation, respondents=weights.respondents)

    def term_specs(self, table: ControlTable | None) -> list[TermSpec]:
        return self.crossed_terms()
