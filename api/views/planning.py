"""Arithmetic for a design. It needs no study, and stores nothing."""

from typing import Any

from rest_framework import serializers
from rest_framework.views import APIView

from api.http.operation import operation
from fieldops.models import User
from sampling.designs.without_frame import AllocationRequest, BoundsRequest
from sampling.methods.precision import PlannedEstimate, Precision


class SampleSizeSerializer(serializers.Serializer):
    respondents = serializers.IntegerField()
    selected = serializers.IntegerField(help_text="The cases to select, at the response rate.")


class MarginSerializer(serializers.Serializer):
    margin = serializers.FloatField(help_text="Half the interval's width.")


class AllocatedStratumSerializer(serializers.Serializer):
    stratum = serializers.CharField()
    units = serializers.IntegerField()
    n = serializers.IntegerField(help_text="The units to select.")


class AllocatedStrataSerializer(serializers.Serializer):
    strata = AllocatedStratumSerializer(many=True)


class BoundedStratumSerializer(serializers.Serializer):
    stratum = serializers.IntegerField()
    up_to = serializers.FloatField(help_text="A value on this bound is in the stratum.")
    units = serializers.IntegerField()


class BoundedStrataSerializer(serializers.Serializer):
    strata = BoundedStratumSerializer(many=True)


class SampleSize(APIView):
    @operation(
        "get_sample_size", "The cases that a precision needs", query=Precision, answer=SampleSizeSerializer
    )
    def get(self, user: User, query: Precision) -> Any:
        return query.size()


class MarginOfError(APIView):
    @operation(
        "get_margin_of_error",
        "The precision that a number of respondents will give",
        query=PlannedEstimate,
        answer=MarginSerializer,
    )
    def get(self, user: User, query: PlannedEstimate) -> Any:
        return {"margin": query.margin()}


class Allocation(APIView):
    @operation(
        "allocate", "Share a sample among strata", body=AllocationRequest, answer=AllocatedStrataSerializer
    )
    def post(self, user: User, body: AllocationRequest) -> Any:
        return {"strata": body.table()}


class StratumBounds(APIView):
    @operation(
        "find_stratum_bounds",
        "Cut a number into strata, by the cumulative square root of f",
        body=BoundsRequest,
        answer=BoundedStrataSerializer,
    )
    def post(self, user: User, body: BoundsRequest) -> Any:
        return {"strata": body.table()}
