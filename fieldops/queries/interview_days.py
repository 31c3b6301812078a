"""The day of each respondent's first standing interview, in the study's time zone."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from django.db import connection

from fieldops.models import Study
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.entries import Entry, Kind
from fieldops.rules.history import CaseState, replay, standing_reports

# PostgreSQL would read these zones' names as abbreviations, which have no summer time.
_FULL_NAMES = {
    "CET": "Europe/Brussels",
    "MET": "Europe/Brussels",
    "EET": "Europe/Athens",
    "WET": "Europe/Lisbon",
}


def interview_day(entries: Sequence[Entry], state: CaseState, rules: StudyRules) -> date | None:
    if not state.respondent:
        return None
    codes = _codes(rules)
    reports = [report for report in standing_reports(entries) if report.disposition in codes]
    if state.short_follow_up == "completed":  # which may have an interview's code, and is not one
        reports = [
            report
            for report in reports
            if replay([each for each in entries if each is report or not each.disposition], rules).respondent
        ]
    first = min((report.occurred_at for report in reports if report.occurred_at), default=None)
    return first.astimezone(rules.zone).date() if first else None


def with_interview_days(
    cases: str, parameters: Sequence[Any], study: Study, rules: StudyRules
) -> tuple[str, list[Any]]:
    """Add two columns to the SQL of some cases that has `case_id`, `respondent` and `short_follow_up`.

    `day` is the day of the first report of an interview. `doubtful` is the case's ID if that report may not
    stand, and only `interview_day` can tell.
    """
    if connection.vendor == "sqlite":
        zone, day = rules.zone, "local_day(f.first)"
        connection.connection.create_function(
            "local_day",
            1,
            lambda text: text and str(datetime.fromisoformat(f"{text}Z").astimezone(zone).date()),
        )
    else:
        day = "CAST(f.first AT TIME ZONE %s AS date)"
        parameters = [_FULL_NAMES.get(rules.time_zone, rules.time_zone), *parameters]
    codes, correction = _codes(rules), Kind.CORRECTION.value
    query = f"""
        SELECT c.*, CASE WHEN c.respondent THEN {day} END AS day,
            CASE WHEN c.respondent AND (f.corrected = 1 OR c.short_follow_up = 'completed')
            THEN c.case_id END AS doubtful
        FROM ({cases}) c LEFT JOIN (
            SELECT case_id, min(occurred_at) AS first, max(CASE WHEN kind = %s THEN 1 ELSE 0 END) AS corrected
            FROM fieldops_event
            WHERE study_id = %s AND (kind = %s OR disposition IN ({", ".join(["%s"] * len(codes))}))
            GROUP BY case_id
        ) f ON f.case_id = c.case_id
    """
    return query, [*parameters, correction, study.pk, correction, *codes]


def _codes(rules: StudyRules) -> list[str]:
    return [code for code, each in rules.catalogue.items() if each.aapor_class in rules.responding_classes]
