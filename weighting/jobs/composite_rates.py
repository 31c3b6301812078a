"""The job that gives a freeze's composite response rates."""

import numpy as np

from fieldops.access import Actor
from fieldops.errors import InvalidInput, suggest
from fieldops.freezes import find_freeze, frozen_cases
from fieldops.imports.controls import control_tables
from fieldops.jobs import Progress, Publish
from fieldops.jobs.queue import enqueue
from fieldops.layouts.controls import ControlTable, table_key
from fieldops.models import Freeze, Job, Role
from fieldops.rules.frames import frame_columns
from weighting.estimates.composite_design import CompositeDesign
from weighting.estimates.composite_tables import composite_tables
from weighting.recipes.checking import check_names
from weighting.recipes.sample import Sample


def start_composite_rates(actor: Actor, freeze_name: str, design: CompositeDesign) -> Job:
    """The job keeps its own copy of the control table."""
    actor.require(Role.MANAGER)
    freeze, totals = find_freeze(actor, freeze_name), None
    if name := design.poststratify.controls:
        tables = control_tables(actor.study)
        if table_key(name) not in tables:
            hint = (
                suggest(name, (table.name for table in tables.values()))
                or "Import it with the kind `controls`."
            )
            hint += " For the sample's own totals, leave out `controls`."
            raise InvalidInput("unknown_controls", f"The study has no control table {name!r}.", hint)
        totals = tables[table_key(name)].totals
    _columns(design, freeze, totals)
    request = {"freeze": freeze.name, "design": design.as_written(), "totals": totals}
    return enqueue(actor, "composite_rates", request, in_order=False)


def run_composite_rates(actor: Actor, job: Job, progress: Progress) -> Publish:
    actor.require(Role.MANAGER)
    freeze, totals = find_freeze(actor, job.request["freeze"]), job.request["totals"]
    design = CompositeDesign.model_validate(job.request["design"])
    progress(0.02, "Reading the freeze")
    cases = frozen_cases(freeze, _columns(design, freeze, totals))
    tables = {design.poststratify.controls: totals} if design.poststratify.controls else {}
    sample = Sample(cases, freeze.rules, np.ones((len(cases), 1)), {}, tables)
    found = composite_tables(design, sample, lambda share, message: progress(0.1 + 0.9 * share, message))
    return lambda: {"freeze": freeze.name, "design": job.request["design"], **found}


def _columns(design: CompositeDesign, freeze: Freeze, totals: ControlTable | None) -> list[str]:
    return check_names("request", design.variables, design.names(totals), frame_columns(freeze.variables), {})
