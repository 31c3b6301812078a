"""The weights in force, the freezes and their runs."""

from typing import Any

from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse

from dashboard.forms import ActionForm
from dashboard.pages import link, page, show
from dashboard.paging import newest_first
from dashboard.views.weights.downloading import DownloadForm, replicate_programs
from fieldops.access import WEIGHT_USERS, Actor
from fieldops.errors import NotFound
from fieldops.models import Job, Role
from weighting.actions import NewRun, start_run
from weighting.models import Publication, Run
from weighting.outputs.report import POLICY
from weighting.outputs.wording import recipe_text
from weighting.queries.published import find_publication, find_run
from weighting.queries.reports import run_report
from weighting.recipes.record import published_summaries


def weights_in_force(actor: Actor) -> Publication | None:
    try:
        return find_publication(actor)
    except NotFound:
        return None


@page(*WEIGHT_USERS, section="weights", methods=("GET",))
def weights(request: HttpRequest, actor: Actor) -> HttpResponse:
    runs = Run.objects.select_related("job", "actor").defer("recipe", "controls", "job__interim")
    freezes = newest_first(
        request,
        actor.study.freezes.select_related("actor").prefetch_related(Prefetch("runs", runs.order_by("-pk"))),
    )
    publication = weights_in_force(actor)
    newest = runs.filter(freeze__study=actor.study).order_by("freeze_id", "pk").last()
    return show(
        request,
        "weights/list",
        freezes=freezes.rows,
        older=freezes.next,
        in_force=publication,
        unpublished=newest if newest and newest.job.state != Job.State.SUCCEEDED else None,
        **(_published(actor, publication) if publication else {}),
    )


@page(*WEIGHT_USERS, section="weights")
def one_run(request: HttpRequest, actor: Actor, id: int) -> HttpResponse:
    run, again = find_run(actor, id), ActionForm(request)
    if done := again.submit(lambda _: link(actor, "run", start_run(actor, run.freeze.name, NewRun()).pk)):
        return done
    succeeded = run.job.state == Job.State.SUCCEEDED
    return show(
        request,
        "weights/run",
        run=run,
        job=run.job,
        again=again,
        recipe=recipe_text(run.recipe),
        in_force=weights_in_force(actor),
        **(_published(actor, run.publication) if succeeded else {}),
    )


@page(Role.MANAGER, section="weights", methods=("GET",))
def report(request: HttpRequest, actor: Actor, id: int) -> HttpResponse:
    policy = f"{POLICY}; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    response = HttpResponse(run_report(actor, id), headers={"Content-Security-Policy": policy})
    if "save" in request.GET:
        response["Content-Disposition"] = f'attachment; filename="{actor.study.slug}-report-{id}.html"'
    return response


def _published(actor: Actor, publication: Publication) -> dict[str, Any]:
    record = publication.record
    others = Publication.objects.filter(run__freeze__study=actor.study).exclude(pk=publication.pk)
    return {
        "publication": publication,
        "sets": published_summaries(record),
        "replicates": record.get("replicates"),
        "programs": replicate_programs(actor, publication),
        "download": DownloadForm(publication),
        "comparable": others.exists(),
    }
