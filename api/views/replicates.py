from typing import Any

from rest_framework import serializers
from rest_framework.views import APIView

from api.http.operation import operation
from api.shapes.runs import SourceSerializer, WhichRun, source_of
from fieldops.access import Actor
from weighting.outputs.programs import WeightFiles, program_lines
from weighting.queries.downloads import file_name
from weighting.queries.published import find_publication, replication_of


class ProgramLinesSerializer(serializers.Serializer):
    r = serializers.CharField()
    stata = serializers.CharField()
    sas = serializers.CharField()


class ReplicationSerializer(SourceSerializer):
    method = serializers.CharField()
    description = serializers.CharField()
    count = serializers.IntegerField()
    degrees_of_freedom = serializers.IntegerField()
    strata = serializers.IntegerField()
    psus = serializers.IntegerField(help_text="The sampling units, which are cases where there are no PSUs.")
    clustered = serializers.BooleanField(help_text="False if every unit is a case.")
    coefficients = serializers.ListField(
        child=serializers.FloatField(), help_text="A variance is the sum of c_r (estimate_r - estimate)^2."
    )
    file = serializers.CharField(help_text="The name of the CSV file with replicates, as `programs` read it.")
    programs = ProgramLinesSerializer(help_text="Lines that set up the design.")


class Replication(APIView):
    @operation(
        "get_replication",
        "How to use a set's replicates: coefficients, and lines for R, Stata and SAS",
        query=WhichRun,
        answer=ReplicationSerializer,
        tag="weights",
    )
    def get(self, actor: Actor, name: str, query: WhichRun) -> Any:
        publication = find_publication(actor, query.freeze, query.run)
        replication = replication_of(publication, name)
        file = f"{file_name(actor, name, 'replicates')}.csv"
        programs = program_lines(name, replication, WeightFiles(file, 2, file))
        return replication | source_of(publication) | {"file": file, "programs": programs}
