"""Filling an empty study from the wave before."""

import json
from typing import Any

from django import forms
from django.db.models import Max
from django.http import HttpRequest, HttpResponse

from dashboard.forms import ActionForm, filled
from dashboard.jobs import find_job
from dashboard.pages import link, page, show
from dashboard.views.analyses.fields import NamesField
from fieldops.access import Actor
from fieldops.models import Job, Role
from weighting.jobs.waves import PreviousWave, start_wave
from weighting.models import Run


class WaveForm(ActionForm):
    variables = NamesField(label="Variables to carry over", help_text="By default, all.")
    suffix = forms.RegexField(
        r"^[\w.-]{0,20}$",
        required=False,
        help_text="Such as _w1, which frees their names for the new answers.",
        error_messages={"invalid": "Use up to 20 letters, digits, dots, hyphens or underscores."},
    )
    editable = NamesField(label="Variables that may change", help_text="Such as phone. The rest are locked.")

    def __init__(self, request: HttpRequest, sources: list[tuple[str, str]]) -> None:
        super().__init__(request)
        self.fields["source"] = forms.ChoiceField(label="Weights of the wave before", choices=sources)
        self.order_fields(["source"])


@page(Role.MANAGER, section="analyses")
def start(request: HttpRequest, actor: Actor) -> HttpResponse:
    def act(values: dict[str, Any]) -> str:
        source = json.loads(values.pop("source"))
        return link(
            actor, "wave", start_wave(actor, PreviousWave.parse(source | filled(values), "request")).pk
        )

    sources = _sources(actor)
    form = WaveForm(request, sources)
    return form.submit(act) or show(
        request, "analyses/new_wave", form=form, ready=bool(sources), has_cases=actor.study.cases.exists()
    )


@page(Role.MANAGER, section="analyses", methods=("GET",))
def result(request: HttpRequest, actor: Actor, id: int) -> HttpResponse:
    return show(request, "analyses/wave", job=find_job(actor, id, "wave"))


def _sources(actor: Actor) -> list[tuple[str, str]]:
    """Each set of the latest weights of each freeze, in the other studies that the user manages."""
    runs = Run.objects.filter(job__state=Job.State.SUCCEEDED).exclude(freeze__study=actor.study)
    if not actor.user.is_superuser:
        runs = runs.filter(freeze__study__in=actor.user.memberships.filter(role=Role.MANAGER).values("study"))
    latest = Run.objects.filter(pk__in=runs.values("freeze").annotate(last=Max("pk")).values("last"))
    return [
        (
            json.dumps({"study": run.freeze.study.slug, "run": run.pk, "weights": name}),
            f"{run.freeze.study.name} ({run.freeze.study.slug}): freeze {run.freeze.name}, set {name}",
        )
        for run in latest.select_related("job", "freeze__study").defer("job__interim").order_by("-freeze_id")
        for name in run.job.result["sets"]
    ]
