from typing import Any

from django.db.models import Exists, OuterRef
from pydantic import Field
from rest_framework import serializers
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from api.http.links import here
from api.http.operation import operation
from api.http.paging import Page, page_of, paged
from api.shapes.cases import BatchResultSerializer, EventSerializer, RecordedCaseSerializer
from fieldops.access import FIELD_STAFF, Actor
from fieldops.actions.outcomes import (
    Batch,
    Correction,
    Outcome,
    correct_outcome,
    record_batch,
    record_outcome,
)
from fieldops.database.lookups import unforeseen
from fieldops.models import Event
from fieldops.queries.feed import events_after
from fieldops.specs import Spec
from fieldops.values import Whole


class CaseEvents(APIView):
    @operation(
        "list_case_events",
        "A case's history, as it was recorded",
        query=Page,
        answer=page_of(EventSerializer),
    )
    def get(self, actor: Actor, case_id: str, query: Page) -> Any:
        events = Event.objects.filter(study=unforeseen(actor.study.pk), case_id=actor.case(case_id).case_id)
        return paged(self.request, events.select_related("actor"), query, "sequence")

    @operation("record_outcome", "Record an outcome", body=Outcome, answer=RecordedCaseSerializer, status=201)
    def post(self, actor: Actor, case_id: str, body: Outcome) -> Any:
        """The disposition follows precedence, so a later noncontact does not undo a refusal."""
        event, case = record_outcome(actor, case_id, body)
        return {"case_id": case_id, **case._asdict(), "event": event}


class Corrections(APIView):
    @operation(
        "correct_outcome",
        "Correct a mistaken outcome",
        body=Correction,
        answer=RecordedCaseSerializer,
        status=201,
    )
    def post(self, actor: Actor, case_id: str, body: Correction) -> Any:
        event, case = correct_outcome(actor, case_id, body)
        return {"case_id": case_id, **case._asdict(), "event": event}


class StudyEvents(APIView):
    @operation(
        "list_events", "The ledger of your cases, in order", query=Page, answer=page_of(EventSerializer)
    )
    def get(self, actor: Actor, query: Page) -> Any:
        """A program that keeps a copy should follow `ledger/`, since a team's cases can change."""
        actor.require(*FIELD_STAFF)
        events = actor.study.events.select_related("actor")
        if actor.teams is not None:
            events = events.filter(Exists(actor.cases().filter(case_id=OuterRef("case_id"))))
        return paged(self.request, events, query, "sequence")

    @operation("record_outcomes", "Record outcomes for many cases", body=Batch, answer=BatchResultSerializer)
    def post(self, actor: Actor, body: Batch) -> Any:
        return record_batch(actor, body)


class FeedQuery(Spec):
    after: Whole = Field(default=0, description="The `resume_after` of the last page that you stored.")
    limit: int = Field(default=1000, ge=1, le=10_000)


class LedgerPageSerializer(serializers.Serializer):
    results = EventSerializer(many=True)
    next = serializers.URLField(allow_null=True, help_text="Null once you have caught up.")
    resume_after = serializers.IntegerField(
        help_text="The next request's `after`, also if `results` is empty."
    )
    head = serializers.IntegerField(help_text="The number of the study's last event.")


class Feed(APIView):
    @operation(
        "follow_ledger", "Every event after a sequence number", query=FeedQuery, answer=LedgerPageSerializer
    )
    def get(self, actor: Actor, query: FeedQuery) -> Any:
        """Events are numbered from 1 with no gaps, and become visible in that order."""
        page = events_after(actor, query.after, query.limit)
        following = replace_query_param(here(self.request), "after", page.resume_after)
        return {**page._asdict(), "next": following if page.resume_after < page.head else None}
