"""Recording what happened to cases, and correcting what was recorded."""

from collections import defaultdict
from dataclasses import replace
from functools import partial
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from fieldops.access import FIELD_STAFF, Actor
from fieldops.actions.cases import Versioned, refuse_stale
from fieldops.actions.filtered import DRY_RUN_FIRST, MOST_IN_A_BATCH, Where, selected
from fieldops.batching import batches
from fieldops.errors import InvalidInput, listing
from fieldops.ledger import Ledger, open_ledger
from fieldops.ledger.reporting import append_if_undisturbed
from fieldops.models import Case, Event
from fieldops.queries.histories import histories_of
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.entries import Entry, Kind, outcome_entry
from fieldops.rules.history import CaseState, replay, standing_reports
from fieldops.specs import Spec
from fieldops.values import Day, Label, Moment, Reason, Text, Whole


class _Particulars(Spec):
    occurred_at: Moment | None = Field(default=None, description="With no offset, in the study's time zone.")
    mode: Label | None = None
    date_of_death: Day | None = None
    note: Text | None = None

    @field_validator("occurred_at", "date_of_death", mode="before")
    @classmethod
    def _blank_is_missing(cls, value: Any) -> Any:
        return None if value == "" else value

    def entry(self, disposition: str, rules: StudyRules) -> Entry:
        code = rules.code(disposition)
        return outcome_entry(
            code, rules.zone, self.occurred_at, self.mode or "", self.date_of_death, self.note or ""
        )


class Report(_Particulars):
    disposition: str


class Outcome(Report, Versioned):
    case_id: Label | None = Field(default=None, description="If given, it must be the route's.")


class CaseOutcome(Outcome):
    case_id: Label


class Correction(_Particulars, Versioned):
    """With `event`, withdraws that one report, and puts `disposition`, if given, in its place.

    With `disposition` alone, makes that the case's disposition, and withdraws every report in its way.
    """

    reason: Reason
    disposition: str | None = None
    event: Whole | None = Field(default=None, description="The sequence number of a mistaken report.")

    @model_validator(mode="after")
    def _corrects_something(self) -> Self:
        if self.disposition is None and (
            self.event is None or self.occurred_at or self.mode or self.date_of_death
        ):
            raise ValueError("Give the right `disposition`, or only the `event` to withdraw.")
        return self


class Batch(Spec):
    """Either `events`, or one `event` for every case that passes `where`. All are recorded, or none."""

    events: list[CaseOutcome] = Field(default=[], max_length=MOST_IN_A_BATCH)
    where: Where | None = Field(default=None, description="As the case list's filters.")
    event: Report | None = None
    selection: str | None = Field(default=None, description="With `where`: the value that a dry run gave.")
    dry_run: bool = False

    @model_validator(mode="after")
    def _takes_one_form(self) -> Self:
        if (self.where is None) != (self.event is None) or bool(self.events) == (self.where is not None):
            raise ValueError("Give either `events`, or both `where` and `event`.")
        if self.where is not None and not (self.dry_run or self.selection):
            raise ValueError(DRY_RUN_FIRST)
        return self


def record_outcome(actor: Actor, case_id: str, outcome: Outcome) -> tuple[Event, CaseState]:
    actor.require(*FIELD_STAFF)
    if outcome.case_id not in (None, case_id):
        message = f"The body names the case {outcome.case_id!r}, and the route {case_id[:200]!r}."
        raise InvalidInput("invalid_request", message)
    report = partial(outcome.entry, outcome.disposition)
    if recorded := append_if_undisturbed(actor, case_id, outcome.version, report):
        return recorded
    with open_ledger(actor) as ledger:
        refuse_stale(actor.case(case_id), outcome)
        ledger.append([case_id], lambda *_: [report(ledger.rules)])
        return _last_recorded(ledger, case_id)


