"""Findings on how many respondents the cells have."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fieldops.errors import counted, listing
from fieldops.variance.units import Floats
from weighting.readiness.findings import Finding, Limits, Openings
from weighting.readiness.margins import Margin, Scene
from weighting.recipes.sample import Mask
from weighting.recipes.steps.calibrate import Calibrate
from weighting.recipes.steps.school_nonresponse import SchoolNonresponse

_FEWEST_SCHOOLS = 2


def about(margin: Margin, group: int) -> partial[Finding]:
    return partial(
        Finding,
        term=margin.term.name,
        level=margin.merged.level(group) or None,
        unit=margin.unit,
        respondents=int(margin.group_counts[group]),
    )


def _in_use(margin: Margin) -> Mask:
    """The groups that have a total, or that another set must give one."""
    used = margin.totals[:, 0] > 0
    return used | (margin.sums[:, 0] > 0) if len(margin.sides) > 1 else used


def empty_cells(margin: Margin) -> Iterator[Finding]:
    for group in np.flatnonzero(_in_use(margin) & (margin.group_counts == 0)).tolist():
        members = margin.members(group)
        names = margin.scene.step.other_sets()
        lacking = [
            name
            for name, side in zip(names, margin.sides[len(margin.sides) - len(names) :], strict=True)
            if not side.counts[members].any()
        ]
        yield about(margin, group)(
            "empty",
            f"The set {listing(lacking)} has no respondent in this cell."
            if lacking
            else f"No {margin.unit} can carry this cell's total.",
            "Fill the cell, or merge thin cells with `collapse`.",
            needed=1,
            openings=margin.openings(members, 1),
        )


def merged_cells(margin: Margin) -> Iterator[Finding]:
    """Only the cells that cause a merge, and not the neighbours that take them in."""
    spread, psus = margin.cells.spread, margin.cells.psus
    unused = (margin.counts == 0) & (False if margin.cells.totals is None else margin.cells.totals[:, 0] == 0)
    merged = np.bincount(margin.group_of)[margin.group_of] > 1
    for cell in np.flatnonzero(merged & ~(unused & (len(margin.sides) == 1))).tolist():
        count, among = int(margin.counts[cell]), None
        needed, reason = margin.fewest - count, f"The recipe asks for {counted(margin.fewest, margin.unit)}"
        if spread and psus is not None and spread.minimum - len(spread.units[cell]) >= max(needed, 1):
            needed = spread.minimum - len(spread.units[cell])
            reason = f"The recipe asks for {margin.unit}s in {counted(spread.minimum, 'PSU')}"
            among = ~np.isin(margin.of_cases(psus), list(spread.units[cell]))
        if needed > 0:
            others = [each for each in margin.members(int(margin.group_of[cell])) if each != cell]
            partners = listing(map(margin.term.level, others[:3]))
            partners += f" and {len(others) - 3:,} more" if len(others) > 3 else ""
            yield Finding(
                "merged",
                f"{reason}, so this cell would be merged with {partners}.",
                term=margin.term.name,
                level=margin.term.level(cell),
                unit=margin.unit,
                respondents=count,
                needed=needed,
                openings=margin.openings([cell], margin.fewest, among),
            )


def thin_cells(margin: Margin, limits: Limits) -> Iterator[Finding]:
    step = margin.scene.step
    fewest = (
        min(_FEWEST_SCHOOLS, limits.thin_below) if isinstance(step, SchoolNonresponse) else limits.thin_below
    )
    # A cell in which everyone responded is not adjusted, so nothing rests on its size. It may only seem so,
    # while its open cases are of unknown eligibility.
    adjusted = ~np.isclose(margin.totals[:, 0], margin.sums[:, 0], rtol=1e-9, atol=0)
    adjusted |= isinstance(step, Calibrate) or len(margin.sides) > 1
    if margin.follows_the_sample:
        cells = margin.open_codes()
        adjusted[margin.group_of[cells[cells >= 0]]] = True
    counts = margin.group_counts
    for group in np.flatnonzero(adjusted & (counts > 0) & (counts < fewest)).tolist():
        yield about(margin, group)(
            "thin",
            f"This cell's total rests on fewer than {counted(fewest, margin.unit)}.",
            needed=fewest - int(counts[group]),
            openings=margin.openings(margin.members(group), fewest),
        )
    for level, rows in margin.outside().items():
        yield Finding(
            "thin",
            "None of this cell's cases is known to be eligible, so the step has no total for it.",
            term=margin.term.name,
            level=level,
            respondents=0,
            needed=fewest,
            openings=Openings(rows),
        )


def unadjusted_cases(scene: Scene) -> Iterator[Finding]:
    """With no eligible nonrespondent a response step forms no cells, so none of them can be found thin."""
    sample, details = scene.context.sample, scene.context.details
    waiting = np.flatnonzero(scene.hopeful & sample.unknown)
    is_idle = details["cases"] == details["respondents"] and not (scene.hopeful & sample.eligible).any()
    if is_idle and waiting.size:
        yield Finding(
            "unadjusted",
            "No nonrespondent is known to be eligible, so this step adjusts nothing and its cells could not "
            f"be checked. Eligibility is unknown for {counted(len(waiting), 'open case')}.",
            "Check again once more cases are resolved.",
            openings=Openings(waiting),
        )


def lost_in_replicates(margin: Margin, factors: Floats) -> Iterator[tuple[Finding, list[int]]]:
    """The cells whose respondents some replicates leave out, each with the columns of those replicates."""
    lost = np.any([margin.summing @ side.sums == 0 for side in margin.sides], axis=0) & (margin.totals > 0)
    for group in np.flatnonzero(lost.any(axis=1) & (margin.group_counts > 0)).tolist():
        columns = np.flatnonzero(lost[group])
        kept = factors[:, columns].max(axis=1) > 0
        finding = about(margin, group)(
            "replicate",
            "",
            "Fill the cell, or merge thin cells with `collapse`.",
            needed=1,
            openings=margin.openings(margin.members(group), among=kept),
        )
        yield finding, columns.tolist()
