from collections import defaultdict
from collections.abc import Callable
from typing import Any

from fieldops.errors import listing
from fieldops.imports.exports import prepare_export
from fieldops.imports.matching import ReportMatcher, case_ids_of, refuse_unknown_ids
from fieldops.imports.request import Upload
from fieldops.layouts.cases import read_case_ids
from fieldops.layouts.events import EVENT_COLUMNS, read_outcomes
from fieldops.ledger import Draft, Ledger
from fieldops.models import Study
from fieldops.rules.entries import Entry


def prepare_events(study: Study, upload: Upload) -> Callable[[Ledger], dict[str, Any]]:
    if export := upload.export():
        return prepare_export(study, upload, export)
    request, table = upload.request, upload.table(["case_id", "disposition"], EVENT_COLUMNS)
    case_ids = read_case_ids(table, unique=False)
    outcomes = read_outcomes(table, study.rules, request.codes, request.time_zone, request.mode or "")
    refuse_unknown_ids(table, case_ids, case_ids_of(study))
    table.problems.raise_any()
    if table.other_headers:
        table.notes.append(
            f"These columns describe no event and were skipped: {listing(table.other_headers)}."
        )
    reports: dict[str, list[Entry]] = defaultdict(list)
    for case_id, entries in zip(case_ids, outcomes, strict=True):
        reports[case_id] += entries
    matcher = ReportMatcher(study.rules)
    draft = Draft(
        study, reports, lambda case_id, history: matcher.new_reports(case_id, reports[case_id], history)
    )

    def apply(ledger: Ledger) -> dict[str, Any]:
        effect = ledger.append_draft(draft)
        return {
            "rows": len(table.rows),
            "changed": bool(effect.events),
            **effect.as_dict(),
            "notes": [*table.notes, *matcher.notes()],
        }

    return apply
