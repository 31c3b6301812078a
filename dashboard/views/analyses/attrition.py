"""Comparing attrition models, and adopting one."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse

from dashboard.forms import ActionForm
from dashboard.jobs import find_job, queried_job
from dashboard.pages import link, page, show
from dashboard.paging import whole_number
from dashboard.views.analyses.comparison_form import ComparisonForm
from fieldops.access import Actor
from fieldops.errors import NotFound
from fieldops.models import Job, Role
from weighting.actions import study_recipe
from weighting.attrition.spec import Comparison
from weighting.jobs.model_choice import Adoption, adopt_model, start_comparison

_METRICS = {"M": "M", "M_star": "M*", "M_cum": "Cumulative M"}


class AdoptionForm(ActionForm):
    def __init__(self, request: HttpRequest, actor: Actor, job: Job) -> None:
        super().__init__(request)
        models = [row["model"] for row in job.result["ranking"]]
        sets = study_recipe(actor.study, actor.study.rules).weights
        self.fields["model"] = forms.ChoiceField(choices=[(name, name) for name in models])
        self.fields["weights"] = forms.ChoiceField(
            label="Weight set", choices=[(name, name) for name in sets]
        )
        if job.request["comparison"].get("rake"):
            self.fields["rake"] = forms.BooleanField(
                label="Replace the set's calibration with this raking too", required=False
            )


@page(Role.MANAGER, section="analyses")
def start(request: HttpRequest, actor: Actor) -> HttpResponse:
    def act(values: dict[str, Any]) -> str:
        comparison = Comparison.parse(form.document(values), "request")
        return link(actor, "attrition", start_comparison(actor, values["freeze"], comparison).pk)

    earlier = queried_job(request, actor, "attrition")
    form = ComparisonForm(request, actor.study, earlier.request if earlier else None)
    if "add" in request.POST:
        form.grow()
    return form.submit(act) or form.show(actor, "analyses/new_attrition", ready=actor.study.freezes.exists())


@page(Role.MANAGER, section="analyses")
def result(request: HttpRequest, actor: Actor, id: int) -> HttpResponse:
    job = find_job(actor, id, "attrition")
    if not job.result:
        return show(request, "analyses/attrition", job=job)
    ranking = job.result["ranking"]
    tables = _one_wave(job.result, whole_number(request, "view") or 0)
    form = AdoptionForm(request, actor, job)
    adopted = form.attempt(lambda values: adopt_model(actor, Adoption.parse(values | {"job": id}, "request")))
    return show(
        request,
        "analyses/attrition",
        job=job,
        form=form,
        adopted=adopted,
        metric=_METRICS[ranking[0]["metric"]],
        worst=max(row["value"] for row in ranking),
        raked=ranking[0]["raked_value"] is not None,
        **tables,
    )


def _one_wave(found: dict[str, Any], chosen: int) -> dict[str, Any]:
    """The tables of one wave, before or after raking, with the models in the order of the ranking."""
    views = list(dict.fromkeys((row["wave"], row["raked"]) for row in found["models"]))
    if chosen >= len(views):
        raise NotFound("unknown_wave", "The comparison has no such wave.")
    order = {row["model"]: place for place, row in enumerate(found["ranking"])}

    def rows_of(table: str) -> list[dict[str, Any]]:
        rows = (row for row in found[table] if (row["wave"], row["raked"]) == views[chosen])
        return sorted(rows, key=lambda row: order[row["model"]])

    by_item: dict[str, list[dict[str, Any]]] = {}
    for row in rows_of("items"):
        by_item.setdefault(row["item"], []).append(row)
    return {"views": views, "chosen": chosen, "models": rows_of("models"), "by_item": list(by_item.items())}
