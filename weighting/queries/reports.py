"""A run's weighting report."""

from fieldops.access import Actor
from fieldops.models import Role
from weighting.models import Publication
from weighting.outputs.report import render_report
from weighting.queries.published import find_publication


def report_title(publication: Publication) -> str:
    freeze = publication.run.freeze
    return f"{freeze.study.name}, freeze {freeze.name}, run {publication.pk}"


def run_report(actor: Actor, run_id: int) -> str:
    actor.require(Role.MANAGER)  # it quotes the cases' variables
    publication = find_publication(actor, run_id=run_id)
    return render_report(publication.record, report_title(publication))
