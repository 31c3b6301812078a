"""From a case's ledger entries to its state. Live rows, freezes, past rates and files all use this."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import Any, NamedTuple

from fieldops.rules.dispositions import SHORT_INTERVIEW, StudyRules
from fieldops.rules.entries import DESIGN_FIELDS, Entry, Kind
from fieldops.rules.outcomes import resolve
from fieldops.tables.names import name_key

NRFU_STATUSES = ("selected", "reserve", "not_selected", "excluded")
SHORT_FOLLOW_UP_STATUSES = ("routed", "completed")

_DESCRIBING, _NRFU, _NRFU_VOIDED = {Kind.CREATED, Kind.EDITED}, Kind.NRFU, Kind.NRFU_VOIDED


class CaseState(NamedTuple):
    base_weight: float | None
    stratum: str
    psu: str
    subsample: str
    team: str
    disposition: str
    aapor_class: str
    eligibility: str
    respondent: bool
    nrfu_pool: str
    outcome_mode: str
    date_of_death: date | None
    conflict: str
    phase: int
    nrfu: str
    nrfu_probability: float | None
    nrfu_draw: str
    nrfu_stratum: str
    short_follow_up: str
    version: int
    variables: dict[str, str]


def standing_reports(entries: Sequence[Entry]) -> list[Entry]:
    """The outcomes and corrections that no correction has withdrawn."""
    withdrawn = {number for entry in entries for number in entry.details.get("withdraws", ())}
    return [entry for entry in entries if entry.disposition and entry.sequence not in withdrawn]


def replay(entries: Sequence[Entry], rules: StudyRules, before: datetime | None = None) -> CaseState:
    """The state after `entries`, which are in ledger order.

    With `before`, outcomes and draws that happened from that instant on are left out. Corrections and
    voided draws reach back, so the answer is what we now know about that time.
    """
    design: dict[str, Any] = {}
    variables: dict[str, Any] = {}
    selections: list[Entry] = []
    reports: list[Entry] = []
    is_corrected = False
    for entry in entries:
        kind, details = entry.kind, entry.details
        is_corrected = is_corrected or "withdraws" in details
        if entry.disposition:
            reports.append(entry)
        if kind in _DESCRIBING:
            design |= details
            variables |= details.get("variables", ())
        elif kind == _NRFU and _in_time(entry, before):
            selections.append(entry)
        elif kind == _NRFU_VOIDED:
            selections = [each for each in selections if each.details["draw"] != details["draw"]]
    if is_corrected:
        reports = standing_reports(entries)
    if before is not None:
        reports = [report for report in reports if _in_time(report, before)]
    follow_up: tuple[Any, ...] = (1, "", None, "", "")
    short_follow_up = ""
    if selections:
        nrfu = selections[-1].details
        phase = 2 if nrfu["status"] == "selected" else 1
        follow_up = phase, nrfu["status"], nrfu.get("probability"), nrfu["draw"], nrfu.get("stratum", "")
        if routings := [selection for selection in selections if "short_follow_up" in selection.details]:
            reports = [_as_short_interview(report, routings[0], rules) for report in reports]
        short_follow_up = "routed" if "short_follow_up" in nrfu else ""
    for report in reports:
        if report.disposition == SHORT_INTERVIEW:
            short_follow_up = "completed"
    if None in variables.values():
        variables = {name: value for name, value in variables.items() if value is not None}
    # By position, which takes half the time, and this runs for every case of a study.
    return CaseState._make(
        (
            design.get("base_weight"),
            *[design.get(name) or "" for name in DESIGN_FIELDS],
            *resolve(reports, rules),
            *follow_up,
            short_follow_up,
            len(entries),
            variables,
        )
    )


def _in_time(entry: Entry, before: datetime | None) -> bool:
    return before is None or entry.occurred_at is None or entry.occurred_at < before


def _as_short_interview(report: Entry, routing: Entry, rules: StudyRules) -> Entry:
    """A field tool calls the short follow-up complete too. Its mode tells it from the real interview."""
    is_short = (
        report.kind == Kind.OUTCOME
        and report.sequence > routing.sequence
        and rules.catalogue[report.disposition].aapor_class in ("I", "P")
        and name_key(report.mode) == name_key(routing.details["short_follow_up"])
    )
    return replace(report, disposition=SHORT_INTERVIEW) if is_short else report


def nrfu_entry(
    draw: str,
    status: str,
    probability: float | None,
    stratum: str,
    when: datetime | None,
    short_mode: str = "",
) -> Entry:
    details = {"draw": draw, "status": status, "probability": probability, "stratum": stratum}
    return Entry(Kind.NRFU, when, details=details | ({"short_follow_up": short_mode} if short_mode else {}))
