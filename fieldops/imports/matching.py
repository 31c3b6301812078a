"""Matching a file's rows to the cases and the reports that a study already has."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from decimal import Decimal

from fieldops.errors import count_and_list, listing
from fieldops.models import Study
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.entries import Entry, Kind, end_of_day
from fieldops.rules.history import replay
from fieldops.tables.table import Table

SOURCE = "source"  # in the details of an entry that follows a field tool's record

_NUMBER = re.compile(r"(\d+(\.\d*)?|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_SPREADSHEETS = (
    "Spreadsheets and some statistics packages drop leading zeros and rewrite long numbers; keep IDs as text."
)


def case_ids_of(study: Study) -> set[str]:
    return set(study.cases.values_list("case_id", flat=True))


def lookalikes(strangers: Iterable[str], known: set[str]) -> dict[str, str]:
    """For each of `strangers` that has one, a known ID that is the same number or differs only in case."""

    def gist(case_id: str) -> object:
        return Decimal(case_id) if _NUMBER.fullmatch(case_id) else case_id.casefold()

    by_gist = {gist(case_id): case_id for case_id in sorted(known)}
    return {case_id: by_gist[gist(case_id)] for case_id in strangers if gist(case_id) in by_gist}


def note_lookalikes(table: Table, alike: dict[str, str]) -> None:
    if alike:
        pairs = listing((f"{theirs} / {ours}" for theirs, ours in alike.items()), most=3)
        table.notes.append(f"Some IDs that were skipped look like those of cases ({pairs}). {_SPREADSHEETS}")


def refuse_unknown_ids(table: Table, case_ids: list[str], known: set[str]) -> None:
    refuse_unknown_rows(table, zip(case_ids, table.rows, strict=True), known)


def refuse_unknown_rows(
    table: Table, ids_and_rows: Iterable[tuple[str, int]], known: set[str], hint: str = ""
) -> None:
    rows = defaultdict(list)
    for case_id, row in ids_and_rows:
        if case_id and case_id not in known:
            rows[case_id].append(row)
    alike = lookalikes(rows, known) if rows else {}
    for case_id in rows:
        message = f"The study has no case {case_id[:200]!r}."
        if case_id in alike:
            message += f" It has {alike[case_id]!r}."
        if _NUMBER.fullmatch(case_id) and (case_id in alike or not case_id.isdigit()):
            message += f" {_SPREADSHEETS}"
        table.problems.add(rows[case_id], table.headers["case_id"], case_id, f"{message} {hint}".strip())


class ReportMatcher:
    """Picks out the reports of a file that are new, and keeps track of those that come too late."""

    def __init__(self, rules: StudyRules) -> None:
        self._rules = rules
        self._is_before_draw: dict[str, bool] = {}

    def new_reports(self, case_id: str, reports: list[Entry], history: list[Entry]) -> list[Entry]:
        new = unrecorded(reports, history)
        self.watch(case_id, new, history)
        return new

    def watch(self, case_id: str, new: list[Entry], history: list[Entry]) -> None:
        """A case may be seen again, and then the last time counts."""
        if history:
            self._is_before_draw[case_id] = _predates_draw(new, history, self._rules)

    def notes(self) -> list[str]:
        if not (case_ids := [case_id for case_id, is_before in self._is_before_draw.items() if is_before]):
            return []
        return [
            f"For {count_and_list(case_ids, 'case', most=3)}, the interview is dated "
            "before the NRFU draw that took the case for a nonrespondent. The draw stands: a selected case "
            "counts in Phase 2, and any other as a late responder."
        ]


def content(report: Entry) -> tuple[object, ...]:
    return report.disposition, report.mode, report.date_of_death, report.note


def unrecorded(reports: list[Entry], history: list[Entry]) -> list[Entry]:
    """Those of a case's `reports` that its history lacks.

    Each recorded report accounts for one row. A row with no time matches a report of any time. Withdrawn
    reports count, so importing an old file again does not bring back a mistake that was corrected. Those that
    a field tool took back do not: the interview may since have been done another way.
    """
    if len(history) < 2:  # as most are in a first file: at most the case's creation
        return reports
    taken_back = {
        number
        for entry in history
        if SOURCE in entry.details
        for number in entry.details.get("withdraws", ())
    }
    recorded = [entry for entry in history if entry.kind == Kind.OUTCOME and entry.sequence not in taken_back]
    if not recorded:
        return reports
    timed = Counter((content(entry), entry.occurred_at) for entry in recorded)
    untimed = Counter(content(entry) for entry in recorded)
    repeated = set()
    for index, report in sorted(enumerate(reports), key=lambda pair: pair[1].occurred_at is None):
        key = content(report)
        if timed[key, report.occurred_at] > 0 if report.occurred_at else untimed[key] > 0:
            timed[key, report.occurred_at] -= 1
            untimed[key] -= 1
            repeated.add(index)
    return [report for index, report in enumerate(reports) if index not in repeated]


def _predates_draw(reports: list[Entry], history: list[Entry], rules: StudyRules) -> bool:
    """Whether a new report is of an interview on a day before the draw whose pool the case is in."""
    if not any(entry.kind == Kind.NRFU for entry in history):
        return False
    interviews = [
        report.occurred_at
        for report in reports
        if report.occurred_at and rules.catalogue[report.disposition].aapor_class in rules.responding_classes
    ]
    if not interviews:
        return False
    day_after = end_of_day(min(interviews).astimezone(rules.zone).date(), rules.zone)
    outside = ("", "excluded")
    return replay(history, rules).nrfu not in outside and replay(history, rules, day_after).nrfu in outside
