"""The current disposition of a case, which is not simply its last report."""

from collections.abc import Sequence
from datetime import UTC, date, datetime
from typing import Any, NamedTuple

from fieldops.errors import InvalidInput
from fieldops.rules.dispositions import (
    DECEASED,
    PENDING,
    SHORT_INTERVIEW,
    UNKNOWN_CLASSES,
    AaporClass,
    Pool,
    StudyRules,
)
from fieldops.rules.entries import Entry

# The ledger will give such a report the present time, which is after those that it holds.
_NOT_YET_STAMPED = datetime.max.replace(tzinfo=UTC)
_MOST_RESOLVERS, _MOST_PATTERNS = 8, 5000


class Outcome(NamedTuple):
    disposition: str
    aapor_class: AaporClass
    eligibility: str
    respondent: bool
    nrfu_pool: Pool
    outcome_mode: str
    date_of_death: date | None
    conflict: str


class _Resolver:
    """Remembers what one set of rules made of each pattern of reports, as a study has few patterns."""

    def __init__(self, rules: StudyRules) -> None:
        self.rules, self.catalogue = rules, rules.catalogue
        self.outcomes: dict[tuple[Any, ...], Outcome] = {}

    def strength(self, report: Entry) -> tuple[Any, ...]:
        rank = self.catalogue[report.disposition].rank
        return -rank, report.occurred_at or _NOT_YET_STAMPED, report.sequence


# By identity, since rules are frozen but slow to compare. A resolver keeps its rules alive, and so their ID.
_resolvers: dict[int, _Resolver] = {}


def resolve(reports: Sequence[Entry], rules: StudyRules) -> Outcome:
    """The strongest rank wins, and within a rank what happened last. `reports` are in ledger order."""
    if (resolver := _resolvers.get(id(rules))) is None:
        if len(_resolvers) >= _MOST_RESOLVERS:
            _resolvers.clear()
        resolver = _resolvers[id(rules)] = _Resolver(rules)
    pattern: tuple[Any, ...] = (PENDING, "", frozenset(), ())
    if reports:
        winner = max(reports, key=resolver.strength) if len(reports) > 1 else reports[0]
        codes = frozenset([report.disposition for report in reports])
        death_dates = tuple([report.date_of_death for report in reports if report.date_of_death])
        pattern = winner.disposition, winner.mode, codes, death_dates
    if (outcome := resolver.outcomes.get(pattern)) is None:
        outcome = _outcome(resolver, *pattern)
        if len(resolver.outcomes) < _MOST_PATTERNS:
            resolver.outcomes[pattern] = outcome
    return outcome


def codes_that_differ(old: StudyRules, new: StudyRules) -> set[str]:
    """Besides a date of death, a case needs one of these for the two to resolve it differently."""
    catalogue = new.catalogue
    return {
        code
        for code, meaning in old.catalogue.items()
        if catalogue.get(code, meaning).model_dump(exclude={"label"}) != meaning.model_dump(exclude={"label"})
        or (meaning.aapor_class == "P" and old.count_partials != new.count_partials)
    }


def _outcome(
    resolver: _Resolver, code: str, mode: str, codes: frozenset[str], death_dates: tuple[date, ...]
) -> Outcome:
    rules, catalogue = resolver.rules, resolver.catalogue
    reported = [catalogue[each] for each in codes]
    classes = {disposition.aapor_class for disposition in reported}
    date_of_death = death_dates[-1] if death_dates else None
    died_ineligible = _died_by_status_date(date_of_death, rules)

    aapor_class = catalogue[code].aapor_class
    if code == DECEASED:
        if died_ineligible:
            aapor_class = "NE"
        elif "P" in classes:  # whoever began the interview was alive in the field period
            aapor_class = "P" if rules.count_partials else "O"
        elif date_of_death or SHORT_INTERVIEW in codes:
            aapor_class = "O"

    respondent = aapor_class in rules.responding_classes
    pool = catalogue[code].pool
    if respondent or aapor_class == "NE":
        pool = "no"
    elif pool == "no" or any(disposition.pool == "excluded" for disposition in reported):
        pool = "excluded"

    conflicts = []
    if classes & {"I", "P"} and "NE" in classes:
        conflicts.append("The case has an interview and is also reported ineligible.")
    if classes & {"I", "P"} and died_ineligible:
        conflicts.append("The case has an interview and a date of death on or before the status date.")
    if len(set(death_dates)) > 1:
        conflicts.append("The case has more than one date of death.")

    eligibility = (
        "ineligible" if aapor_class == "NE" else "unknown" if aapor_class in UNKNOWN_CLASSES else "eligible"
    )
    return Outcome(code, aapor_class, eligibility, respondent, pool, mode, date_of_death, " ".join(conflicts))


def _died_by_status_date(date_of_death: date | None, rules: StudyRules) -> bool:
    if date_of_death is None:
        return False
    if rules.status_date is None:
        message = "A case has a date of death, and there is no status date to compare it with."
        raise InvalidInput("no_status_date", message, "Add `study: {status_date: YYYY-MM-DD}` to the recipe.")
    return date_of_death <= rules.status_date
