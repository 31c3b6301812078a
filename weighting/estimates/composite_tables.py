"""The composite response rate with its replicates, as the tables of Singh, Iannacchione, Chen and Dever."""

from itertools import combinations
from typing import Any

import numpy as np

from fieldops.errors import InvalidInput, counted, listing
from fieldops.rules.phase2 import late_responders
from fieldops.variance.design import Warn
from fieldops.variance.intervals import half_widths
from fieldops.variance.units import membership
from weighting.estimates.composite_design import CompositeDesign
from weighting.estimates.rows import Rows, rows_of
from weighting.methods.composite_rate import CompositeModel, Rates
from weighting.methods.estimation import p_values, quotients
from weighting.methods.replication import Plan
from weighting.methods.terms import Floats, Merged, model_matrix
from weighting.recipes.engine import Progress
from weighting.recipes.replicates import MOST_REPLICATES
from weighting.recipes.sample import Mask, Sample, StepContext

_TABLE2 = ("initial", "double_sampling", "imputed", "poststratified")


def composite_tables(
    design: CompositeDesign, sample: Sample, progress: Progress = lambda fraction, message: None
) -> dict[str, Any]:
    warnings: list[str] = []
    context = StepContext(sample.with_variables(design.variables, warnings.append), {}, warnings=warnings)
    rows, merged, model = design.build(context)
    _warn_of_cases(design, rows, context)
    plan = design.replicates.plan(context.sample, context.warn)
    rates = _with_replicates(design, plan, context.sample, rows, merged, model, progress)
    domains = _Domains(model, rows, merged, plan, design.confidence, context.warn)

    # Step 10: each domain takes the eta that gives it the least variance.
    by_eta = domains.errors(rates.composite)
    best = np.nan_to_num(by_eta, nan=np.inf).argmin(axis=0)
    etas = np.where(np.isnan(by_eta).all(axis=0), np.nan, np.array(design.etas)[best])
    reported = {name: rates.fixed[name] for name in _TABLE2}
    reported["composite"] = rates.composite[best, np.arange(len(best))]
    initial, follow_up = (
        counts | domains.columns({name: rates.fixed[name]})
        for name, counts in _unweighted(model, merged).items()
    )
    return {
        "table1": domains.table(initial | follow_up),
        "table2": domains.table(domains.columns(reported) | {"eta": etas}),
        "grid": [
            row
            for eta, values, se in zip(design.etas, rates.composite, by_eta, strict=True)
            for row in domains.table(
                {"eta": np.full(len(se), eta), "composite": values[:, 0], "composite_se": se}
            )
        ],
        "differences": domains.differences(reported) if design.compare else [],
        "controls": sum(len(term.cells) for term in model.poststrata),
        "merges": context.details.get("merges", []),
        "replicates": design.replicates.described(plan),
        "confidence": design.confidence,
        "warnings": list(dict.fromkeys(warnings)),
    }