def _last_recorded(ledger: Ledger, case_id: str) -> tuple[Event, CaseState]:
    state = ledger.study.cases.values_list(*CaseState._fields).get(case_id=case_id)
    return ledger.study.events.get(sequence=ledger.sequence), CaseState(*state)


def foresee_outcome(actor: Actor, case_id: str, report: Report) -> CaseState:
    """What the case would be after this report. Nothing is written."""
    rules = actor.study.rules
    history = histories_of(actor.study, [actor.case(case_id).case_id])[case_id]
    return replay([*history, report.entry(report.disposition, rules)], rules)


def correct_outcome(actor: Actor, case_id: str, correction: Correction) -> tuple[Event, CaseState]:
    actor.require(*FIELD_STAFF)
    with open_ledger(actor) as ledger:
        case = actor.case(case_id)
        refuse_stale(case, correction)
        ledger.append([case_id], lambda _, history: [_correcting(case, history, correction, ledger.rules)])
        return _last_recorded(ledger, case_id)


def _correcting(case: Case, history: list[Entry], correction: Correction, rules: StudyRules) -> Entry:
    entry = Entry(Kind.CORRECTION, note=correction.note or "")
    if correction.disposition is not None:
        entry = correction.entry(correction.disposition, rules)
    standing = standing_reports(history)
    if correction.event is None:
        rank = rules.catalogue[entry.disposition].rank
        withdrawn = [
            report
            for report in standing
            if report.disposition == case.disposition or rules.catalogue[report.disposition].rank <= rank
        ]
    elif not (withdrawn := [report for report in standing if report.sequence == correction.event]):
        message = f"Event {correction.event} is not a standing report of case {case.case_id!r}."
        raise InvalidInput("unknown_event", message, standing=[report.sequence for report in standing])
    # It takes the time of what it replaces, so that rates as of an earlier day are corrected too.
    times = [report.occurred_at for report in withdrawn if report.occurred_at]
    return replace(
        entry,
        kind=Kind.CORRECTION,
        occurred_at=entry.occurred_at or max(times, default=None),
        details={"reason": correction.reason, "withdraws": [report.sequence for report in withdrawn]},
    )


def record_batch(actor: Actor, batch: Batch) -> dict[str, Any]:
    actor.require(*FIELD_STAFF)
    with open_ledger(actor, dry_run=batch.dry_run) as ledger:
        selection = None
        if batch.event:
            case_ids, selection = selected(actor, batch.where or {}, batch.selection)
            entries = dict.fromkeys(case_ids, [batch.event.entry(batch.event.disposition, ledger.rules)])  # noqa: RUF024
        else:
            entries = _listed(ledger, batch.events)
        effect = ledger.append(entries, lambda case_id, _: entries[case_id])
        if not batch.dry_run:
            actor.audit("events.recorded", events=effect.events, where=batch.where, sequence=ledger.sequence)
    return {"dry_run": batch.dry_run, "count": len(entries), "selection": selection, **effect.as_dict()}


def _listed(ledger: Ledger, outcomes: list[CaseOutcome]) -> dict[str, list[Entry]]:
    case_ids = list(dict.fromkeys(outcome.case_id for outcome in outcomes))
    cases = {
        case.case_id: case
        for ids in batches(case_ids)
        for case in ledger.actor.cases().filter(case_id__in=ids)
    }
    if unknown := [case_id for case_id in case_ids if case_id not in cases]:
        message = f"You have no case {listing(unknown)} in this study."
        raise InvalidInput(
            "unknown_case", message, "Nothing in the batch was recorded.", case_ids=unknown[:200]
        )
    entries = defaultdict(list)
    for index, outcome in enumerate(outcomes):
        refuse_stale(cases[outcome.case_id], outcome)
        try:
            entries[outcome.case_id].append(outcome.entry(outcome.disposition, ledger.rules))
        except InvalidInput as error:
            raise error.at(f"events[{index}]") from None
    return entries
