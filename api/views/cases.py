from typing import Any

from drf_spectacular.utils import OpenApiParameter
from rest_framework.views import APIView

from api.http.operation import operation
from api.http.paging import Download, page_of, paged
from api.shapes.cases import BatchResultSerializer, CaseSerializer
from fieldops.access import Actor
from fieldops.actions.cases import CaseChange, NewCase, add_case, change_case
from fieldops.actions.filtered import TeamAssignment, assign_cases
from fieldops.case_files import case_list_file
from fieldops.models import Case
from fieldops.queries.cases import filter_cases

_FIELDS = [name for name in CaseSerializer().get_fields() if name not in ("case_id", "variables")]
_FILTERS = [OpenApiParameter(name, str, many=True, explode=True) for name in ("case_id", *_FIELDS)]


class Cases(APIView):
    @operation(
        "list_cases",
        "List your cases",
        query=Download,
        filters=_FILTERS,
        answer=page_of(CaseSerializer),
        also="text/csv",
    )
    def get(self, actor: Actor, query: Download, where: dict[str, list[str]]) -> Any:
        """Filter by any field, or by a variable as `variables.NAME`. Repeat a filter to allow several values.

        An empty value asks for missing, and `conflict=true` finds the cases whose reports conflict.
        """
        if query.format == "json":
            return paged(self.request, filter_cases(actor, where), query, "position")
        return case_list_file(self.request, actor, where, query.format, exact=query.exact)

    @operation("add_case", "Add one case", body=NewCase, answer=CaseSerializer, status=201)
    def post(self, actor: Actor, body: NewCase) -> Case:
        return add_case(actor, body)


class OneCase(APIView):
    @operation("get_case", "A case as it stands", answer=CaseSerializer)
    def get(self, actor: Actor, case_id: str) -> Case:
        return actor.case(case_id)

    @operation(
        "change_case", "Change a case's design fields or variables", body=CaseChange, answer=CaseSerializer
    )
    def patch(self, actor: Actor, case_id: str, body: CaseChange) -> Case:
        return change_case(actor, case_id, body)


class TeamAssignments(APIView):
    @operation(
        "assign_cases",
        "Give a filtered set of cases to a team",
        body=TeamAssignment,
        answer=BatchResultSerializer,
    )
    def post(self, actor: Actor, body: TeamAssignment) -> Any:
        return assign_cases(actor, body)
