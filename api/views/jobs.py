from typing import Any

from rest_framework import serializers
from rest_framework.views import APIView

from api.http.operation import operation
from api.http.paging import Download, Page, download, page_of, paged
from api.shapes.jobs import JobSerializer
from fieldops.access import Actor
from fieldops.downloads import freeze_facts
from fieldops.errors import NotFound, suggest
from fieldops.exports.dataset import table_of_rows
from fieldops.models import Job, Role


class Jobs(APIView):
    @operation("list_jobs", "The study's jobs, newest first", query=Page, answer=page_of(JobSerializer))
    def get(self, actor: Actor, query: Page) -> Any:
        actor.require(Role.MANAGER)
        return paged(self.request, actor.study.jobs.filter(parent=None).select_related("actor"), query, "-pk")


class OneJob(APIView):
    @operation("get_job", "A job's progress, and then its result or error", answer=JobSerializer)
    def get(self, actor: Actor, id: int) -> Job:
        return _find_job(actor, id)


class TablePageSerializer(serializers.Serializer):
    results = serializers.ListField(child=serializers.DictField())
    next = serializers.URLField(allow_null=True)


class ResultTable(APIView):
    @operation(
        "get_result_table",
        "A table in a job's result, such as `estimates` or `table2`",
        query=Download,
        answer=TablePageSerializer,
        also="text/csv",
    )
    def get(self, actor: Actor, id: int, table: str, query: Download) -> Any:
        job, file_name = _find_job(actor, id), f"{actor.study.slug}-{id}-{table}"
        result, stored = job.result or {}, {each.name: each for each in job.design_tables.all()}
        if table in stored:
            return download(self.request, file_name, stored[table].read(), query)
        freeze = actor.study.freezes.filter(name=result.get("freeze")).first()
        facts = freeze_facts(freeze) if freeze else {}
        tables = [
            key
            for key, rows in result.items()
            if isinstance(rows, list) and rows and isinstance(rows[0], dict)
        ]
        if table not in tables:
            raise NotFound(
                "unknown_table",
                f"Job {id} has given no table {table[:200]!r}.",
                suggest(table, [*tables, *stored]),
            )
        return download(self.request, file_name, table_of_rows(result[table]), query, **facts)


def _find_job(actor: Actor, job_id: int) -> Job:
    actor.require(Role.MANAGER)
    if job := actor.study.jobs.filter(pk=job_id, parent=None).first():
        return job
    raise NotFound("unknown_job", f"The study has no job {job_id}.")
