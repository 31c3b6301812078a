"""The composite response rate with its replicates, as the tables of Singh, Iannacchione, Chen and Dever."""

from typing import Any

import numpy as np

from fieldops.errors import InvalidInput, counted, listing
from fieldops.rules.phase2 import late_responders
from fieldops.variance.intervals import half_widths
from fieldops.variance.units import membership
from weighting.estimates.composite_design import CompositeDesign
from weighting.methods.composite_rate import CompositeModel, Rates
from weighting.methods.replication import Plan
from weighting.methods.terms import Floats, Merged, model_matrix
from weighting.recipes.engine import Progress
from weighting.recipes.replicates import MOST_REPLICATES
from weighting.recipes.sample import Mask, Sample, StepContext


def composite_tables(
    design: CompositeDesign, sample: Sample, progress: Progress = lambda fraction, message: None
) -> dict[str, Any]:
    warnings: list[str] = []
    context = StepContext(sample.with_variables(design.variables, warnings.append), {}, warnings=warnings)
    rows, merged, model = design.build(context)
    _warn_of_cases(design, rows, context)
    plan = design.replicates.plan(context.sample, context.warn)
    rates = _with_replicates(design, plan, context.sample, rows, merged, model, progress)

    def errors(values: Floats) -> Floats:
        se = np.sqrt((values[..., 1:] - values[..., :1]) ** 2 @ plan.coefficients)
        return np.where(in_one_unit, np.nan, se)

    def columns(name: str, values: Floats) -> dict[str, Floats]:
        se = errors(values)
        for domain in np.flatnonzero(np.isnan(se) & ~np.isnan(values[:, 0]) & ~in_one_unit):
            number = int(np.isnan(values[domain]).argmax())
            context.warn(
                f"{plan.name(number)} leaves no case for `{name}` in {labels[domain]}, which has no error."
            )
        half = half_widths(se, plan.degrees_of_freedom, design.confidence)
        return {name: values[:, 0], f"{name}_se": se, f"{name}_half_width": half}

    def table(found: dict[str, Any]) -> list[dict[str, Any]]:
        lists = {
            key: [None if value != value else value for value in each.tolist()] for key, each in found.items()
        }
        return [named | {key: each[at] for key, each in lists.items()} for at, named in enumerate(names)]

    cells = [(term, cell) for term in model.domains for cell in range(len(term.cells))]
    labels = [term.label(cell) for term, cell in cells]
    names = [
        {"by": "*".join(term.variables) or None, "level": term.level(cell) or None} for term, cell in cells
    ]
    merged_row = np.full(len(rows), -1)
    merged_row[rows] = merged.groups
    members = membership(merged_row, len(merged.examples)).T @ model_matrix(model.domains)
    in_one_unit = plan.units.domain_freedom(members) == 0
    if lone := [labels[domain] for domain in np.flatnonzero(in_one_unit)]:
        context.warn(f"There is no error for {listing(lone)}, whose cases lie in one sampling unit.")
    # Step 10: each domain takes the eta that gives it the least variance.
    by_eta = errors(rates.composite)
    best = np.nan_to_num(by_eta, nan=np.inf).argmin(axis=0)
    unchosen = np.where(np.isnan(by_eta).all(axis=0), np.nan, 0)
    fixed = {name: columns(name, values) for name, values in rates.fixed.items()}
    first, second = _unweighted(model, merged)
    return {
        "table1": table(first | fixed["initial"] | second | fixed["follow_up"]),
        "table2": table(
            fixed["initial"]
            | fixed["double_sampling"]
            | fixed["imputed"]
            | fixed["poststratified"]
            | columns("composite", rates.composite[best, np.arange(len(best))])
            | {"eta": np.array(design.etas)[best] + unchosen}
        ),
        "grid": [
            row
            for eta, values, se in zip(design.etas, rates.composite, by_eta, strict=True)
            for row in table({"eta": np.full(len(se), eta), "composite": values[:, 0], "composite_se": se})
        ],
        "controls": sum(len(term.cells) for term in model.poststrata),
        "merges": context.details.get("merges", []),
        "replicates": design.replicates.described(plan),
        "confidence": design.confidence,
        "warnings": list(dict.fromkeys(warnings)),
    }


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


def _unweighted(model: CompositeModel, merged: Merged) -> list[dict[str, Any]]:
    statuses, sizes = model.statuses, np.bincount(merged.groups)
    by_domain = model_matrix(model.domains).T
    found = []
    for name, fielded, in_phase in [
        ("initial", np.ones_like(statuses.pool), ~statuses.selected & ~statuses.pool),
        ("follow_up", statuses.selected, statuses.selected),
    ]:
        cases, top, base = (
            by_domain @ (sizes * mask)
            for mask in (fielded, in_phase & statuses.counts, fielded & statuses.in_base)
        )
        rates = np.divide(top, base, out=np.full(len(base), np.nan), where=base > 0)
        found.append({f"{name}_cases": cases.astype(int), f"{name}_unweighted": rates})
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
