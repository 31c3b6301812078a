"""The stored cases, summed into tallies by the database."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any

import pyarrow as pa
from django.db import connection, transaction
from django.db.models import Value

from fieldops.batching import BATCH, batches
from fieldops.models import Study
from fieldops.queries.conditions import column_value, meeting, sql_of
from fieldops.queries.editions import design_fact
from fieldops.queries.histories import histories_of
from fieldops.queries.interview_days import interview_day, with_interview_days
from fieldops.queries.tallying import CLUSTER, INTERVIEW_DAY, Fold, T, Tallies, Tallying
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.frames import case_schema
from fieldops.rules.history import replay
from fieldops.rules.rates import TALLY_KEYS
from fieldops.rules.running_tallies import COUNTS, SUMS
from fieldops.variance.own_units import OwnUnits

_WP = "base_weight / nrfu_probability"
_AMOUNTS = f"""
    count(*), count(base_weight), sum(base_weight),
    sum({_WP}) FILTER (WHERE nrfu = 'selected'),
    sum(base_weight * base_weight),
    sum(base_weight * ({_WP})) FILTER (WHERE nrfu = 'selected'),
    sum(({_WP}) * ({_WP})) FILTER (WHERE nrfu = 'selected')
"""
_NEEDED = ("case_id", "base_weight", "nrfu_probability", "nrfu", "respondent", "short_follow_up")


def stored_tallies(study: Study, tallying: Tallying, rules: StudyRules, fold: Fold[T]) -> Tallies[T]:
    """Call it within `one_moment`."""
    own_units = CLUSTER in tallying.columns and design_fact(study, "own units", lambda: _has_own_units(study))
    with _planned_for_all_rows(), closing(_parts(study, tallying, rules, own_units)) as parts:
        return Tallies(fold(parts), rules, own_units)


def _has_own_units(study: Study) -> bool:
    weighed, units = study.cases.exclude(base_weight=None), OwnUnits()
    if not weighed.exclude(psu="").exists():
        return False
    rows: Any = weighed.values_list("stratum", "psu").iterator(BATCH)
    with closing(rows):
        return all(map(units.see, batches(rows))) and units.hold()


@contextmanager
def _planned_for_all_rows() -> Iterator[None]:
    """PostgreSQL may take a new study for a few rows, and join by looping. It takes any variable for one
    with many values, and would group by sorting.
    """
    if connection.vendor != "postgresql":
        yield
        return
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL enable_nestloop = off")
            cursor.execute("SET LOCAL enable_sort = off")
            cursor.execute("SET LOCAL cursor_tuple_fraction = 1")
            cursor.execute("SET LOCAL jit = off")
        yield
        transaction.set_rollback(True)  # which undoes the settings


def _parts(study: Study, tallying: Tallying, rules: StudyRules, own_units: bool) -> Any:
    stored = [name for name in dict.fromkeys([*TALLY_KEYS, *tallying.columns]) if name != INTERVIEW_DAY]
    cluster = Value("") if own_units else column_value("psu")
    keys = {f"key_{at}": cluster if name == CLUSTER else column_value(name) for at, name in enumerate(stored)}
    cases = meeting(study.cases.all(), tallying.where).values(*_NEEDED, **keys)
    query, parameters = sql_of(cases)
    known = case_schema(tallying.variables)
    types = {name: pa.string() if name == CLUSTER else known.field(name).type for name in stored}
    selected, types["certain"] = [*keys, "coalesce(nrfu_probability >= 1, false)"], pa.bool_()
    if dated := INTERVIEW_DAY in tallying.columns:
        query, parameters = with_interview_days(query, parameters, study, rules)
        selected += ["day", "doubtful"]
        types |= {INTERVIEW_DAY: pa.date32(), "doubtful": pa.string()}
    types |= dict.fromkeys(COUNTS, pa.int64()) | dict.fromkeys(SUMS, pa.float64())
    places = ", ".join(str(at + 1) for at in range(len(selected)))
    with connection.chunked_cursor() as cursor:
        cursor.execute(
            f"SELECT {', '.join(selected)}, {_AMOUNTS} FROM ({query}) c GROUP BY {places}", parameters
        )
        while True:
            rows = cursor.fetchmany(BATCH)
            columns = dict(zip(types, list(zip(*rows, strict=True)) or [()] * len(types), strict=True))
            if dated:
                columns[INTERVIEW_DAY] = _days(study, rules, columns[INTERVIEW_DAY], columns.pop("doubtful"))
            yield pa.table({name: _array(values, types[name], name) for name, values in columns.items()})
            if len(rows) < BATCH:
                return


def _days(study: Study, rules: StudyRules, days: Sequence[Any], doubtful: Sequence[str | None]) -> Any:
    histories = histories_of(study, filter(None, doubtful))
    settled = {
        case_id: interview_day(each, replay(each, rules), rules) for case_id, each in histories.items()
    }
    chosen = (settled.get(case_id or "", day) for day, case_id in zip(days, doubtful, strict=True))
    return [day and str(day) for day in chosen]


def _array(values: Sequence[Any], kind: pa.DataType, name: str) -> pa.Array:
    """SQLite gives truth values as numbers, and some dates as text. A sum of nothing is null."""
    array = pa.array(values).cast(kind)
    return array.fill_null(0.0) if name in SUMS else array
