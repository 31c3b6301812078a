"""Comparing two runs: what differs in their inputs, and what that did to the weights.

No case ever leaves a study, and a freeze has them in the order in which they were added. So the rows of one
freeze are the first rows of any later one, and two runs can be read side by side, a few rows at a time.
"""

from collections.abc import Iterator
from functools import partial
from itertools import zip_longest
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as parquet
from django.db.models import Q

from fieldops.access import Actor
from fieldops.errors import NotFound
from fieldops.freezes import snapshot_of
from fieldops.models import Role
from fieldops.rules.frames import BUILT_IN_COLUMNS, frame_columns
from fieldops.tables.names import VARIABLE_PREFIX
from fieldops.tables.row_groups import regrouped, row_groups
from weighting.changes.case_changes import changed_values
from weighting.changes.differences import control_changes, document_changes, outcome_changes
from weighting.changes.movement import Part, movement
from weighting.models import Publication, Run
from weighting.queries.published import find_publication, weight_rows
from weighting.recipes.checking import check_recipe
from weighting.recipes.recipe import Recipe
from weighting.recipes.record import published_summaries

ROWS_AT_ONCE = 20_000
# The others follow from these, or bear on no weight unless a recipe names them.
_FIELDS = (
    *("base_weight", "stratum", "psu", "subsample", "disposition", "eligibility", "respondent"),
    *("nrfu", "nrfu_probability", "nrfu_draw", "nrfu_stratum"),
)


def compare_runs(actor: Actor, run_id: int, baseline_id: int | None = None) -> dict[str, Any]:
    """Throughout, `before` is the baseline and `after` the run."""
    actor.require(Role.MANAGER)  # it quotes the recipes, the controls and the cases' variables
    after = find_publication(actor, run_id=run_id)
    before = _previous(after) if baseline_id is None else find_publication(actor, run_id=baseline_id)
    pairs = _paired_sets(before, after)
    return {
        "before": _heading(before, {old for old, _ in pairs}),
        "after": _heading(after, {new for _, new in pairs}),
        "cases": {
            "added": max(after.rows - before.rows, 0),
            "removed": max(before.rows - after.rows, 0),
            "changes": list(_case_changes(before.run, after.run)),
        },
        "rules": list(document_changes(before.record["study"], after.record["study"])),
        "recipe": list(document_changes(before.run.recipe, after.run.recipe)),
        "controls": control_changes(before.run.controls, after.run.controls),
        "versions": list(document_changes(before.record["versions"], after.record["versions"])),
        "sets": [
            {
                "before": {"name": old, **before.record["sets"][old]["weights"]},
                "after": {"name": new, **after.record["sets"][new]["weights"]},
                **movement(partial(_weights, (before, old), (after, new))),
                "outcomes": outcome_changes(before.record, after.record, (old, new)),
            }
            for old, new in pairs
        ],
    }


def previous_publication(publication: Publication) -> Publication | None:
    """The one whose weights it replaced: an earlier run of its freeze, or else of an earlier freeze."""
    freeze = publication.run.freeze
    earlier = Q(run__freeze__lt=freeze.pk) | Q(run__freeze=freeze, pk__lt=publication.pk)
    found = Publication.objects.filter(earlier, run__freeze__study=freeze.study_id)
    return found.order_by("run__freeze_id", "pk").last()


def _previous(publication: Publication) -> Publication:
    if previous := previous_publication(publication):
        return previous
    message = f"No run before run {publication.pk} has published weights."
    raise NotFound("no_baseline", message, "Name the run to compare it with as `baseline`.")


def _paired_sets(before: Publication, after: Publication) -> list[tuple[str, str]]:
    """Published sets, by name. If each run has only one, those are a pair whatever their names."""
    old, new = (list(published_summaries(each.record)) for each in (before, after))
    return [(old[0], new[0])] if len(old) == len(new) == 1 else [(name, name) for name in new if name in old]


def _heading(publication: Publication, paired: set[str]) -> dict[str, Any]:
    record = publication.record
    return {
        "run": publication.pk,
        "freeze": publication.run.freeze.name,
        "cases": record["cases"],
        "warnings": record["warnings"],
        "variance": (record.get("outcome_errors") or {}).get("method"),
        "unpaired_sets": [
            {"name": name, **summary}
            for name, summary in published_summaries(record).items()
            if name not in paired
        ],
    }


def _weights(*sets: tuple[Publication, str]) -> Iterator[Part]:
    """With NaN where a run does not have the case."""
    for pair in zip_longest(*(regrouped(weight_rows(*each).parts(), ROWS_AT_ONCE) for each in sets)):
        case_ids = max((part["case_id"] for part in pair if part is not None), key=len)
        weights = np.full((2, len(case_ids)), np.nan)
        for side, part in enumerate(pair):
            if part is not None:
                assert part["case_id"].equals(case_ids[: len(part)]), "Freezes have their cases in one order."
                weights[side, : len(part)] = part["weight"].to_numpy()
        yield Part(case_ids, *weights)


def _case_changes(before: Run, after: Run) -> Iterator[dict[str, Any]]:
    """For each field, and each variable that either recipe uses, the cases of both freezes that differ."""
    if before.freeze_id == after.freeze_id:
        return
    used = [
        name
        for run in (before, after)
        for name in check_recipe(
            Recipe.parse(run.recipe, "recipe"), frame_columns(run.freeze.variables), run.controls
        )
    ]
    with snapshot_of(before.freeze).open() as old_file, snapshot_of(after.freeze).open() as new_file:
        for name in dict.fromkeys([*_FIELDS, *used]):
            count, commonest = changed_values(partial(_values, old_file, new_file, name))
            if count:
                yield {
                    "name": name.removeprefix(VARIABLE_PREFIX),
                    "is_variable": name not in BUILT_IN_COLUMNS,
                    "count": count,
                    "commonest": commonest,
                }


def _values(before: parquet.ParquetFile, after: parquet.ParquetFile, name: str) -> Iterator[pa.Table]:
    """Of the cases that both have. A variable that a freeze lacks is blank there."""
    rows = min(before.metadata.num_rows, after.metadata.num_rows)

    def column(file: parquet.ParquetFile) -> Iterator[pa.Array | pa.ChunkedArray]:
        if name in file.schema_arrow.names:
            return (part[0] for part in regrouped(row_groups(file, [name], stop=rows), ROWS_AT_ONCE))
        return (pa.repeat("", min(ROWS_AT_ONCE, rows - start)) for start in range(0, rows, ROWS_AT_ONCE))

    for old, new in zip(column(before), column(after), strict=True):
        yield pa.table({"before": old, "after": new})
