"""One case's weight, factor by factor."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from dashboard.pages import is_htmx, page, show
from dashboard.paging import whole_number
from dashboard.views.weights.runs import weights_in_force
from fieldops.access import WEIGHT_USERS, Actor
from fieldops.errors import NotFound
from weighting.queries.published import explain_weight, find_publication
from weighting.recipes.record import published_summaries


@page(*WEIGHT_USERS, section="weights", methods=("GET",))
def trace(request: HttpRequest, actor: Actor) -> HttpResponse:
    """For htmx, only the part that goes into a case's page."""
    case_id, run_id = request.GET.get("case", "").strip(), whole_number(request, "run")
    publication = weights_in_force(actor) if run_id is None else find_publication(actor, run_id=run_id)
    found: dict[str, Any] = {}
    if publication and case_id:
        names = list(published_summaries(publication.record))
        found = {"names": names, "chosen": request.GET.get("set") or names[-1]}
        try:
            found["ways"] = explain_weight(publication, found["chosen"], case_id)["sets"]
        except NotFound as error:
            if error.code != "unknown_case":  # which is no fault in a case that came after the freeze
                raise
    return show(
        request,
        "weights/trace_part" if is_htmx(request) else "weights/trace",
        publication=publication,
        case_id=case_id,
        run_id=run_id,
        **found,
    )
