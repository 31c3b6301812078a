from typing import Any, get_args

from rest_framework import serializers
from rest_framework.views import APIView

from api.http.operation import operation
from api.http.paging import Page, page_of, paged
from api.shapes.fields import texts
from fieldops.access import Actor, visible_studies
from fieldops.actions import studies
from fieldops.models import Membership, Role, Study, User
from fieldops.rules.dispositions import AAPOR_CLASSES, LateResponders, Pool


class DispositionMeaningSerializer(serializers.Serializer):
    aapor_class = serializers.ChoiceField(AAPOR_CLASSES)
    rank = serializers.IntegerField()
    pool = serializers.ChoiceField(get_args(Pool))
    label = serializers.CharField(allow_blank=True)  # type: ignore[assignment]


class StudyDispositionSerializer(DispositionMeaningSerializer):
    code = serializers.CharField()


class StudySerializer(serializers.Serializer):
    slug = serializers.CharField()
    name = serializers.CharField()
    status_date = serializers.DateField(source="rules_document.status_date")
    time_zone = serializers.CharField(source="rules_document.time_zone")
    presume_eligible = serializers.BooleanField(source="rules_document.presume_eligible")
    count_partials = serializers.BooleanField(source="rules_document.count_partials")
    late_responders = serializers.ChoiceField(
        get_args(LateResponders), source="rules_document.late_responders"
    )
    eligibility_rate = serializers.FloatField(source="rules_document.eligibility_rate", allow_null=True)
    dispositions = serializers.DictField(
        child=DispositionMeaningSerializer(), source="rules_document.dispositions"
    )
    created_at = serializers.DateTimeField()


class MembershipSerializer(serializers.Serializer):
    username = serializers.CharField(source="user.username")
    role = serializers.ChoiceField(Role.values)
    teams = texts()


class VariableSerializer(serializers.Serializer):
    name = serializers.CharField()


class Studies(APIView):
    @operation("list_studies", "List your studies", query=Page, answer=page_of(StudySerializer))
    def get(self, user: User, query: Page) -> Any:
        return paged(self.request, visible_studies(user), query)

    @operation("create_study", "Create a study", body=studies.NewStudy, answer=StudySerializer, status=201)
    def post(self, user: User, body: studies.NewStudy) -> Study:
        return studies.create_study(user, body).study


class OneStudy(APIView):
    @operation("get_study", "A study and its rules", answer=StudySerializer)
    def get(self, actor: Actor) -> Study:
        return actor.study

    @operation(
        "change_study", "Change a study's name or rules", body=studies.StudyChange, answer=StudySerializer
    )
    def patch(self, actor: Actor, body: studies.StudyChange) -> Study:
        return studies.change_study(actor, body)


class Dispositions(APIView):
    @operation(
        "list_dispositions",
        "The built-in dispositions and the study's own",
        answer=page_of(StudyDispositionSerializer),
    )
    def get(self, actor: Actor) -> Any:
        catalogue = actor.study.rules.catalogue
        return {
            "results": [{"code": code, **vars(meaning)} for code, meaning in catalogue.items()],
            "next": None,
        }


class Variables(APIView):
    @operation(
        "list_variables", "The names of the study's variables", query=Page, answer=page_of(VariableSerializer)
    )
    def get(self, actor: Actor, query: Page) -> Any:
        return paged(self.request, actor.study.variables.all(), query)


class Members(APIView):
    @operation(
        "list_members", "Who has a role in the study", query=Page, answer=page_of(MembershipSerializer)
    )
    def get(self, actor: Actor, query: Page) -> Any:
        actor.require(Role.MANAGER)
        return paged(self.request, actor.study.memberships.select_related("user"), query)


class OneMember(APIView):
    @operation("set_member", "Give a user a role", body=studies.Member, answer=MembershipSerializer)
    def put(self, actor: Actor, username: str, body: studies.Member) -> Membership:
        return studies.set_member(actor, username, body)

    @operation("remove_member", "Take away a user's role", status=204)
    def delete(self, actor: Actor, username: str) -> None:
        studies.remove_member(actor, username)
