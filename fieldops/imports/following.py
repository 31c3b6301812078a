"""Keeping a case's reports in step with a field tool's records.

A record has one standing report, that of the latest export, so a run of exports leaves a case where the last
alone would. A changed record withdraws its own earlier report, and never anyone else's.
"""

from dataclasses import replace
from typing import NamedTuple

from fieldops.errors import count_and_list
from fieldops.imports.matching import SOURCE, ReportMatcher, content, unrecorded
from fieldops.layouts.tools.export import STAND_IN, Export
from fieldops.ledger import Ledger
from fieldops.rules.entries import Entry, Kind
from fieldops.rules.history import replay, standing_reports


class Wanted(NamedTuple):
    """The reports that a case should have from one record."""

    record: str
    row: int
    status: str
    reports: list[Entry]
    moved: bool = False  # the record no longer names this case


class Follower:
    def __init__(
        self, ledger: Ledger, export: Export, origin: dict[str, str], first_import: int | None
    ) -> None:
        """`first_import` is where the ledger stood after this same file, if it has been imported before."""
        self.withdrawn = 0
        self.corrected: set[int] = set()  # rows
        self.superseded: set[int] = set()
        self._rules, self._export, self._origin, self._first_import = (
            ledger.rules,
            export,
            origin,
            first_import,
        )
        self._matcher = ReportMatcher(ledger.rules)
        self._has_draw = ledger.study.cases.exclude(nrfu="").exists()
        self._emptied: list[str] = []
        self._after_correction: list[str] = []
        self._held_otherwise: list[str] = []
        self._outside_draw: list[str] = []

    def entries(self, case_id: str, records: list[Wanted], history: list[Entry]) -> list[Entry]:
        entries = [entry for wanted in records for entry in self._follow(case_id, wanted, history)]
        self._matcher.watch(case_id, [entry for entry in entries if entry.disposition], history)
        if self._has_draw and any(entry.kind == Kind.CORRECTION for entry in entries):
            before, after = replay(history, self._rules), replay([*history, *entries], self._rules)
            if not before.nrfu and before.nrfu_pool == "no" and after.nrfu_pool == "yes":
                self._outside_draw.append(case_id)
        return entries

    def _follow(self, case_id: str, wanted: Wanted, history: list[Entry]) -> list[Entry]:
        standing = standing_reports(history)
        own = [
            entry
            for entry in history
            if (source := entry.details.get(SOURCE))
            and _is_of(wanted, source["record"], entry)
            and self._export.wrote(source, self._origin["form"])
        ]
        others = [entry for entry in history if SOURCE not in entry.details]
        by_people = {number for entry in others for number in entry.details.get("withdraws", ())}
        overruled = {entry.disposition for entry in own if entry.sequence in by_people}
        allowed = [report for report in wanted.reports if report.disposition not in overruled]
        if len(allowed) < len(wanted.reports):
            self.corrected.add(wanted.row)
        ours = [entry for entry in own if entry in standing]
        stale = [entry for entry in ours if not any(_restates(report, entry) for report in allowed)]
        new = [report for report in allowed if not any(_restates(report, entry) for entry in ours)]
        # The same report may have come in a plain file, but only its time can show that.
        new = [report for report in new if not report.occurred_at or unrecorded([report], others)]
        if wanted.status == "rejected" and not wanted.reports and self._responded_otherwise(standing):
            self._held_otherwise.append(case_id)
        if not (stale or new):
            return []
        if own and self._is_later(own[-1]):
            self.superseded.add(wanted.row)
            return []
        self.withdrawn += len(stale)
        self._emptied += [case_id] if stale and not allowed else []
        corrected = {entry.disposition for entry in history if entry.sequence in by_people}
        if any(overruled or report.disposition in corrected for report in new):
            self._after_correction.append(case_id)
        source = {SOURCE: {**self._origin, "record": wanted.record, "status": wanted.status}}
        added = [replace(report, details=source) for report in new]
        return [self._withdrawal(wanted, stale, source), *added] if stale else added

    def _is_later(self, entry: Entry) -> bool:
        """Whether another export made the entry, after this one was first imported."""
        return (
            self._first_import is not None
            and entry.sequence > self._first_import
            and entry.details[SOURCE]["file"] != self._origin["file"]
        )

    def _responded_otherwise(self, standing: list[Entry]) -> bool:
        return any(
            SOURCE not in report.details
            and self._rules.catalogue[report.disposition].aapor_class in ("I", "P")
            for report in standing
        )

    def _withdrawal(self, wanted: Wanted, stale: list[Entry], source: dict[str, dict[str, str]]) -> Entry:
        if wanted.moved:
            change = "no longer names this case"
        elif wanted.status != stale[-1].details[SOURCE]["status"]:
            change = f"is now {wanted.status.replace('_', ' ')}"
        else:
            change = "has changed" if wanted.reports else "is now skipped"
        details = {
            "reason": f"The {self._export.title} record {wanted.record} {change}.",
            "withdraws": [entry.sequence for entry in stale],
        }
        return Entry(Kind.CORRECTION, stale[-1].occurred_at, details=details | source)

    def notes(self) -> list[str]:
        findings = [
            (self._emptied, "a record is now skipped or names another case, so its report was withdrawn."),
            (
                self._after_correction,
                "a record has a new outcome since someone corrected its report. Check that both still hold.",
            ),
            (
                self._held_otherwise,
                "a record is rejected, and an interview that was entered another way stands. "
                "If that is the same interview, correct the case.",
            ),
            (
                self._outside_draw,
                "the report that kept the case out of the NRFU draw was withdrawn. The draw stands, so the "
                "case is a nonrespondent that had no chance of follow-up.",
            ),
        ]
        return [
            f"For {count_and_list(case_ids, 'case', most=3)}, {finding}"
            for repeated, finding in findings
            if (case_ids := dict.fromkeys(repeated))
        ] + self._matcher.notes()


def _is_of(wanted: Wanted, record: str, entry: Entry) -> bool:
    """Whether the entry's `record` is this one. Where only one file has the tool's IDs, the time tells."""
    if record.startswith(STAND_IN) == wanted.record.startswith(STAND_IN):
        return record == wanted.record
    return any(
        report.occurred_at == entry.occurred_at or _restates(report, entry) for report in wanted.reports
    )


def _restates(report: Entry, recorded: Entry) -> bool:
    return content(report) == content(recorded) and report.occurred_at in (None, recorded.occurred_at)
