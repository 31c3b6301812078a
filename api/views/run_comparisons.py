from typing import Any

from pydantic import Field
from rest_framework import serializers
from rest_framework.views import APIView

from api.http.operation import operation
from api.views.weights import WeightSetSummarySerializer
from fieldops.access import Actor
from fieldops.specs import Spec
from fieldops.values import Whole
from weighting.queries.run_comparison import compare_runs


class Baseline(Spec):
    baseline: Whole | None = Field(
        default=None, description="The run to compare with. By default the one whose weights this replaced."
    )


def _number(**options: Any) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, **options)


class ComparedRunSerializer(serializers.Serializer):
    run = serializers.IntegerField()
    freeze = serializers.CharField()
    cases = serializers.DictField(child=serializers.IntegerField())
    warnings = serializers.ListField(child=serializers.CharField())
    variance = serializers.CharField(
        allow_null=True, help_text="The method of its outcomes' errors: `taylor` or `replicates`."
    )
    unpaired_sets = WeightSetSummarySerializer(
        many=True, help_text="Published sets that the other run lacks."
    )


class ChangedValuesSerializer(serializers.Serializer):
    name = serializers.CharField()
    is_variable = serializers.BooleanField()
    count = serializers.IntegerField(help_text="Of the cases that both freezes have.")
    commonest = serializers.ListField(child=serializers.DictField(), help_text="`before`, `after`, `count`.")


class ChangedCasesSerializer(serializers.Serializer):
    added = serializers.IntegerField()
    removed = serializers.IntegerField(help_text="Those of a baseline that is the later freeze.")
    changes = ChangedValuesSerializer(many=True)


class ChangedControlSerializer(serializers.Serializer):
    table = serializers.CharField()
    variable = serializers.CharField()
    level = serializers.CharField(allow_blank=True)
    before = _number()
    after = _number()


class MovedWeightSerializer(serializers.Serializer):
    case_id = serializers.CharField()
    before = _number()
    after = _number()


class OneSidedWeightsSerializer(serializers.Serializer):
    count = serializers.IntegerField()
    weight = serializers.FloatField()
    largest = MovedWeightSerializer(many=True)


class ChangedOutcomeSerializer(serializers.Serializer):
    outcome = serializers.CharField()
    level = serializers.CharField(allow_null=True, help_text="Null for a mean.")
    before = serializers.DictField(child=_number(), allow_null=True, help_text="`estimate` and `se`.")
    after = serializers.DictField(child=_number(), allow_null=True)
    difference = _number()


class ComparedSetSerializer(serializers.Serializer):
    before = WeightSetSummarySerializer()
    after = WeightSetSummarySerializer()
    in_both = serializers.IntegerField(help_text="The cases that have a weight in both runs.")
    changed = serializers.IntegerField(help_text="Those of them whose weight differs.")
    correlation = _number()
    ratios = serializers.DictField(
        child=serializers.FloatField(),
        allow_null=True,
        help_text="Of after to before: `min`, `p5`, `p25`, `p50`, `p75`, `p95` and `max`.",
    )
    ratio_histogram = serializers.DictField(allow_null=True, help_text="`edges`, `counts` and `log`.")
    share_moved = _number(help_text="The share of the total weight that passed to other cases.")
    gained = OneSidedWeightsSerializer()
    lost = OneSidedWeightsSerializer()
    largest_changes = MovedWeightSerializer(many=True)
    outcomes = ChangedOutcomeSerializer(many=True)


def _changes() -> serializers.ListField:
    return serializers.ListField(
        child=serializers.DictField(), help_text="Each `place`, with `before` and `after` where it is there."
    )


class RunComparisonSerializer(serializers.Serializer):
    before = ComparedRunSerializer(help_text="The baseline.")
    after = ComparedRunSerializer()
    cases = ChangedCasesSerializer()
    rules = _changes()
    recipe = _changes()
    controls = ChangedControlSerializer(many=True)
    versions = _changes()
    sets = ComparedSetSerializer(many=True)


class RunComparison(APIView):
    @operation(
        "compare_runs",
        "What differs between two runs' inputs, and how the weights moved",
        query=Baseline,
        answer=RunComparisonSerializer,
        tag="runs",
    )
    def get(self, actor: Actor, id: int, query: Baseline) -> Any:
        return compare_runs(actor, id, query.baseline)
