"""Finding the weights that a caller asks for."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
import pyarrow.parquet as parquet

from fieldops.access import WEIGHT_USERS, Actor
from fieldops.errors import InvalidInput, NotFound, listing, suggest
from fieldops.freezes import find_freeze
from fieldops.models import Job
from fieldops.tables.row_groups import find_row, row_groups
from weighting.methods.terms import Floats
from weighting.models import Publication, Run
from weighting.recipes.engine import factor_labels
from weighting.recipes.record import published_summaries
from weighting.recipes.weighing import side_by_side


@dataclass(frozen=True)
class Rows:
    """`case_id` and some columns of a publication. Only the rows that are asked for are read."""

    publication: Publication
    columns: Mapping[str, str]  # from the name that each is given to that under which it is stored

    def __len__(self) -> int:
        return self.publication.rows

    def __getitem__(self, rows: slice) -> pa.Table:
        return pa.concat_tables([self.schema.empty_table(), *self.parts(*rows.indices(len(self))[:2])])

    @property
    def schema(self) -> pa.Schema:
        return pa.schema([("case_id", pa.string()), *((name, pa.float64()) for name in self.columns)])

    def parts(self, start: int = 0, stop: int | None = None) -> Iterator[pa.Table]:
        with self.publication.open() as file:
            for part in row_groups(file, ["case_id", *self.columns.values()], start, stop):
                yield pa.table(part.columns, schema=self.schema)


def find_run(actor: Actor, run_id: int) -> Run:
    actor.require(*WEIGHT_USERS)
    if (
        job := actor.study.jobs.filter(pk=run_id, run__isnull=False)
        .select_related("actor", "run__freeze")
        .first()
    ):
        return job.run
    raise NotFound("unknown_run", f"The study has no run {run_id}.")


def find_publication(actor: Actor, freeze_name: str | None = None, run_id: int | None = None) -> Publication:
    """That of the run, or of the freeze's latest successful run, or of the newest freeze that has one."""
    actor.require(*WEIGHT_USERS)
    runs = Run.objects.filter(freeze__study=actor.study).order_by("freeze_id", "job_id")
    if freeze_name is not None:
        runs = runs.filter(freeze=find_freeze(actor, freeze_name))
    if run_id is not None:
        runs = runs.filter(pk=find_run(actor, run_id).pk)
    if run := runs.filter(job__state=Job.State.SUCCEEDED).select_related("publication", "freeze").last():
        return run.publication
    if run := runs.last():
        message = (
            f"No weights are published: run {run.pk} of freeze {run.freeze.name!r} is in the state "
            f"{run.job.shown_state}."
        )
        raise NotFound("no_weights", message, run=run.pk, state=run.job.shown_state)
    if run_id is not None:
        raise NotFound("unknown_run", f"Run {run_id} is not a run of freeze {freeze_name!r}.")
    raise NotFound("no_weights", "No weights are published.", "Freeze the study.")


def weight_rows(publication: Publication, name: str) -> Rows:
    """`case_id` and `weight`."""
    require_set(publication, name, published_summaries(publication.record))
    return Rows(publication, {"weight": f"{name}/weight"})


def weight_set(publication: Publication, name: str) -> pa.Table:
    """All of them at once, for a job."""
    return weight_rows(publication, name)[:]


def replication_of(publication: Publication, name: str) -> dict[str, Any]:
    """The method, count, coefficients and degrees of freedom of a set's replicates."""
    require_set(publication, name, published_summaries(publication.record))
    if replication := publication.record.get("replicates"):
        return replication
    hint = "They come from a run whose recipe has `replicates: {method: jackknife}`, once it has succeeded."
    raise NotFound("no_replicates", f"Run {publication.pk} has no replicate weights.", hint)


def replicate_rows(
    publication: Publication, name: str, start: int = 0, stop: int | None = None
) -> Iterator[Floats]:
    """As `side_by_side`."""
    with replicate_blocks(publication, name) as blocks:
        yield from side_by_side(blocks, start, stop)


@contextmanager
def replicate_blocks(publication: Publication, name: str) -> Iterator[list[parquet.ParquetFile]]:
    with ExitStack() as stack:
        blocks = publication.blocks.filter(set_name=name).order_by("first")
        yield [stack.enter_context(block.open()) for block in blocks]


def factor_rows(publication: Publication, name: str) -> Rows:
    """`case_id`, `base_weight`, each step's factor and `weight`, of any set, published or not."""
    require_set(publication, name, publication.record["sets"])
    labels = factor_labels(publication.record["sets"][name]["steps"])
    return Rows(publication, {label: f"{name}/{label}" for label in labels})


def explain_weight(publication: Publication, name: str, case_id: str) -> dict[str, Any]:
    """One case's way from base weight to weight, in the set and in every set that is mixed into it."""
    sets = publication.record["sets"]
    require_set(publication, name, sets)
    with publication.open() as file:
        found = find_row(file, "case_id", case_id)
    if found is None:
        raise NotFound(
            "unknown_case", f"Freeze {publication.run.freeze.name!r} has no case {case_id[:200]!r}."
        )
    (row,) = found.to_pylist()
    names, explained = [name], []
    for each in names:  # which grows as parts are found
        steps = sets[each]["steps"]
        weight, *factors, final = (row[f"{each}/{label}"] for label in factor_labels(steps))
        way = [{"step": "base_weight", "factor": None, "weight": weight, "parts": []}]
        for step, factor in zip(steps[1:], factors, strict=True):
            weight = weight if factor is None else weight * factor
            parts = [
                {"set": part["set"], "share": part["share"], "weight": row[f"{part['set']}/weight"]}
                for part in step.get("parts", [])
            ]
            names += [
                part["set"] for part in parts if part["set"] not in names and part["weight"] is not None
            ]
            way.append({"step": step["step"], "factor": factor, "weight": weight, "parts": parts})
        explained.append({"name": each, "weight": final, "steps": way})
    return {"case_id": case_id, "weight": explained[0]["weight"], "sets": explained}


def only_set(publication: Publication, name: str | None) -> str:
    """The published set of that name, or with none, the only one."""
    sets = list(published_summaries(publication.record))
    if name is None and len(sets) > 1:
        raise InvalidInput("unknown_set", f"The run has the sets {listing(sets)}.", "Name it in `weights`.")
    require_set(publication, name := sets[0] if name is None else name, sets)
    return name


def require_set(publication: Publication, name: str, choices: Collection[str]) -> None:
    if name not in choices:
        message = f"Run {publication.pk} has published no weight set {name[:200]!r}."
        raise NotFound("unknown_set", message, suggest(name, choices))