class _Domains:
    """Makes tables of rates that have a row for each domain, and the full sample's column first."""

    def __init__(
        self, model: CompositeModel, rows: Mask, merged: Merged, plan: Plan, confidence: float, warn: Warn
    ) -> None:
        self._terms, self._plan, self._confidence, self._warn = model.domains, plan, confidence, warn
        cells = [(term, cell) for term in model.domains for cell in range(len(term.cells))]
        self._labels = [term.label(cell) for term, cell in cells]
        self._by = ["*".join(term.variables) or None for term, _ in cells]
        self._levels = [term.level(cell) or None for term, cell in cells]
        merged_row = np.full(len(rows), -1)
        merged_row[rows] = merged.groups
        members = membership(merged_row, len(merged.examples)).T @ model_matrix(model.domains)
        self._in_one_unit = plan.units.domain_freedom(members) == 0
        if lone := [self._labels[domain] for domain in np.flatnonzero(self._in_one_unit)]:
            warn(f"There is no error for {listing(lone)}, whose cases lie in one sampling unit.")

    def errors(self, rates: Floats) -> Floats:
        return np.where(self._in_one_unit, np.nan, self._plan.standard_errors(rates))

    def columns(self, rates: dict[str, Floats]) -> dict[str, Floats]:
        found: dict[str, Floats] = {}
        for name, values in rates.items():
            se = self.errors(values)
            for domain in np.flatnonzero(np.isnan(se) & ~np.isnan(values[:, 0]) & ~self._in_one_unit):
                replicate = self._plan.name(int(np.isnan(values[domain]).argmax()))
                label = self._labels[domain]
                self._warn(f"{replicate} leaves no case for `{name}` in {label}, which has no error.")
            found |= self._with_error(name, values[:, 0], se)
        return found

    def table(self, columns: dict[str, Any]) -> Rows:
        return rows_of(by=self._by, level=self._levels, **columns)

    def differences(self, rates: dict[str, Floats]) -> Rows:
        """Section 3: of each two levels of a variable. Its error is that of the replicates' differences."""
        ends = np.cumsum([len(term.cells) for term in self._terms]).tolist()
        pairs = [
            pair
            for term, end in zip(self._terms, ends, strict=True)
            for pair in combinations(range(end - len(term.cells), end), 2)
        ]
        first, second = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
        has_error = ~(self._in_one_unit[first] | self._in_one_unit[second])
        found: dict[str, Any] = {}
        for name, values in rates.items():
            gaps = values[first] - values[second]
            se = np.where(has_error, self._plan.standard_errors(gaps), np.nan)
            found |= self._with_error(name, gaps[:, 0], se)
            found[f"{name}_p_value"] = p_values(
                values[first, 0], values[second, 0], se, self._plan.degrees_of_freedom
            )
        return rows_of(
            by=[self._by[at] for at in first],
            level=[self._levels[at] for at in first],
            minus_level=[self._levels[at] for at in second],
            **found,
        )

    def _with_error(self, name: str, estimates: Floats, se: Floats) -> dict[str, Floats]:
        half = half_widths(se, self._plan.degrees_of_freedom, self._confidence)
        return {name: estimates, f"{name}_se": se, f"{name}_half_width": half}


def _with_replicates(
    design: CompositeDesign,
    plan: Plan,
    sample: Sample,
    rows: Mask,
    merged: Merged,
    model: CompositeModel,
    progress: Progress,
) -> Rates:
    """Step 9, but that each replicate redoes every step, and not only the last."""

    def of_block(numbers: range) -> Rates:
        block = sample.with_replicates(plan, numbers)

        def report(share: float) -> None:
            progress(
                (numbers[0] - 1 + share * len(numbers)) / len(plan),
                f"Replicates {numbers[0]} to {numbers[-1]}",
            )

        try:
            weights = np.stack(
                [merged.sums(each[rows]) for each in (block.base_weights, block.two_phase_weights)]
            )
            return model.rates(weights, design.etas, report)
        except InvalidInput as error:
            raise plan.named(error, numbers) from None

    def joined(parts: list[Floats]) -> Floats:
        return np.concatenate([parts[0][..., :1], *(part[..., 1:] for part in parts)], axis=-1)

    # It takes about the memory of a recipe with four sets.
    blocks = [of_block(numbers) for numbers in design.replicates.blocks(plan, 4, MOST_REPLICATES)]
    return Rates(
        {name: joined([block.fixed[name] for block in blocks]) for name in blocks[0].fixed},
        joined([block.composite for block in blocks]),
    )


def _unweighted(model: CompositeModel, merged: Merged) -> dict[str, dict[str, Any]]:
    statuses, sizes = model.statuses, np.bincount(merged.groups)
    by_domain = model_matrix(model.domains).T
    found = {}
    for name, fielded, in_phase in [
        ("initial", np.ones_like(statuses.pool), ~statuses.selected & ~statuses.pool),
        ("follow_up", statuses.selected, statuses.selected),
    ]:
        cases, top, base = (
            by_domain @ (sizes * mask)
            for mask in (fielded, in_phase & statuses.counts, fielded & statuses.in_base)
        )
        found[name] = {f"{name}_cases": cases.astype(int), f"{name}_unweighted": quotients(top, base)}
    return found


def _warn_of_cases(design: CompositeDesign, rows: Mask, context: StepContext) -> None:
    cases = context.sample.cases
    if missing := int(cases["base_weight"].isna().sum()):
        context.warn(f"Having no base weight, {counted(missing, 'case')} could not be counted.")
    if context.sample.rules.late_responders == "phase1" and (late := int(late_responders(cases)[rows].sum())):
        context.warn(
            f"The study's rule `phase1` for its {counted(late, 'late responder')} overstates these rates."
        )
    if design.ineligible == "excluded" and (unknown := int(context.sample.unknown[rows].sum())):
        context.warn(f"The rates leave out {counted(unknown, 'case')} of unknown eligibility, as RR5 does.")
