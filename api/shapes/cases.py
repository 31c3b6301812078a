from datetime import UTC

from rest_framework import serializers

from api.shapes.fields import OptionalChoice, OptionalText, actor_name
from api.shapes.plain import PlainSerializer
from fieldops.rules.dispositions import AAPOR_CLASSES
from fieldops.rules.entries import Kind
from fieldops.rules.history import NRFU_STATUSES, SHORT_FOLLOW_UP_STATUSES


class CaseSerializer(PlainSerializer):
    case_id = serializers.CharField()
    base_weight = serializers.FloatField(allow_null=True)
    stratum = OptionalText()
    psu = OptionalText()
    subsample = OptionalText()
    team = OptionalText()
    disposition = serializers.CharField()
    aapor_class = serializers.ChoiceField(AAPOR_CLASSES)
    eligibility = serializers.ChoiceField(["eligible", "ineligible", "unknown"])
    respondent = serializers.BooleanField()
    outcome_mode = OptionalText(help_text="The mode of the report that gives the disposition.")
    date_of_death = serializers.DateField(allow_null=True)
    conflict = OptionalText(help_text="Reports that contradict each other, for a person to correct.")
    phase = serializers.IntegerField()
    nrfu = OptionalChoice(NRFU_STATUSES)
    nrfu_probability = serializers.FloatField(allow_null=True)
    nrfu_draw = OptionalText()
    nrfu_stratum = OptionalText()
    short_follow_up = OptionalChoice(SHORT_FOLLOW_UP_STATUSES)
    version = serializers.IntegerField()
    variables = serializers.DictField(child=serializers.CharField())


class EventSerializer(PlainSerializer):
    sequence = serializers.IntegerField()
    case_id = OptionalText()
    kind = serializers.ChoiceField([kind.value for kind in Kind])
    disposition = OptionalText()
    occurred_at = serializers.DateTimeField(default_timezone=UTC)
    mode = OptionalText()
    date_of_death = serializers.DateField(allow_null=True)
    note = OptionalText()
    details = serializers.DictField()
    recorded_at = serializers.DateTimeField(default_timezone=UTC)
    actor = actor_name()
    job = serializers.IntegerField(source="job_id", allow_null=True)


class RecordedCaseSerializer(CaseSerializer):
    """The case as it now stands, and the event that was added."""

    event = EventSerializer()


class DispositionChangeSerializer(serializers.Serializer):
    before = serializers.CharField()
    after = serializers.CharField()
    cases = serializers.IntegerField()


class BatchResultSerializer(serializers.Serializer):
    dry_run = serializers.BooleanField()
    count = serializers.IntegerField(help_text="The cases in the batch.")
    selection = serializers.CharField(allow_null=True)
    cases_changed = serializers.IntegerField()
    events_added = serializers.IntegerField()
    new_conflicts = serializers.IntegerField()
    disposition_changes = DispositionChangeSerializer(many=True)
