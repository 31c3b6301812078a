"""The study's analyses, and their tables as files."""

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase

from dashboard.jobs import find_job, study_jobs
from dashboard.pages import page, show
from dashboard.paging import newest_first
from fieldops.access import Actor
from fieldops.downloads import freeze_facts, table_file
from fieldops.errors import NotFound, counted
from fieldops.exports.dataset import table_of_rows
from fieldops.freezes import find_freeze
from fieldops.models import Job, Role

_TABLES = {
    "estimates": ["estimates"],
    "composite_rates": ["table1", "table2", "grid", "differences"],
    "attrition": ["ranking", "models", "items"],
    "wave": [],
}


@page(Role.MANAGER, section="analyses", methods=("GET",))
def analyses(request: HttpRequest, actor: Actor) -> HttpResponse:
    jobs = newest_first(request, study_jobs(actor, *_TABLES).defer("result"))
    return show(request, "analyses/list", jobs=[(job, _subject(job)) for job in jobs.rows], older=jobs.next)


@page(Role.MANAGER, methods=("GET",))
def table(request: HttpRequest, actor: Actor, id: int, name: str) -> HttpResponseBase:
    job = find_job(actor, id, *_TABLES)
    if name not in _TABLES[job.kind] or not (job.result and job.result.get(name)):
        raise NotFound("unknown_table", f"Analysis {id} has given no table {name[:200]!r}.")
    facts = freeze_facts(find_freeze(actor, job.result["freeze"]))
    rows = table_of_rows(job.result[name])
    return table_file(
        request, f"{actor.study.slug}-{id}-{name}", rows, request.GET.get("format", "excel"), **facts
    )


def _subject(job: Job) -> str:
    asked = job.request
    if job.kind == "wave":
        return f"From {asked['study']}"
    if job.kind == "attrition":
        return f"{counted(len(asked['comparison']['models']), 'model')}, on freeze {asked['freeze']}"
    if job.kind == "composite_rates":
        return f"On freeze {asked['freeze']}"
    names = [name for key in ("proportion", "mean", "total") for name in asked.get(key, [])]
    names += ["/".join(pair) for pair in asked.get("ratio", [])]
    return ", ".join(names) + (f" by {asked['by']}" if asked.get("by") else "")
