"""Making an NRFU draw."""

from datetime import datetime
from functools import partial
from typing import Any

import pandas as pd
from pydantic import Field

from fieldops.access import Actor
from fieldops.errors import Conflict, NotFound
from fieldops.jobs import Progress, Publish
from fieldops.ledger import Draft, Ledger
from fieldops.ledger.copies import CaseCopy
from fieldops.models import Job, Role, Study
from fieldops.queries.cases import variable_names
from fieldops.rules.entries import Entry, in_zone, refuse_future
from fieldops.rules.history import nrfu_entry
from fieldops.rules.locks import refuse_follow_up
from fieldops.values import Moment
from sampling.designs.nrfu import ConversionRate, NrfuDesign, build_pool
from sampling.designs.nrfu_outlook import outlook
from sampling.designs.nrfu_selection import ALGORITHM_VERSION, routed, select
from sampling.models import Draw
from sampling.selections import SelectionRequest, Write, prepare_selection, queue_selection, record_of


class DrawRequest(NrfuDesign, SelectionRequest):
    occurred_at: Moment | None = Field(
        default=None, description="When Phase 2 began, for rates as of a date."
    )
    conversion_rate: ConversionRate = 0.5


def start_draw(actor: Actor, request: DrawRequest) -> Job:
    actor.require(Role.MANAGER)
    refuse_future(request.occurred_at)
    refuse_follow_up(set(variable_names(actor.study)))
    _refuse_used_name(actor.study, request.name)
    return queue_selection(actor, "draw", request, request.variables())


def run_draw(actor: Actor, job: Job, progress: Progress) -> Publish:
    actor.require(Role.MANAGER)
    request = DrawRequest.model_validate(job.request)
    progress(0.2, "Forming the pool and selecting")
    _refuse_used_name(actor.study, request.name)
    return prepare_selection(actor, request, request.variables(), partial(_draw, actor.study, request))


def _draw(study: Study, request: DrawRequest, copy: CaseCopy) -> Write:
    _refuse_used_name(study, request.name)
    design, warnings = request.design(NrfuDesign), list[str]()
    cases = copy.frame(design.variables())
    pool = build_pool(cases, design, warnings.append)
    summary = outlook(cases, pool, design, request.conversion_rate)
    summary["warnings"] = list(dict.fromkeys(warnings))
    if request.dry_run:
        return lambda _: summary
    assert request.seed is not None
    selection = select(pool, design, request.seed)
    if design.short_follow_up:
        summary["counts"]["short_follow_up"] = int(routed(selection).sum())
    statuses = draft_statuses(study, request.name, design, selection, request.occurred_at)

    def write(ledger: Ledger) -> dict[str, Any]:
        record = record_of(ledger, request, design, selection)
        Draw.objects.create(**record, algorithm_version=ALGORITHM_VERSION, summary=summary)
        ledger.append_draft(statuses)
        ledger.actor.audit("draw.made", name=request.name, seed=request.seed, design=design.as_written())
        return summary | {"seed": request.seed}

    return write


def draft_statuses(
    study: Study, name: str, design: NrfuDesign, selection: pd.DataFrame, occurred_at: datetime | None
) -> Draft:
    when, follow_up = in_zone(occurred_at, study.rules.zone), design.short_follow_up
    case_ids, *columns = (selection[key].tolist() for key in ("case_id", "status", "probability", "stratum"))
    modes = (follow_up.mode if follow_up and sent else "" for sent in routed(selection))
    rows = dict(zip(case_ids, zip(*columns, modes, strict=True), strict=True))

    def entries_for(case_id: str, _: list[Entry]) -> list[Entry]:
        status, probability, stratum, mode = rows[case_id]
        return [nrfu_entry(name, status, probability, stratum, when, mode)]

    return Draft(study, rows, entries_for)


def current_selection(draw: Draw) -> pd.DataFrame:
    """The pool, with each case's status and probability after the releases so far."""
    stored = draw.read().to_pandas()
    released = draw.released
    return select(stored, NrfuDesign.model_validate(draw.design), draw.seed, released) if released else stored


def _refuse_used_name(study: Study, name: str) -> None:
    if study.draws.filter(name=name).exists() or study.cases.filter(nrfu_draw=name).exists():
        raise Conflict("name_taken", f"There is already a draw {name!r}.", "Choose another name.")


def find_draw(actor: Actor, name: str) -> Draw:
    actor.require(Role.MANAGER)
    if draw := actor.study.draws.filter(name=name).first():
        return draw
    raise NotFound("unknown_draw", f"The study has no draw {name[:200]!r}.")
