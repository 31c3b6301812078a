"""What to tally, and tallying it from tables of cases."""

from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from itertools import chain, takewhile
from typing import Generic, NamedTuple, TypeVar

import pyarrow as pa

from fieldops.errors import InvalidInput
from fieldops.queries.conditions import Condition, rows_meeting
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.frames import case_schema
from fieldops.rules.running_tallies import as_tallies, summed
from fieldops.tables.names import VARIABLE_PREFIX
from fieldops.variance.own_units import OwnUnits

T = TypeVar("T")
Fold = Callable[[Iterable[pa.Table]], T]  # sums one or more tables of tallies, as `Tallying.total` does

# Two columns that a case does not store.
CLUSTER = "cluster"  # its PSU, but blank in a study where each case has its own
INTERVIEW_DAY = "interview_day"

MOST_GROUPS = 5000
MOST_CELLS = 10 * MOST_GROUPS  # in the whole study, before spellings are merged or other teams left out


class Tallying(NamedTuple):
    columns: tuple[str, ...]  # the keys beside TALLY_KEYS
    where: tuple[Condition, ...] = ()
    before: datetime | None = None  # as for `replay`
    grouping: tuple[str, ...] = ()  # those of the columns whose crossing may have MOST_CELLS

    @property
    def variables(self) -> list[str]:
        named = dict.fromkeys([*self.columns, *(condition.column for condition in self.where)])
        return [name.removeprefix(VARIABLE_PREFIX) for name in named if name.startswith(VARIABLE_PREFIX)]

    def of_cases(self, cases: pa.Table, own_units: bool) -> pa.Table:
        cases = rows_meeting(cases, self.where)
        clusters = pa.repeat("", len(cases)) if own_units else cases["psu"]
        return as_tallies(cases.append_column(CLUSTER, clusters), self.columns)

    def total(self, parts: Iterable[pa.Table]) -> pa.Table:
        """It gives up early on a grouping, such as by name, whose tallies would be the cases themselves."""

        def watched() -> Iterator[pa.Table]:
            cells: set[tuple[object, ...]] = set()
            for part in parts:
                cells.update(zip(*(part[name].to_pylist() for name in self.grouping), strict=True))
                if len(cells) > MOST_CELLS:
                    by = "*".join(name.removeprefix(VARIABLE_PREFIX) for name in self.grouping)
                    raise too_many_groups(by, f"over {MOST_CELLS:,} groups in the study")
                yield part

        return summed(watched())


class Tallies(NamedTuple, Generic[T]):
    table: T
    rules: StudyRules
    own_units: bool  # whether CLUSTER was left blank


def too_many_groups(by: str, groups: str) -> InvalidInput:
    message = f"{by!r} makes {groups}, and the limit is {MOST_GROUPS:,}."
    return InvalidInput("too_many_groups", message, "Group by a coarser variable.")


def tallied_batches(
    cases: Callable[[], Iterable[pa.Table]], tallying: Tallying, rules: StudyRules, fold: Fold[T]
) -> Tallies[T]:
    """`cases` gives all of a study's cases, a table at a time. It is called again if some share a PSU."""

    def total(parts: Iterable[pa.Table], own_units: bool) -> T:
        none = case_schema(tallying.variables).empty_table()
        return fold(tallying.of_cases(part, own_units) for part in chain(parts, [none]))

    def may_be_own(part: pa.Table) -> bool:
        weighed = part.select(["stratum", "psu"]).filter(part["base_weight"].is_valid())
        return units.see(zip(*weighed.to_pydict().values(), strict=True))

    if CLUSTER in tallying.columns:
        units = OwnUnits()
        table = total(takewhile(may_be_own, cases()), own_units=True)
        if not units.has_psus or units.hold():
            return Tallies(table, rules, units.has_psus)
    return Tallies(total(cases(), own_units=False), rules, own_units=False)
