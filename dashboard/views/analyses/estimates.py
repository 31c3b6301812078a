"""Estimates with their standard errors."""

import math
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse

from dashboard.forms import without
from dashboard.jobs import find_job, queried_job
from dashboard.pages import link, page, show
from dashboard.templatetags.display import number, percent
from dashboard.views.analyses.fields import FilterField, NamesField, PairsField, choice
from dashboard.views.analyses.requests import RequestForm, scope_of
from fieldops.access import Actor
from fieldops.models import Job, Role
from weighting.jobs.estimating import EstimateRequest, start_estimates
from weighting.models import Run

MOST_ROWS_SHOWN = 500


class EstimatesForm(RequestForm):
    proportion = NamesField(label="Proportions", help_text="Such as smoker, or smoker=yes.")
    mean = NamesField(label="Means", help_text="Of numbers, such as income, age.")
    total = NamesField(label="Totals", help_text="Of a number, or smoker=yes for a count.")
    ratio = PairsField("/", label="Ratios", help_text="Of two totals, such as rent/income.")
    by = forms.CharField(label="By", required=False, help_text="A variable, or a crossing such as sex*race.")
    where = FilterField(label="Only for", help_text="Such as region=West. The whole design is kept.")
    compare = choice("Differences", {"": "None", "domains": "Between domains", "sets": "Between weight sets"})
    reference = forms.CharField(
        label="Reference", required=False, help_text="Compare with this domain or set alone."
    )
    variance = choice("Errors", {"": "By replicates, if there are any", "taylor": "By Taylor series"})
    confidence = choice("Intervals", {"": "95%", 0.9: "90%", 0.99: "99%"}, coerce=float)

    def __init__(self, request: HttpRequest, runs: list[Run]) -> None:
        names = [*(name for name in self.base_fields if name not in ("key", "more")), "run", "weights"]
        super().__init__(request, {name: (name,) for name in names}, "lone_psu: merge")
        sets = list(dict.fromkeys(name for run in runs for name in run.job.result["sets"]))
        labels = {run.pk: f"{run.freeze.name}, run {run.pk}" for run in runs}
        self.fields["run"] = choice("Freeze and run", labels, coerce=int)
        self.fields["weights"] = forms.MultipleChoiceField(
            label="Weight sets",
            choices=[(name, name) for name in sets],
            initial=sets[:1],
            widget=forms.CheckboxSelectMultiple,
        )
        self.order_fields(["run", "weights"])


@page(Role.MANAGER, section="analyses")
def start(request: HttpRequest, actor: Actor) -> HttpResponse:
    def act(values: dict[str, Any]) -> str:
        asked = EstimateRequest.parse(form.document(values), "request")
        return link(actor, "estimates", start_estimates(actor, asked).pk)

    succeeded = Run.objects.filter(freeze__study=actor.study, job__state=Job.State.SUCCEEDED)
    runs = list(succeeded.select_related("job", "freeze").defer("job__interim").order_by("-freeze_id", "-pk"))
    form = EstimatesForm(request, runs)
    if earlier := queried_job(request, actor, "estimates"):
        form.start_from(without(earlier.request, "freeze"))  # its run says it
    return form.submit(act) or form.show(actor, "analyses/new_estimates", ready=bool(runs))


@page(Role.MANAGER, section="analyses", methods=("GET",))
def result(request: HttpRequest, actor: Actor, id: int) -> HttpResponse:
    job = find_job(actor, id, "estimates")
    rows = job.result["estimates"] if job.result else []
    notes = list(dict.fromkeys(row["note"] for row in rows[:MOST_ROWS_SHOWN] if row["note"]))
    tables: dict[tuple[str, str, bool], list[dict[str, Any]]] = {}
    for row in rows[:MOST_ROWS_SHOWN]:
        shown = row | _figures(row) | {"note": row["note"] and notes.index(row["note"]) + 1}
        shown["label"] = _label(row, several_sets=len(job.request["weights"]) > 1)
        tables.setdefault((row["statistic"], row["variable"], bool(row["minus_weights"])), []).append(shown)
    return show(
        request,
        "analyses/estimates",
        job=job,
        tables=[(*key, found, _scale(found)) for key, found in tables.items()],
        notes=notes,
        left_out=len(rows[MOST_ROWS_SHOWN:]),
        **scope_of(job, job.request),
    )


def _label(row: dict[str, Any], *, several_sets: bool) -> str:
    def side(key: str) -> str | None:
        other = row[f"minus_{key}"]
        return row[key] if other in (None, row[key]) else f"{row[key]} minus {other}"

    parts = [row["level"], side("domain"), side("weights") if several_sets else None]
    return " · ".join(filter(None, parts)) or "All"


def _figures(row: dict[str, Any]) -> dict[str, str]:
    """To the place of the error's second digit, unless the error is only the solver's rounding."""
    estimate, se = abs(row["estimate"] or 0), row["se"] or 0
    places = 1 - math.floor(math.log10(se if se > 1e-8 * estimate else estimate / 100 or 1))
    text, least = (percent, 1) if row["statistic"] == "proportion" else (number, 0)
    places = min(max(places - 2 * least, least), 10)
    return {f"{key}_text": text(row[key], places) for key in ("estimate", "se", "ci_low", "ci_high")}


def _scale(rows: list[dict[str, Any]]) -> float:
    """The length of a full bar, or 0 where bars from zero would mislead."""
    ends = [row[key] for row in rows for key in ("estimate", "ci_high") if row[key] is not None]
    return max(ends) if rows[1:] and ends and min(ends) >= 0 else 0
