"""Weighting a file, with no database: what `fieldops weigh` does."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from fieldops.batching import batches, collector_paused
from fieldops.errors import counted, listing
from fieldops.layouts.cases import (
    CASE_COLUMNS,
    CaseColumns,
    is_case_list,
    note_missing_weights,
    read_case_columns,
)
from fieldops.layouts.controls import ControlTable, read_named_controls
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.entries import Entry, Kind
from fieldops.rules.frames import case_schema, replayed_table
from fieldops.tables.documents import read_document
from fieldops.tables.levels import level_key
from fieldops.tables.reading import read_bytes, read_table
from fieldops.tables.table import Table
from weighting.outputs.folder import Output, write_outputs
from weighting.recipes.recipe import Recipe
from weighting.recipes.sample import cases_in_scope
from weighting.recipes.weighing import Weighing

ALL_RESPONDED = "has no disposition column, so every case is taken to have responded."
_TRUE = {level_key("true"), level_key("1")}  # Stata, SPSS and SAS have no truth values
_NO_TIME = datetime.min.replace(tzinfo=UTC)
_ROWS_AT_ONCE = 10_000


def weigh_files(
    recipe_path: Path, sample_path: Path, out: Path, *, exact: bool = False, formats: Sequence[str] = ()
) -> dict[str, Any]:
    """Write the weights and all that goes with them into `out`, and give the run's record."""
    inputs: list[dict[str, str]] = []
    read_paths: list[Path] = []

    def read(path: Path, role: str) -> bytes:
        content = read_bytes(path, role)
        inputs.append({"role": role, "name": path.name, "sha256": hashlib.sha256(content).hexdigest()})
        read_paths.append(path)
        return content

    assumed: list[str] = []
    recipe = Recipe.parse(read_document(read(recipe_path, "recipe"), recipe_path.name, assumed), "recipe")
    cases, tables, notes = read_inputs(recipe, recipe_path.parent, sample_path, read)
    weighing = Weighing(recipe, cases, recipe.study, tables)
    results, record = weighing.full_sample(inputs, assumed + notes)
    write_outputs(Output(out, formats, exact), weighing, results, record, read_paths, sample_path.name)
    return record


def read_inputs(
    recipe: Recipe, folder: Path, sample_path: Path, read: Callable[[Path, str], bytes] = read_bytes
) -> tuple[pd.DataFrame, dict[str, ControlTable], list[str]]:
    """The cases, the control tables that the recipe names in `folder`, and notes on how all were read."""
    cases, notes = read_sample(read(sample_path, "sample"), sample_path.name, recipe)
    tables = {}
    for name in recipe.control_tables():
        tables[name], table_notes = read_named_controls(name, folder, read, recipe.file)
        notes += table_notes
    return cases, tables, notes


@collector_paused()
def read_sample(content: bytes, name: str, recipe: Recipe) -> tuple[pd.DataFrame, list[str]]:
    """The file as a freeze would hold it, and notes on how it was read."""
    table = read_table(
        content,
        name,
        required=["case_id"],
        optional=CASE_COLUMNS,
        columns=recipe.columns,
        options=recipe.file,
    )
    columns = read_case_columns(table, recipe.study, recipe.codes)
    table.problems.raise_any()
    parts = [case_schema(columns.variables).empty_table(), *_replayed(columns, recipe.study)]
    cases = pa.concat_tables(parts).to_pandas()
    if "base_weight" in table:
        note_missing_weights(
            table, cases["case_id"][cases["base_weight"].isna() & cases_in_scope(cases)].tolist()
        )
    elif not recipe.base_weights():
        table.notes.append(f"{name} has no base_weight column, so every case starts from 1.")
    if "disposition" not in table:
        table.notes.append(f"{name} {ALL_RESPONDED}")
    if is_case_list(table):
        _note_other_meanings(table, cases)
    return cases, table.notes


def _replayed(columns: CaseColumns, rules: StudyRules) -> Iterator[pa.Table]:
    """As if each row had been imported."""
    unweighted = {} if "base_weight" in columns.fields else {"base_weight": 1.0}
    responded = [Entry(Kind.OUTCOME, disposition="responded")]
    for positions in batches(range(len(columns.case_ids)), _ROWS_AT_ONCE):
        rows, later = [columns.row(position) for position in positions], {}
        for at, row in enumerate(rows):
            outcomes = row.outcomes or responded
            for outcome in outcomes:
                outcome.occurred_at = outcome.occurred_at or _NO_TIME
            later[at] = [*outcomes, row.selection] if row.selection else outcomes
        created = [row.details | unweighted for row in rows]
        yield replayed_table([row.case_id for row in rows], created, later, rules, list(columns.variables))


def _note_other_meanings(table: Table, cases: pd.DataFrame) -> None:
    """A study's case list holds neither its rules nor the reports that lost out on precedence."""
    differs = (cases["eligibility"] != table.cells["eligibility"]) | (
        cases["respondent"] != [level_key(cell) in _TRUE for cell in table.cells["respondent"]]
    )
    if differs.any():
        table.notes.append(
            f"The recipe's `study` rules give {counted(int(differs.sum()), 'case')} another `eligibility` or "
            f"`respondent` than {table.name} shows: {listing(cases['case_id'][differs], most=5)}. "
            "Check that they are the rules of the study that it came from."
        )
