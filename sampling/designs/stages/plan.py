"""Every unit's probability at every stage, and selection by those probabilities.

Stored samples are replayed through the designs that rest on this file. Any change that alters a selection
needs a new ALGORITHM_VERSION, with the old behaviour kept for the samples that name it.
"""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fieldops.errors import InvalidInput, listing
from sampling.designs.findings import Findings
from sampling.designs.listing import Floats, Listing
from sampling.designs.ordering import sort_codes
from sampling.designs.stages.counts import Cells, cell_counts
from sampling.designs.stages.spec import Stage
from sampling.designs.stages.units import Codes, Units, certain_units, find_units, unit_sizes, unit_strata
from sampling.methods.probabilities import grouped_probabilities
from sampling.methods.randomness import uniform, uniforms
from sampling.methods.systematic import select_systematic

ALGORITHM_VERSION = 1


@dataclass(frozen=True)
class StagePlan:
    """All that is settled about a stage before any random number is drawn, for the whole frame."""

    stage: Stage
    units: Units
    cells: Cells
    order: Codes  # the units by cell, and within it as the list is sorted
    sizes: Floats
    probabilities: Floats  # of each unit, given its parent
    bounds: list[dict[str, Any]]

    @cached_property
    def row_probabilities(self) -> Floats:
        return self.probabilities[self.units.of_row]

    @property
    def row_strata(self) -> NDArray[np.object_]:
        names = np.array(self.cells.stratum_names, dtype=object)
        return names[self.cells.strata[self.cells.of_unit[self.units.of_row]]]

    @cached_property
    def _starts(self) -> Codes:
        return np.searchsorted(self.cells.of_unit[self.order], np.arange(len(self.cells.parents) + 1))

    def select(self, seed: int, parents: dict[int, tuple[str, ...]]) -> dict[int, tuple[str, ...]]:
        """The units selected within these parents, in list order, each with its path of labels.

        A cell's random numbers are keyed by its path, so a change elsewhere in the frame leaves it alone.
        """
        chosen = {}
        for parent, path in parents.items():
            for cell in range(*np.searchsorted(self.cells.parents, [parent, parent + 1])):
                members = self.order[self._starts[cell] : self._starts[cell + 1]]
                place = (*path, self.cells.stratum_names[self.cells.strata[cell]])
                if len(members) > 1:  # a lone unit is certain
                    members = members[self._positions(self.probabilities[members], seed, place)]
                for unit in members.tolist():
                    chosen[unit] = (*place, self.units.labels[unit])
        return chosen

    def _positions(self, probabilities: Floats, seed: int, place: tuple[str, ...]) -> Codes:
        place = tuple(unicodedata.normalize("NFC", label) for label in place)
        if self.stage.method.startswith("systematic"):
            return select_systematic(probabilities, uniform(seed, "stage", *place))
        keys = np.where(probabilities == 1, -1, uniforms(len(probabilities), seed, "stage", *place))
        return np.sort(np.argsort(keys, kind="stable")[: round(probabilities.sum())])


def plan_stages(frame: Listing, stages: Sequence[Stage]) -> list[StagePlan]:
    """The frame's rows must be in the order of their IDs."""
    plans, parents = [], np.zeros(len(frame.rows), dtype=np.intp)
    for number, stage in enumerate(stages, start=1):
        try:
            plans.append(_plan(frame, stage, parents))
        except InvalidInput as error:
            raise error.at(f"Stage {number}") from None
        parents = plans[-1].units.of_row
    return plans


def _plan(frame: Listing, stage: Stage, parents: Codes) -> StagePlan:
    units = find_units(frame, stage, parents)
    certain = certain_units(units, stage)
    sizes = unit_sizes(units, stage, certain)
    strata, names, bounds = unit_strata(units, stage)
    keys, of_unit = np.unique(parents[units.first_rows] * len(names) + strata, return_inverse=True)
    cells = Cells(of_unit, keys // len(names), keys % len(names), names)
    counts = cell_counts(stage, units, cells, sizes, ~certain)
    probabilities = np.ones(len(sizes))
    measures = sizes if stage.is_pps else np.ones(len(sizes))
    probabilities[~certain] = grouped_probabilities(measures[~certain], of_unit[~certain], counts)
    frame.findings.refuse(
        units.rows_of(probabilities < 1e-12),
        "These units have no real chance beside the largest. Check the sizes, or set `min_size`.",
    )
    # A cluster stands where the first of its rows does.
    row_order = np.lexsort(
        [
            *reversed(sort_codes(frame.column, stage.sort, frame.findings.warn, frame.decimal)),
            of_unit[units.of_row],
        ]
    )
    listed = units.of_row[row_order]
    order = listed[np.sort(np.unique(listed, return_index=True)[1])]
    return StagePlan(stage, units, cells, order, sizes, probabilities, bounds)


def warn_of_lone_selections(first: StagePlan, findings: Findings) -> None:
    cells = first.cells
    lone = cells.sums(first.probabilities * (first.probabilities < 1)).round() == 1
    if lone.any() and len(lone) > 1:
        findings.warn(
            f"Only one unit is selected by chance in stratum "
            f"{listing(cells.stratum_names[code] for code in cells.strata[lone])}. "
            "Standard errors will need a `lone_psu` rule."
        )


def select_units(plans: Sequence[StagePlan], seed: int) -> list[Codes]:
    """The units selected at each stage, in list order."""
    chosen: dict[int, tuple[str, ...]] = {0: ()}
    selected = []
    for plan in plans:
        chosen = plan.select(seed, chosen)
        selected.append(np.fromiter(chosen, dtype=np.intp))
    return selected


def rows_within(plan: StagePlan, units: Codes) -> Codes:
    """The rows of these units, in the units' order."""
    places = np.full(len(plan.sizes), -1)
    places[units] = np.arange(len(units))
    of_row = places[plan.units.of_row]
    rows = np.flatnonzero(of_row >= 0)
    return rows[np.argsort(of_row[rows], kind="stable")]
