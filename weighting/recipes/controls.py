"""Where a calibration's totals come from: a control table, or weighted cases."""

from collections.abc import Callable, Iterable

import numpy as np

from fieldops.errors import InvalidInput, listing, suggest
from fieldops.layouts.controls import FRAME, TWO_PHASE_FRAME, ControlTable
from fieldops.layouts.shares import is_shares, margin_variable
from fieldops.tables.names import name_key
from fieldops.tables.reading import TOTAL
from weighting.methods.terms import Floats, Term, align_totals, split_level
from weighting.recipes.model import Numeric, TermSpec, term_variables
from weighting.recipes.sample import Mask, Sample, StepContext, Weights

MATERIAL_DIFFERENCE = 0.01


def find_margin(
    term: TermSpec, table: ControlTable, table_name: str, *, or_shares: bool = False
) -> dict[tuple[str, ...], float]:
    """The table's totals for a term, with the parts of each level in the term's own order."""
    wanted = [name_key(name) for name in term_variables(term)]
    for margin, totals in table.items():
        offered = [name_key(name) for name in margin_variable(margin).split("*")]
        if sorted(offered) != sorted(wanted):
            continue
        if isinstance(term, Numeric) and list(totals) != [""]:
            message = f"{table_name!r} needs one total, with a blank level, for the numeric {term.numeric!r}."
            raise InvalidInput("invalid_control", message)
        if is_shares(margin) and not or_shares:
            message = (
                f"{table_name!r} gives shares of {margin_variable(margin)!r}, and here totals are needed."
            )
            raise InvalidInput("invalid_control", message, "Give at least one margin as totals.")
        parts = [offered.index(name) for name in wanted]
        return {
            tuple(split_level(level, len(offered))[at] for at in parts): total
            for level, total in totals.items()
        }
    name = "*".join(term_variables(term))
    raise InvalidInput(
        "missing_control",
        f"{table_name!r} has no totals for {name!r}.",
        suggest(name, map(margin_variable, table)),
    )


def table_terms(table: ControlTable) -> list[TermSpec]:
    """A term for every margin of a table."""
    return [
        Numeric(numeric=margin) if list(totals) == [""] else margin_variable(margin)
        for margin, totals in table.items()
    ]


def totals_from_table(
    term: Term, margin: dict[tuple[str, ...], float], carriers: Mask, warn: Callable[[str], None]
) -> tuple[Term, Floats]:
    if term.values is not None:
        return term, np.array([list(margin.values())], dtype=float)
    aligned, totals = align_totals(term, margin, carriers)
    for at, name in enumerate(term.variables):
        known = {cell[at] for cell in term.cells}
        strange = np.array([cell[at] not in known for cell in aligned.cells]) & (totals > 0)
        levels = list(dict.fromkeys(aligned.cells[cell][at] for cell in np.flatnonzero(strange)))
        if sums := [level for level in levels if TOTAL.fullmatch(level)]:
            message = (
                f"The controls for {term.name} have the level {listing(sums)} of {name}, a sum of others."
            )
            raise InvalidInput("total_row", message, "Remove those rows.")
        if levels:  # `collapse` would take them for thin cells
            warn(
                f"The controls count {listing(levels)} of {name}, {totals[strange].sum() / totals.sum():.1%} "
                "of their total, which no respondent has. Others stand for them: are they in scope?"
            )
    return aligned, totals[:, None]


def frame_weights(source: str, weights: Weights, context: StepContext) -> Floats:
    """The weights whose totals are the controls, scaled by any F_D already applied so that it stays."""
    sample = context.sample
    for name in weights.counted:
        context.warn(
            f"The totals of `controls: {source}` count sampled units, so meeting them undoes the change that "
            f"`{name}` made to the total. Use a control table."
        )
    totals = [float(each[:, 0][sample.eligible].sum()) for each in (sample.base_weights, weights.two_phase)]
    if source == FRAME and abs(totals[0] - totals[1]) > MATERIAL_DIFFERENCE * totals[0]:
        context.warn(
            f"The frame's eligible total is {totals[0]:,.6g}, but the sample estimates {totals[1]:,.6g} "
            "once Phase 2 and unknown eligibility are allowed for. If it was field work that found who is "
            f"ineligible, use `controls: {TWO_PHASE_FRAME}`."
        )
    basis = frame_basis(source, weights, sample)
    return _with_deaths(basis * sample.eligible[:, None], basis, weights, sample)


def frame_basis(source: str, weights: Weights, sample: Sample) -> Floats:
    return sample.base_weights if source == FRAME else weights.two_phase


def other_set_weights(other: Weights, weights: Weights, sample: Sample) -> Floats:
    """Another set's weights, likewise scaled by an F_D that only this set has."""
    if other.death_share is not None:
        return other.of_respondents
    return _with_deaths(other.of_respondents, other.basis, weights, sample)


def _with_deaths(values: Floats, basis: Floats, weights: Weights, sample: Sample) -> Floats:
    return values if weights.death_share is None else values * sample.death_factor(basis, weights.death_share)


def unknown_table(name: str, available: Iterable[str]) -> InvalidInput:
    choices = listing([FRAME, TWO_PHASE_FRAME, *available], most=20)
    hint = f"Import it with the kind `controls`, or use one of {choices}."
    return InvalidInput("unknown_controls", f"The study has no control table {name!r}.", hint)
