from itertools import chain
from typing import Any

from pydantic import Field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.views import APIView

from api.http.operation import operation
from api.http.paging import Download, paged_table
from api.shapes.runs import SourceSerializer, WhichRun, source_of
from fieldops.access import Actor
from weighting.models import Publication
from weighting.queries.downloads import factors_file, weights_file
from weighting.queries.published import (
    Rows,
    explain_weight,
    factor_rows,
    find_publication,
    replicate_rows,
    replication_of,
    weight_rows,
)
from weighting.recipes.record import published_summaries

MOST_REPLICATE_WEIGHTS = 500_000  # in one page


class FactorsQuery(WhichRun, Download):
    limit: int = Field(default=1000, ge=1, le=10_000)


class WeightsQuery(FactorsQuery):
    replicates: bool = Field(
        default=False, description="Adds them: a list, or in a file `rep_1`, `rep_2` and so on."
    )


class WeightSetSummarySerializer(serializers.Serializer):
    name = serializers.CharField()
    n = serializers.IntegerField()
    sum = serializers.FloatField()
    min = serializers.FloatField()
    median = serializers.FloatField()
    max = serializers.FloatField()
    uwe = serializers.FloatField()
    effective_sample_size = serializers.FloatField()


class WeightSetPageSerializer(SourceSerializer):
    results = WeightSetSummarySerializer(many=True)
    next = serializers.URLField(allow_null=True)


class WeightSerializer(serializers.Serializer):
    case_id = serializers.CharField()
    weight = serializers.FloatField(
        allow_null=True, help_text="0 for nonrespondents, null for ineligible cases."
    )


class ReplicatedWeightSerializer(WeightSerializer):
    replicates = serializers.ListField(child=serializers.FloatField(), required=False, allow_null=True)

    def to_representation(self, instance: Any) -> Any:
        return instance  # as it is, since field by field a page of replicates would take seconds


class WeightPageSerializer(SourceSerializer):
    results = ReplicatedWeightSerializer(many=True)
    next = serializers.URLField(allow_null=True)


class FactorPageSerializer(SourceSerializer):
    results = serializers.ListField(child=serializers.DictField())
    next = serializers.URLField(allow_null=True)


class MixedSetSerializer(serializers.Serializer):
    set = serializers.CharField()
    share = serializers.FloatField()
    weight = serializers.FloatField(allow_null=True)


class WeightStepSerializer(serializers.Serializer):
    step = serializers.CharField()
    factor = serializers.FloatField(allow_null=True)
    weight = serializers.FloatField(allow_null=True, help_text="After the step.")
    parts = MixedSetSerializer(
        many=True,
        help_text="The sets that were mixed. After `combine`, the weight is the sum of share times weight.",
    )


class WeightDerivationSerializer(serializers.Serializer):
    name = serializers.CharField()
    weight = serializers.FloatField(allow_null=True)
    steps = WeightStepSerializer(many=True)


class WeightExplanationSerializer(SourceSerializer, WeightSerializer):
    sets = WeightDerivationSerializer(
        many=True, help_text="The set that was asked for, then those mixed into it."
    )


class WeightSets(APIView):
    @operation(
        "list_weight_sets", "The published weight sets", query=WhichRun, answer=WeightSetPageSerializer
    )
    def get(self, actor: Actor, query: WhichRun) -> Any:
        publication = find_publication(actor, query.freeze, query.run)
        sets = [
            {"name": name, **summary} for name, summary in published_summaries(publication.record).items()
        ]
        return {"results": sets, "next": None, **source_of(publication)}


class Weights(APIView):
    @operation(
        "get_weights", "One set's weights", query=WeightsQuery, answer=WeightPageSerializer, also="text/csv"
    )
    def get(self, actor: Actor, name: str, query: WeightsQuery) -> Any:
        if query.format != "json":
            options = query.model_dump(include={"freeze", "run", "replicates", "exact"})
            return weights_file(self.request, actor, name, query.format, **options)
        publication = find_publication(actor, query.freeze, query.run)
        table = weight_rows(publication, name)
        if not query.replicates:
            return _page(self.request, table, publication, query)
        count = replication_of(publication, name)["count"]
        limit, start = min(query.limit, MOST_REPLICATE_WEIGHTS // count), query.cursor or 0
        page = _page(self.request, table, publication, query.model_copy(update={"limit": limit}))
        found = chain.from_iterable(replicate_rows(publication, name, start, start + limit))
        for case, replicates in zip(page["results"], found, strict=True):
            case["replicates"] = None if case["weight"] is None else replicates.tolist()
        return page


class Factors(APIView):
    @operation(
        "get_factors",
        "Every case's factor at every step",
        query=FactorsQuery,
        answer=FactorPageSerializer,
        also="text/csv",
    )
    def get(self, actor: Actor, name: str, query: FactorsQuery) -> Any:
        """A row has `case_id`, `base_weight`, a factor for each step such as `1_phase2`, and `weight`."""
        if query.format != "json":
            options = query.model_dump(include={"freeze", "run", "exact"})
            return factors_file(self.request, actor, name, query.format, **options)
        publication = find_publication(actor, query.freeze, query.run)
        return _page(self.request, factor_rows(publication, name), publication, query)


class Explanation(APIView):
    @operation(
        "explain_weight",
        "One case's weight, from base to final",
        query=WhichRun,
        answer=WeightExplanationSerializer,
    )
    def get(self, actor: Actor, name: str, case_id: str, query: WhichRun) -> Any:
        publication = find_publication(actor, query.freeze, query.run)
        return explain_weight(publication, name, case_id) | source_of(publication)


def _page(request: Request, table: Rows, publication: Publication, query: Download) -> Any:
    return paged_table(request, table, query, run=publication.pk) | source_of(publication)
