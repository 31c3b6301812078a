from typing import Any

from pydantic import Field
from rest_framework import serializers
from rest_framework.views import APIView

from api.http.operation import operation
from api.http.paging import Formats, page_of
from api.shapes.fields import texts
from fieldops.access import Actor
from fieldops.downloads import freeze_facts, table_file
from fieldops.exports.dataset import table_of_rows
from fieldops.queries.rates import RateScope, TypedScope, response_rates, status_tables
from fieldops.queries.response_curve import CurveScope, response_curve
from fieldops.rules.rate_errors import RATES_WITH_ERRORS
from fieldops.rules.rates import RATE_NAMES
from fieldops.rules.status import STATUS_COLUMNS


class StatusQuery(TypedScope, Formats):
    by: str | None = Field(
        default="subsample", description="As for rates. Empty gives the whole study alone."
    )


class CaseCountsSerializer(serializers.Serializer):
    cases = serializers.IntegerField()
    eligible = serializers.IntegerField()
    ineligible = serializers.IntegerField()
    unknown = serializers.IntegerField()
    respondents = serializers.IntegerField()
    selected = serializers.IntegerField()
    phase2_respondents = serializers.IntegerField()
    late_responders = serializers.IntegerField()
    classes = serializers.DictField(child=serializers.IntegerField())
    dispositions = serializers.DictField(child=serializers.IntegerField())


class RateFractionsSerializer(serializers.Serializer):
    """Each is null where it is undefined. `e` is the share of unknown cases taken to be eligible."""

    def get_fields(self) -> dict[str, Any]:
        return {name: serializers.FloatField(allow_null=True) for name in RATE_NAMES}


class IntervalSerializer(serializers.Serializer):
    se = serializers.FloatField()
    ci_low = serializers.FloatField()
    ci_high = serializers.FloatField()


class IntervalsSerializer(serializers.Serializer):
    """Of the weighted rates. Each is null where the sample says nothing of its error."""

    def get_fields(self) -> dict[str, Any]:
        return {name: IntervalSerializer(allow_null=True) for name in RATES_WITH_ERRORS}


class RateSummarySerializer(serializers.Serializer):
    counts = CaseCountsSerializer()
    unweighted = RateFractionsSerializer()
    weighted = RateFractionsSerializer()
    intervals = IntervalsSerializer()
    response_rate_by_late_rule = serializers.DictField(
        child=serializers.FloatField(allow_null=True),
        allow_null=True,
        help_text="Where there are late responders: the weighted rate under `phase1` and under `ignore`.",
    )


class RateGroupSerializer(RateSummarySerializer):
    level = serializers.CharField(allow_null=True)


class ScopeSerializer(serializers.Serializer):
    by = serializers.CharField(allow_null=True)
    as_of = serializers.CharField(allow_null=True)
    freeze = serializers.CharField(allow_null=True)
    warnings = texts()


class RatesSerializer(ScopeSerializer):
    confidence = serializers.FloatField()
    overall = RateSummarySerializer()
    groups = RateGroupSerializer(many=True)


class StatusRowSerializer(serializers.Serializer):
    eligibility = serializers.CharField()
    status = serializers.CharField()
    count = serializers.IntegerField(allow_null=True)
    percent = serializers.FloatField(allow_null=True)
    weighted_count = serializers.FloatField(allow_null=True)
    weighted_percent = serializers.FloatField(allow_null=True)


class StatusTableSerializer(serializers.Serializer):
    rows = StatusRowSerializer(many=True)


class GroupStatusSerializer(StatusTableSerializer):
    level = serializers.CharField(allow_null=True)


class StatusSerializer(ScopeSerializer):
    overall = StatusTableSerializer()
    groups = GroupStatusSerializer(many=True)


class Rates(APIView):
    @operation("get_rates", "Response rates", query=RateScope, answer=RatesSerializer)
    def get(self, actor: Actor, query: RateScope) -> Any:
        return response_rates(actor, query)


class Status(APIView):
    @operation(
        "get_status",
        "The final status table, by subsample",
        query=StatusQuery,
        answer=StatusSerializer,
        also="text/csv",
    )
    def get(self, actor: Actor, query: StatusQuery) -> Any:
        tables = status_tables(actor, query)
        if query.format == "json":
            return tables
        named = [
            *((group["level"] or "(missing)", group) for group in tables["groups"]),
            ("(all)", tables["overall"]),
        ]
        rows = [{"group": level, **row} for level, table in named for row in table["rows"]]
        name = f"{actor.study.slug}-status"
        table = table_of_rows(rows).select(["group", *STATUS_COLUMNS])
        return table_file(
            self.request, name, table, query.format, exact=query.exact, **_source(actor, tables)
        )


def _source(actor: Actor, tables: dict[str, Any]) -> dict[str, Any]:
    freeze = actor.study.freezes.filter(name=tables["freeze"]).first()
    return freeze_facts(freeze) if freeze else {}


class CurvePointSerializer(serializers.Serializer):
    day = serializers.DateField()
    respondents = serializers.IntegerField(help_text="By the end of that day.")
    unweighted = serializers.FloatField()
    weighted = serializers.FloatField(allow_null=True)


class ResponseCurve(APIView):
    @operation(
        "get_response_curve", "Response over time", query=CurveScope, answer=page_of(CurvePointSerializer)
    )
    def get(self, actor: Actor, query: CurveScope) -> Any:
        """Today's respondents by the day of their interview, over today's eligible cases."""
        return {"results": response_curve(actor, query), "next": None}
