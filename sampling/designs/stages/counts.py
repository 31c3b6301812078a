"""How many units to take from each cell: a stratum within a unit of the stage before."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fieldops.errors import InvalidInput, counted, listing, suggest
from fieldops.tables.levels import LevelIndex
from sampling.designs.listing import Floats
from sampling.designs.stages.spec import Stage, Target
from sampling.designs.stages.units import Codes, Units
from sampling.methods.allocation import allocate, never_zero

Counts = NDArray[np.int64]


@dataclass(frozen=True)
class Cells:
    of_unit: Codes
    parents: Codes  # rising, so that a parent's cells are a run
    strata: Codes
    stratum_names: list[str]

    def sums(self, values: Floats | NDArray[np.bool_]) -> Floats:
        return np.bincount(self.of_unit, values, len(self.parents)).astype(float)


def cell_counts(
    stage: Stage, units: Units, cells: Cells, sizes: Floats, by_chance: NDArray[np.bool_]
) -> Counts:
    """The numbers to select among the units that no rule made certain."""
    members = cells.sums(by_chance).astype(np.int64)
    if isinstance(stage.n, dict):
        needed = np.isin(np.arange(len(cells.stratum_names)), cells.strata[members > 0])
        wanted = given_counts(stage.n, cells.stratum_names, needed)[cells.strata]
    elif stage.n:
        wanted = np.full(len(members), stage.n)
    else:
        return _allocated(stage, units, cells, _shares(stage, units, cells, sizes, by_chance), members)
    if (short := (members > 0) & (members < wanted)).any():
        first = int(short.argmax())
        name = cells.stratum_names[cells.strata[first]]
        example = (
            f"{f'Stratum {name!r}' if name else 'The first'} has {members[first]:,} for {wanted[first]:,}."
        )
        _too_few(stage, units, short[cells.of_unit], f"There are fewer units than `n`. {example}")
    return np.minimum(wanted, members)


def given_counts(given: Mapping[str, int], names: list[str], needed: NDArray[np.bool_]) -> Counts:
    index, counts = LevelIndex(names), np.zeros(len(names), dtype=np.int64)
    for name, count in given.items():
        if (position := index.find(name)) is None:
            raise InvalidInput(
                "invalid_allocation", f"The frame has no stratum {name!r}.", suggest(name, names)
            )
        if counts[position]:
            raise InvalidInput("invalid_allocation", f"Stratum {names[position]!r} is given twice.")
        counts[position] = count
    if left_out := [name for name, lacks in zip(names, needed & (counts == 0), strict=True) if lacks]:
        message = f"No number is given for stratum {listing(left_out)}, whose units would have no chance."
        raise InvalidInput("invalid_allocation", message, "Give every stratum at least 1.")
    return counts


def _too_few(stage: Stage, units: Units, concerned: NDArray[np.bool_], message: str) -> None:
    findings, rows = units.frame.findings, units.rows_of(concerned)
    if stage.take_all:
        findings.note(rows, f"{message} All are taken.")
    else:
        findings.refuse(rows, f"{message} Ask for fewer, merge strata, or set `take_all`.")


def _shares(stage: Stage, units: Units, cells: Cells, sizes: Floats, by_chance: NDArray[np.bool_]) -> Floats:
    """Neyman's are N_h S_h, with S_h over the units' totals of `spread`."""
    if stage.allocation == "proportional":
        return cells.sums(sizes * by_chance)
    members = cells.sums(by_chance)
    if not stage.spread:
        return np.minimum(members, 1)
    values = units.totals(stage.spread)
    means = cells.sums(values * by_chance) / np.maximum(members, 1)
    squares = cells.sums((values - means[cells.of_unit]) ** 2 * by_chance)
    return members * np.sqrt(squares / np.maximum(members - 1, 1))


def _allocated(stage: Stage, units: Units, cells: Cells, shares: Floats, members: Counts) -> Counts:
    total = stage.total.units() if isinstance(stage.total, Target) else stage.total or 0
    counts, least = members.copy(), np.minimum(stage.minimum, members)
    short, full = np.zeros(len(members), dtype=bool), members < stage.minimum
    for run in pd.Series(cells.parents).groupby(cells.parents).indices.values():
        if members[run].sum() <= total:
            short[run] = 0 < members[run].sum() < total
            continue
        if least[run].sum() > total:
            message = (
                f"`total` is {total:,}, and {counted(int((members[run] > 0).sum()), 'minimum')} "
                f"of {stage.minimum} need {least[run].sum():,}."
            )
            raise InvalidInput("invalid_allocation", message, "Raise `total`, or use fewer strata.")
        weights = never_zero(shares[run])
        counts[run] = allocate(total, weights, least[run], members[run])
        full[run] |= (counts[run] == members[run]) & (total * weights / weights.sum() >= members[run] + 1)
    if short.any():
        _too_few(stage, units, short[cells.of_unit], f"There are fewer units than the `total` of {total:,}.")
    if (full := full & ~short & (members > 0)).any():
        names = listing(dict.fromkeys(cells.stratum_names[code] for code in cells.strata[full]), 3)
        message = (
            f"Stratum {names} is too small for its allocation. All of it is taken, and more of the others."
        )
        units.frame.findings.note(units.rows_of(full[cells.of_unit]), message)
    return counts
