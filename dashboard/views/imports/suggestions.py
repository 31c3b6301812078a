"""What the mapping form starts with. The user sees each suggestion before it is used."""

import re
from collections.abc import Iterable
from contextlib import suppress

from fieldops.batching import batches
from fieldops.errors import InvalidInput
from fieldops.layouts.tools.export import Cells
from fieldops.models import Study
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.nesting import CLASS_CASE
from fieldops.tables.names import name_key

_COLUMNS = {
    "case_id": "id, sample id, respondent id, hhid, household id, serial, case, case number, case no, "
    "household number, household no, serial number, serial no, "
    "resp id, resp no, resp #, respondent number, respondent no, respondent #, case #",
    "base_weight": "design weight, sampling weight, sample weight, "
    "base wt, design wt, sampling wt, weight, wgt, wt",
    "stratum": "strata, stratum id",
    "psu": "psu id, cluster, cluster id",
    "team": "field team, team name, team id",
    "disposition": "final disposition, final outcome, final result, final status, outcome, result, "
    "disposition code, outcome code, result code, call outcome, call result",
    "occurred_at": "date, time, timestamp, date time, call date, interview date, visit date, contact date",
    "date_of_death": "death date, died",
    "note": "notes, comment, comments",
    "variable": "margin, dimension",
    "level": "category, value",
    "total": "population, pop, count, target, control total",
}
# The numbers are AAPOR's final codes, of which only those that mean the same in every mode.
_CODES = {
    "responded": "complete, completed, interview, interviewed, respondent, 1.1",
    "partial": "partial interview, partially complete, 1.2",
    "refused": "refusal, ref, break-off, 2.11, 2.12",
    "noncontact": "non-contact, no answer, not at home, 2.20",
    "deceased": "dead, died, 2.31",
    "incapable": "2.32",
    "language_barrier": "language, 2.33",
    "not_located": "not found, untraced, 3.18",
    "ineligible": "not eligible, screened out, 4.10, 4.70",
}
_CODE_OF = {name_key(word): code for code, words in _CODES.items() for word in words.split(", ")}
_NUMBERING = re.compile(r"^\d+\s*[-=:.)]\s*(?=[^\W\d])")  # as in "1 - Complete"
_IDS_TRIED = 10


def named(name: str, titles: Iterable[str]) -> str:
    return next((title for title in titles if name_key(title) == name_key(name)), "")


def likely_column(ours: str, titles: list[str], *, plain: bool = True) -> str:
    """A tool has a `status` and times of its own, so in its export those are not offered."""
    names = _COLUMNS.get(ours, "").split(", ") if plain or ours in ("case_id", "disposition") else []
    names += ["status"] if plain and ours == "disposition" else []
    return next(filter(None, (named(name, titles) for name in names if name)), "")


def column_of_case_ids(study: Study, cells: Cells, favourite: str) -> str:
    """The column with most of the study's IDs. Small numbers match by chance, so `favourite` wins a tie."""
    tried = {
        title: list(dict.fromkeys(filter(None, values[:200])))[:_IDS_TRIED] for title, values in cells.items()
    }
    known = {
        case_id
        for batch in batches({value for values in tried.values() for value in values})
        for case_id in study.cases.filter(case_id__in=batch).values_list("case_id", flat=True)
    }
    found = {title: len(known.intersection(values)) for title, values in tried.items()}
    best = max(found, key=lambda title: (found[title], title == favourite), default="")
    return best if found.get(best) else favourite


def likely_kind(study: Study, titles: list[str]) -> str:
    def has(ours: str) -> bool:
        return bool(named(ours, titles) or likely_column(ours, titles))

    if has("variable") and has("level"):
        return "controls"
    if has(CLASS_CASE):
        return "students"
    if named("base_weight", titles) or not study.cases.exists():
        return "cases"
    return "events" if has("disposition") else "variables"


def spelled_disposition(value: str, rules: StudyRules) -> str:
    with suppress(InvalidInput):
        return rules.code(value)
    return ""


def likely_disposition(value: str, rules: StudyRules) -> str:
    labels = {name_key(meaning.label): code for code, meaning in rules.catalogue.items() if meaning.label}
    found = (
        spelled_disposition(words, rules) or (_CODE_OF | labels).get(name_key(words), "")
        for words in (value, _NUMBERING.sub("", value))
    )
    return next(filter(None, found), "")
