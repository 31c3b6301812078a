"""The cases of a panel as each wave sees them, and their first-wave items."""

from dataclasses import replace

import numpy as np

from fieldops.errors import InvalidInput, count_and_list, counted, listing
from fieldops.tables.filters import as_numbers, filter_variables, matches, refuse_absent_value
from fieldops.tables.levels import code_answers, code_levels, cross_levels
from fieldops.variance.design import Warn
from fieldops.variance.units import Codes
from weighting.attrition.spec import POPULATION, Comparison, Wave
from weighting.estimates.quantities import level_code, split_quantity
from weighting.methods.terms import Floats
from weighting.recipes.sample import Mask, Sample

_LARGEST_ITEM = 1e100


def panel_of(comparison: Comparison, sample: Sample, warn: Warn) -> Sample:
    """Those with a first-wave weight, in order of ID, so that the order of a file changes no permutation."""
    wanted = sample.in_scope
    if comparison.where:
        wanted = wanted & matches(comparison.where, sample.column, refuse_absent_value, sample.decimal)
    kept = wanted & (sample.base_weights[:, 0] > 0)
    if unweighted := int((wanted & ~kept).sum()):
        warn(f"Left out, for want of a base weight: {counted(unweighted, 'case')}.")
    if sample.nested or not kept.any():
        reason = (
            "The students of a school study are not followed."
            if sample.nested
            else "No case of the panel has a base weight."
        )
        raise InvalidInput("no_panel", reason)
    cases = sample.cases[kept]
    cases = cases.iloc[np.argsort(cases["case_id"].to_numpy(dtype=object))].reset_index(drop=True)
    return replace(sample, cases=cases, replicate_factors=np.ones((len(cases), 1)))


def at_wave(panel: Sample, wave: Wave, warn: Warn) -> Sample:
    if wave.responded:
        responded, out = (
            matches(where, panel.column, refuse_absent_value, panel.decimal)
            if where
            else np.zeros(len(panel.cases), dtype=bool)
            for where in (wave.responded, wave.ineligible)
        )
        if (both := responded & out).any():
            raise InvalidInput("invalid_wave", f"{_named(panel, both)} both responded and are ineligible.")
        if panel.has_draw:
            warn("`responded` takes no account of the NRFU draw, as a recipe would. For that, leave it out.")
        for name in filter_variables(wave.responded):
            if (blank := code_levels(panel.column(name)).missing & ~responded & ~out).any():
                warn(f"{name} is blank for {_named(panel, blank)}, taken as eligible nonrespondents.")
        eligibility = np.where(out, "ineligible", "eligible")
        panel = replace(
            panel,
            cases=panel.cases.assign(respondent=responded, eligibility=eligibility, nrfu="", conflict=""),
        )
    if unknown := int(panel.where("eligibility", "unknown").sum()):
        warn(f"The eligibility of {counted(unknown, 'case')} is unknown, so they leave both totals.")
    if not 0 < (count := int(panel.respondents.sum())) < panel.eligible.sum():
        raise InvalidInput(
            "no_attrition",
            f"{'Every' if count else 'No'} eligible case responded, so there is nothing to model.",
            "Give the later wave's outcomes as dispositions, or say in `waves` who `responded`.",
        )
    return panel


def nonresponse_levels(sample: Sample, wave: Wave) -> str:
    """The values that were taken for nonresponse, with their counts, so that a stray one can be seen."""
    rows, names = (
        sample.eligible & ~sample.respondents,
        dict.fromkeys(filter_variables(wave.responded) or ["disposition"]),
    )
    codes, cells = cross_levels([code_levels(sample.column(name)[rows]) for name in names], int(rows.sum()))
    return listing(
        (
            f"{'*'.join(cell) or '(blank)'}: {count}"
            for cell, count in zip(cells, np.bincount(codes), strict=True)
        ),
        12,
    )


def item_values(comparison: Comparison, panel: Sample, counting: Mask, warn: Warn) -> dict[str, Floats]:
    """`counting` marks the cases that some wave has eligible."""
    values = {}
    for item in comparison.items:
        try:
            found = _values(item, panel, warn)
        except InvalidInput as error:
            raise error.at(f"The item {item!r}") from None
        if (missing := np.isnan(found) & counting).any() and comparison.missing_items == "refuse":
            message = f"The item {item!r} is missing for {_named(panel, missing)}."
            raise InvalidInput("missing_values", message, "Fill it in, or set `missing_items: zero`.")
        if missing.any():
            warn(
                f"The item {item!r} is missing for {counted(int(missing.sum()), 'case')}, "
                "and counts as 0 there."
            )
        values[item] = np.nan_to_num(found)
    return values | ({POPULATION: np.ones(len(counting))} if comparison.population else {})


def _values(item: str, panel: Sample, warn: Warn) -> Floats:
    name, level = split_quantity(item)
    if level is None:
        numbers = as_numbers(panel.column(name), name, panel.decimal)
        if (np.abs(numbers) > _LARGEST_ITEM).any():
            raise InvalidInput("invalid_values", f"A value is beyond {_LARGEST_ITEM:g}.")
        if set(np.unique(numbers[~np.isnan(numbers)])) == {1, 2}:
            warn(
                f"The item {item!r} has the values 1 and 2, which are summed. "
                f"To count a level, write '{item}=1'."
            )
        return numbers
    levels = code_answers(panel.column(name), name, warn)
    return np.where(levels.missing, np.nan, levels.codes == level_code(levels, name, level))


def first_wave_totals(names: list[str], items: Floats, weights: Floats, warn: Warn) -> Floats:
    totals, sizes = items.T @ weights, np.abs(items).T @ weights
    if (vanishing := np.abs(totals) <= 1e-9 * sizes).any():
        raise InvalidInput(
            "zero_total",
            f"The first-wave total of {listing(np.array(names)[vanishing])} is 0 among the eligible, "
            "so no bias can be relative to it.",
            "Leave it out of `items`.",
        )
    if (slight := np.abs(totals) < 0.25 * sizes).any():
        warn(
            f"The values of {listing(np.array(names)[slight])} largely cancel, so its relative bias is "
            "inflated and may decide M. Use it uncentred."
        )
    return totals


def distinguished_cells(comparison: Comparison, panel: Sample) -> Codes | None:
    """In the natural order of their levels. Missing is a level, and comes last."""
    columns = [code_levels(panel.column(name)) for name in comparison.cell_variables]
    return cross_levels(columns, len(panel.cases))[0] if columns else None


def _named(panel: Sample, rows: Mask) -> str:
    return count_and_list(panel.cases["case_id"][rows], "case", 5)
