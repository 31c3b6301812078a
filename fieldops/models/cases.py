from typing import Any

from django.db import models

from fieldops.database.sealing import Sealed
from fieldops.models.jobs import Job
from fieldops.models.people import User
from fieldops.models.studies import Study

# The database would check such a key row by row at commit, which takes longer than writing the rows.
# Their values come from the actor, and no study, user or job is ever deleted.
_UNCHECKED: dict[str, Any] = {"db_index": False, "db_constraint": False}


class LedgerHead(models.Model):
    """The number of a study's last event. Writers lock this row, so events commit in their order."""

    study = models.OneToOneField(Study, models.PROTECT, primary_key=True, related_name="head")
    sequence = models.BigIntegerField(default=0)


class Event(Sealed):
    """A row of the ledger: an `Entry`, with whose it is and who recorded it."""

    study = models.ForeignKey(Study, models.PROTECT, related_name="events", **_UNCHECKED)
    sequence = models.BigIntegerField()
    case_id = models.TextField(blank=True)  # blank for a change of the study's rules
    kind = models.TextField()
    occurred_at = models.DateTimeField()
    disposition = models.TextField(blank=True)
    mode = models.TextField(blank=True)
    date_of_death = models.DateField(null=True)
    note = models.TextField(blank=True)
    details = models.JSONField()
    recorded_at = models.DateTimeField()
    actor = models.ForeignKey(User, models.PROTECT, related_name="+", **_UNCHECKED)
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+", **_UNCHECKED)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "sequence"], name="ledger_order")]
        indexes = [models.Index(fields=["study", "case_id", "sequence"], name="case_history")]


class Case(models.Model):
    """A case's `CaseState`, kept for queries. The ledger alone is the record, and can rebuild this."""

    study = models.ForeignKey(Study, models.PROTECT, related_name="cases", **_UNCHECKED)
    case_id = models.TextField()
    position = models.BigIntegerField()  # the sequence number of the event that created it
    base_weight = models.FloatField(null=True)
    stratum = models.TextField(blank=True)
    psu = models.TextField(blank=True)
    subsample = models.TextField(blank=True)
    team = models.TextField(blank=True)
    disposition = models.TextField()
    aapor_class = models.TextField()
    eligibility = models.TextField()
    respondent = models.BooleanField()
    nrfu_pool = models.TextField()
    outcome_mode = models.TextField(blank=True)
    date_of_death = models.DateField(null=True)
    conflict = models.TextField(blank=True)
    phase = models.SmallIntegerField()
    nrfu = models.TextField(blank=True)
    nrfu_probability = models.FloatField(null=True)
    nrfu_draw = models.TextField(blank=True)
    nrfu_stratum = models.TextField(blank=True)
    short_follow_up = models.TextField(blank=True)
    version = models.IntegerField()
    variables = models.JSONField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["study", "case_id"], name="one_case_per_id"),
            models.UniqueConstraint(fields=["study", "position"], name="case_order"),
        ]
        indexes = [models.Index(fields=["study", "team", "position"], name="team_cases")]


class Variable(Sealed):
    """The name of a variable, as the study first spelled it."""

    study = models.ForeignKey(Study, models.PROTECT, related_name="variables")
    name = models.TextField()
    locked = models.BooleanField(default=False)  # settled with the sample: see `rules.locks`

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["study", "name"], name="one_variable_per_name")]
