"""A study's tallies, counted once and then brought forward by the events since."""

from collections.abc import Iterator

import pyarrow as pa

from fieldops.batching import batches
from fieldops.database.moments import one_moment
from fieldops.models import Freeze, Snapshot, Study
from fieldops.queries.editions import Edition, Known, edition_of, follows, remembered
from fieldops.queries.histories import histories_of, replayed_batches
from fieldops.queries.interview_days import interview_day
from fieldops.queries.stored_tallies import stored_tallies
from fieldops.queries.tallying import INTERVIEW_DAY, Fold, T, Tallies, Tallying, tallied_batches
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.entries import Entry, Kind
from fieldops.rules.frames import case_schema, case_table
from fieldops.rules.history import CaseState, replay
from fieldops.rules.running_tallies import moved

# Replaying a changed case costs what the database takes to count some 50. A few hundred are always cheap.
_CASES_FOR_AN_EVENT, _FEW_EVENTS = 50, 500
_FROZEN_AT_ONCE = 20_000

Summed = Tallies[pa.Table]
Histories = dict[str, list[Entry]]


def study_tallies(study: Study, tallying: Tallying) -> Summed:
    """Of the cases as they stand, with the rules under which they do."""

    def work(known: Known[Summed] | None) -> Known[Summed]:
        edition = edition_of(study)
        if not (tallies := known and _brought_forward(study, tallying, known, edition)):
            edition, tallies = counted(study, tallying, tallying.total)
        return Known(edition, tallies, tallies.table.get_total_buffer_size())

    return remembered(study, ("tallies", tallying), work)


def frozen_tallies(study: Study, freeze: Freeze, tallying: Tallying) -> Summed:
    def work(known: Known[Summed] | None) -> Known[Summed]:
        tallies = known.value if known else counted_at(freeze, tallying, tallying.total)
        return Known(edition_of(study), tallies, tallies.table.get_total_buffer_size())

    return remembered(study, ("frozen tallies", freeze.pk, freeze.created_at, tallying), work)


def counted_at(freeze: Freeze, tallying: Tallying, fold: Fold[T]) -> Tallies[T]:
    def cases() -> Iterator[pa.Table]:
        snapshot = Snapshot.objects.filter(freeze=freeze).first()
        if snapshot and not tallying.before and set(tallying.variables) <= set(freeze.variables):
            with snapshot.open() as file:
                columns = case_schema(tallying.variables).names
                for batch in file.iter_batches(_FROZEN_AT_ONCE, columns=columns, use_threads=False):
                    yield pa.table(batch)
        else:
            yield from replayed_batches(
                freeze.study, freeze.sequence, freeze.rules, tallying.variables, tallying.before
            )

    return tallied_batches(cases, tallying, freeze.rules, fold)


def counted(study: Study, tallying: Tallying, fold: Fold[T]) -> tuple[Edition, Tallies[T]]:
    with one_moment():
        edition = edition_of(study)
        rules = Study.objects.get(pk=study.pk).rules
        tallies = None if tallying.before else stored_tallies(study, tallying, rules, fold)
        if edition_of(study) != edition:  # within a caller's transaction, which may see others' commits
            edition = edition._replace(stamp=None)
    return edition, tallies or tallied_batches(
        lambda: replayed_batches(study, edition.sequence, rules, tallying.variables, tallying.before),
        tallying,
        rules,
        fold,
    )


def _brought_forward(study: Study, tallying: Tallying, known: Known[Summed], now: Edition) -> Summed | None:
    """Each case that has changed leaves the tally that it was in, and joins the one that it is in.

    None where it is quicker, or the only sound way, to count again.
    """
    (table, rules, own_units), then = known.value, known.edition
    cases = table["cases"].to_numpy().sum()
    most = max(cases // _CASES_FOR_AN_EVENT, _FEW_EVENTS)
    if now.sequence - then.sequence > most or not follows(study, then, now, without=(Kind.RULES,)):
        return None
    since = study.events.filter(sequence__gt=then.sequence, sequence__lte=now.sequence)
    for batch in batches(dict.fromkeys(since.values_list("case_id", flat=True))):
        histories = histories_of(study, batch)
        old, new = (_cases_at(edition, histories, tallying, rules) for edition in (then, now))
        if own_units and _design(old) != _design(new):
            return None
        table = moved(table, tallying.of_cases(old, own_units), tallying.of_cases(new, own_units))
        if table is None:
            return None
    return Tallies(table, rules, own_units)


def _cases_at(edition: Edition, histories: Histories, tallying: Tallying, rules: StudyRules) -> pa.Table:
    states: list[tuple[str, CaseState]] = []
    days = []
    for case_id, history in histories.items():
        if entries := [entry for entry in history if entry.sequence <= edition.sequence]:
            states.append((case_id, state := replay(entries, rules, tallying.before)))
            days.append(interview_day(entries, state, rules) if INTERVIEW_DAY in tallying.columns else None)
    return (
        case_table(states, tallying.variables)
        .append_column("version", pa.array([state.version for _, state in states], pa.float64()))
        .append_column(INTERVIEW_DAY, pa.array(days, pa.date32()))
    )


def _design(cases: pa.Table) -> list[object]:
    return [
        cases["stratum"].to_pylist(),
        cases["psu"].to_pylist(),
        cases["base_weight"].is_valid().to_pylist(),
    ]
