from typing import Any, get_args

from pydantic import Field
from rest_framework import serializers
from rest_framework.views import APIView

from api.http.operation import operation
from api.http.paging import Download, Page, download, page_of, paged
from api.http.parsing import JsonParser, YamlParser
from api.shapes.jobs import JobSerializer
from fieldops.access import Actor
from fieldops.models import Job
from fieldops.values import Whole
from weighting.jobs import readiness_checks
from weighting.readiness.findings import Kind


class OpenCasesQuery(Download):
    finding: Whole | None = Field(default=None, description="The number of one finding; by default all.")


def _text(help_text: str | None = None) -> serializers.CharField:
    return serializers.CharField(allow_null=True, allow_blank=True, help_text=help_text)


class FindingSerializer(serializers.Serializer):
    finding = serializers.IntegerField(help_text="Its number in this check.")
    fails = serializers.BooleanField(help_text="Whether it would stop the run.")
    kind = serializers.ChoiceField(get_args(Kind))
    set = _text()
    step_number = serializers.IntegerField(allow_null=True)
    step = _text()
    term = _text()
    level = _text()
    unit = serializers.CharField(help_text="What `respondents` and `needed` count.")
    respondents = serializers.IntegerField(allow_null=True)
    needed = serializers.IntegerField(allow_null=True, help_text="How many more. For a factor, an estimate.")
    factor = serializers.FloatField(allow_null=True)
    open_cases = serializers.IntegerField(help_text="Those that would count here if they responded.")
    possible_cases = serializers.IntegerField(help_text="Those that might.")
    unplaced_cases = serializers.IntegerField(help_text="Open cases with no value of the term. Not listed.")
    provisional = serializers.BooleanField(help_text="It may change once an earlier failure is mended.")
    code = _text("Of the error that the run would give.")
    message = serializers.CharField()
    hint = serializers.CharField(allow_blank=True)


class OpenCaseSerializer(serializers.Serializer):
    finding = serializers.IntegerField()
    case_id = serializers.CharField()
    team = serializers.CharField(allow_blank=True)
    disposition = serializers.CharField()
    nrfu = serializers.CharField(allow_blank=True)
    base_weight = serializers.FloatField(allow_null=True)
    certain = serializers.BooleanField(help_text="False for a case that only might count.")


class Checks(APIView):
    parser_classes = [JsonParser, YamlParser]

    @operation("list_readiness_checks", "The checks, newest first", query=Page, answer=page_of(JobSerializer))
    def get(self, actor: Actor, query: Page) -> Any:
        return paged(self.request, readiness_checks.checks(actor), query, "-pk")

    @operation(
        "check_readiness",
        "Try the recipe on the live cases, and publish nothing",
        body=readiness_checks.NewCheck,
        answer=JobSerializer,
        status=202,
    )
    def post(self, actor: Actor, body: readiness_checks.NewCheck) -> Job:
        return readiness_checks.start_check(actor, body)


class Findings(APIView):
    @operation(
        "list_readiness_findings",
        "The cells that are thin or would fail, failures first",
        query=Download,
        answer=page_of(FindingSerializer),
        also="text/csv",
    )
    def get(self, actor: Actor, id: int, query: Download) -> Any:
        table = readiness_checks.findings(readiness_checks.find_check(actor, id))
        return download(self.request, f"{actor.study.slug}-readiness-{id}", table, query)


class OpenCases(APIView):
    @operation(
        "list_readiness_cases",
        "The open cases that could fill those cells",
        query=OpenCasesQuery,
        answer=page_of(OpenCaseSerializer),
        also="text/csv",
    )
    def get(self, actor: Actor, id: int, query: OpenCasesQuery) -> Any:
        table = readiness_checks.open_cases(readiness_checks.find_check(actor, id), query.finding)
        return download(self.request, f"{actor.study.slug}-readiness-{id}-cases", table, query)
