"""A run's weights, factors and bundle as files."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.http import HttpRequest
from django.http.response import HttpResponseBase

from fieldops.access import Actor
from fieldops.downloads import dataset_file, file_response, freeze_facts
from fieldops.exports.dataset import Dataset
from fieldops.freezes import snapshot_of
from fieldops.models import Role
from weighting.bundles import manifest
from weighting.bundles.fingerprints import fingerprints
from weighting.bundles.packing import as_json, pack
from weighting.models import Publication
from weighting.outputs.datasets import factors_dataset, weights_dataset, with_replicates
from weighting.queries.published import (
    Rows,
    factor_rows,
    find_publication,
    replicate_blocks,
    replicate_rows,
    replication_of,
    weight_rows,
)
from weighting.queries.reports import report_title
from weighting.recipes.record import published_summaries


def weights_file(
    request: HttpRequest,
    actor: Actor,
    name: str,
    format: str,
    *,
    freeze: str | None = None,
    run: int | None = None,
    replicates: bool = False,
    exact: bool = False,
) -> HttpResponseBase:
    """`case_id` and `weight` of one set, and if asked `rep_1`, `rep_2` and so on."""
    publication = find_publication(actor, freeze, run)
    count = replication_of(publication, name)["count"] if replicates else 0

    def dataset(title: str) -> Dataset:
        rows = weight_rows(publication, name)
        weights = _filled(weights_dataset(rows.schema.empty_table(), {"weight": name}, title), rows)
        return with_replicates(weights, name, count, replicate_rows(publication, name)) if count else weights

    parts = [name, "replicates"] if replicates else [name]
    return _file(request, actor, publication, parts, dataset, format, exact)


def factors_file(
    request: HttpRequest,
    actor: Actor,
    name: str,
    format: str,
    *,
    freeze: str | None = None,
    run: int | None = None,
    exact: bool = False,
) -> HttpResponseBase:
    publication = find_publication(actor, freeze, run)

    def dataset(title: str) -> Dataset:
        rows = factor_rows(publication, name)
        return _filled(factors_dataset(rows.schema.empty_table(), name, title), rows)

    return _file(request, actor, publication, [name, "factors"], dataset, format, exact)


def bundle_file(request: HttpRequest, actor: Actor, run_id: int) -> HttpResponseBase:
    """All that `fieldops weigh` needs to rebuild a run's weights, and to check them."""
    actor.require(Role.MANAGER)  # it holds every case's variables
    publication = find_publication(actor, run_id=run_id)
    return file_response(
        request,
        f"{file_name(actor, 'run', str(run_id))}.zip",
        "application/zip",
        lambda path: _write_bundle(publication, path),
        source_facts(publication),
        identity_of(publication, "zip", report_title(publication)),
    )


def _write_bundle(publication: Publication, path: Path) -> None:
    run, freeze, record = publication.run, publication.run.freeze, publication.record
    source = manifest.Source(
        study=freeze.study.slug,
        freeze=freeze.name,
        sequence=freeze.sequence,
        frozen_at=freeze.created_at.isoformat(),
        run=run.pk,
        title=report_title(publication),
        versions=record["versions"],
    )
    replicates = {}
    for name in published_summaries(record) if record.get("replicates") else ():
        with replicate_blocks(publication, name) as blocks:
            replicates[name] = [each.model_dump() for each in fingerprints(blocks)]
    members = {
        manifest.CASES: snapshot_of(freeze).chunks(),
        manifest.RULES: as_json(freeze.rules_document),
        manifest.RECIPE: as_json(run.recipe),
        manifest.CONTROLS: as_json(run.controls),
        manifest.SELECTIONS: as_json(record.get("selections", [])),
        manifest.RECORD: as_json(record),
        manifest.WEIGHTS: publication.chunks(),
        manifest.REPLICATES: as_json(replicates),
    }
    pack(path, source, members)


def file_name(actor: Actor, *parts: str) -> str:
    return "-".join([actor.study.slug, *parts])


def source_facts(publication: Publication) -> dict[str, Any]:
    warnings = publication.record["warnings"]
    return freeze_facts(publication.run.freeze) | {"run": publication.pk, "warning_count": len(warnings)}


def identity_of(publication: Publication, *parts: str) -> Hashable:
    """A stored file's name is never used again, and all that belongs to a publication is sealed with it."""
    return publication.file, *parts


def _filled(empty: Dataset, rows: Rows) -> Dataset:
    return replace(empty, rows=len(rows), parts=rows.parts())


def _file(
    request: HttpRequest,
    actor: Actor,
    publication: Publication,
    parts: list[str],
    dataset: Callable[[str], Dataset],
    format: str,
    exact: bool,
) -> HttpResponseBase:
    title = f"{actor.study.slug}: freeze {publication.run.freeze.name}"
    return dataset_file(
        request,
        file_name(actor, *parts),
        lambda: dataset(title),
        format,
        exact=exact,
        facts=source_facts(publication),
        identity=identity_of(publication, *parts),
    )
