"""A whole run of a recipe: the full sample with its record, and then the replicates, block by block."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as parquet

from fieldops.errors import Conflict, InvalidInput
from fieldops.layouts.controls import ControlTable
from fieldops.rules.dispositions import StudyRules
from fieldops.tables.row_groups import row_groups
from weighting.methods.estimation import Replicates
from weighting.methods.replication import Plan
from weighting.methods.terms import Floats
from weighting.recipes.engine import Progress, SetResult, run_sets, run_unreported, sample_for
from weighting.recipes.outcome_errors import add_errors
from weighting.recipes.outcomes import read_outcomes
from weighting.recipes.recipe import Recipe
from weighting.recipes.record import run_record
from weighting.recipes.sample import Sample

ROWS_IN_A_GROUP = 5000  # of a block's Parquet file, which is read by groups beside those of the other blocks


def replicate_names(numbers: range) -> list[str]:
    return [f"rep_{number}" for number in numbers]


@dataclass
class Weighing:
    recipe: Recipe
    cases: pd.DataFrame
    rules: StudyRules
    tables: Mapping[str, ControlTable]
    _variable_notes: list[str] = field(default_factory=list, init=False)
    _design_notes: list[str] = field(default_factory=list, init=False)

    @cached_property
    def sample(self) -> Sample:
        return sample_for(self.recipe, self.cases, self.rules, self._variable_notes.append, self.tables)

    @cached_property
    def plan(self) -> Plan | None:
        replicates = self.recipe.replicates
        self._design_notes += self.recipe.unused_strata(replicates) if replicates else []
        return replicates.plan(self.sample, self._design_notes.append) if replicates else None

    def blocks(self) -> list[range]:
        replicates = self.recipe.replicates
        return replicates.blocks(self.plan, len(self.recipe.weights)) if replicates and self.plan else []

    def full_sample(
        self,
        inputs: list[dict[str, str]],
        notes: list[str],
        progress: Progress = lambda fraction, message: None,
        selections: Sequence[Mapping[str, Any]] = (),
    ) -> tuple[dict[str, SetResult], dict[str, Any]]:
        """Every set, and the run's record."""
        plan = self.plan  # first, so that a faulty design is named before the long work
        results = run_sets(self.recipe, self.sample, self._variable_notes, progress)
        notes = [*notes, *(f"Replicates: {note}" for note in self._design_notes)]
        return results, run_record(self.recipe, self.sample, results, plan, inputs, notes, selections)

    def add_replicate_errors(
        self,
        record: dict[str, Any],
        full: Mapping[str, Floats],
        blocks: Callable[[str], Sequence[parquet.ParquetFile]],
    ) -> None:
        """Complete the record with its key outcomes' errors. `blocks` gives all those of a set in `full`."""
        if not (self.recipe.outcomes and self.plan):
            return
        rows = {name: side_by_side(blocks(name)) for name in full}
        replicates = Replicates(self.plan.coefficients, self.plan.degrees_of_freedom, rows)
        outcomes = read_outcomes(self.recipe.outcomes, self.sample, full)
        add_errors(record, self.recipe, self.sample, outcomes, full, (self.plan.units, replicates))

    def block(
        self,
        numbers: range,
        full: Mapping[str, Floats],
        progress: Progress = lambda fraction, message: None,
    ) -> dict[str, pa.Table]:
        """These replicates of each set in `full`, which holds the full sample's weights."""
        assert self.plan
        try:
            sample = self.sample.with_replicates(self.plan, numbers)
            results = {
                name: each for name, each in run_unreported(self.recipe, sample, progress) if name in full
            }
        except InvalidInput as error:
            raise self.plan.named(error, numbers) from None
        blocks = {}
        for name, weights in full.items():
            again, *replicates = results.pop(name).T
            # Merges and trees are decided anew in each block, and must come out the same.
            if not np.allclose(again, weights, rtol=1e-7, atol=1e-9 * np.nanmax(weights), equal_nan=True):
                message = (
                    f"The block from replicate {numbers[0]} gave set {name!r} other full-sample weights."
                )
                raise Conflict("blocks_differ", message, "Check that all workers run the same versions.")
            columns = [pa.array(column, from_pandas=True) for column in replicates]
            blocks[name] = pa.table(columns, names=replicate_names(numbers))
        return blocks


def side_by_side(
    blocks: Sequence[parquet.ParquetFile], start: int = 0, stop: int | None = None
) -> Iterator[Floats]:
    """Those rows of all the replicates of a set, a few thousand at a time."""
    for tables in zip(*(row_groups(block, None, start, stop) for block in blocks), strict=True):
        yield np.stack([column.to_numpy() for table in tables for column in table.columns]).T
