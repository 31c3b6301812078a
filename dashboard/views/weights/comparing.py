"""Two runs side by side."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from dashboard.pages import page, show
from dashboard.paging import whole_number
from fieldops.access import Actor
from fieldops.models import Job, Role
from weighting.models import Run
from weighting.outputs.axes import Axis
from weighting.queries.published import find_publication
from weighting.queries.run_comparison import compare_runs, previous_publication

MOST_CONTROLS_SHOWN = 200
_METHODS = {"taylor": "by linearisation", "replicates": "from replicates", None: "none"}
_SUMMARY = {
    "n": "Respondents",
    "sum": "Sum",
    "min": "Least",
    "median": "Median",
    "max": "Greatest",
    "uwe": "UWE",
    "effective_sample_size": "Effective size",
}


@page(Role.MANAGER, section="weights", methods=("GET",))
def comparison(request: HttpRequest, actor: Actor, id: int) -> HttpResponse:
    publication = find_publication(actor, run_id=id)
    others = list(
        Run.objects.filter(freeze__study=actor.study, job__state=Job.State.SUCCEEDED)
        .exclude(pk=id)
        .order_by("-freeze_id", "-pk")
        .values("pk", "freeze__name")
    )
    if (baseline := whole_number(request, "baseline")) is None and others:
        previous = previous_publication(publication)
        baseline = previous.pk if previous else others[-1]["pk"]
    context: dict[str, Any] = {"run": publication.run, "others": others, "baseline": baseline}
    if baseline is not None:
        found = compare_runs(actor, id, baseline)
        before, after = (found[side]["warnings"] for side in ("before", "after"))
        by_name = {each["after"]["name"]: each for each in found["sets"]}
        chosen = by_name.get(request.GET.get("set", "")) or next(reversed(by_name.values()), None)
        context |= {
            "found": found,
            "methods": _METHODS,
            "controls": found["controls"][:MOST_CONTROLS_SHOWN],
            "new_warnings": [text for text in after if text not in before],
            "old_warnings": [text for text in before if text not in after],
            **(_chosen_set(chosen) if chosen else {}),
        }
    return show(request, "weights/comparison", **context)


def _chosen_set(found: dict[str, Any]) -> dict[str, Any]:
    summary = [
        {
            "label": label,
            "key": key,
            "before": was,
            "after": now,
            "change": now / was - 1 if was and now else None,
        }
        for key, label in _SUMMARY.items()
        for was, now in [(found["before"][key], found["after"][key])]
    ]
    histogram = found["ratio_histogram"]
    return {"chosen": found, "summary": summary, "chart": histogram and _bars(histogram)}


def _bars(histogram: dict[str, Any]) -> dict[str, Any]:
    edges, most = histogram["edges"], max(histogram["counts"])
    axis = Axis.over([*edges, 1], log=histogram["log"])
    heights = [max(round(100 * count / most), 3) if count else 0 for count in histogram["counts"]]
    return {
        "bars": [
            {"x": axis.at(left), "width": axis.between(left, right), "y": 100 - height, "height": height}
            for left, right, height in zip(edges, edges[1:], heights, strict=False)
            if height
        ],
        "ticks": axis.ticks(0.14),
        "unchanged": axis.at(1),
    }
