"""How one column of the same cases differs between two freezes."""

from collections.abc import Callable, Iterable, Iterator
from math import ceil
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as compute
from pandas.util import hash_pandas_object

from weighting.changes.movement import MOST_LISTED

MOST_TALLIED = 50_000  # different pairs of values that are counted at one time
_PAIR = ["before", "after"]

Pairs = Callable[[], Iterable[pa.Table]]  # with the columns `before` and `after`


def changed_values(pairs: Pairs) -> tuple[int, list[dict[str, Any]]]:
    """How many rows differ, and the commonest pairs among them. Of equals, the earlier come first."""
    count, tally, too_many = 0, None, False
    for part in _differing(pairs):
        count += len(part)
        if not too_many:
            tally = _summed(tally, part)
            too_many = len(tally) > MOST_TALLIED
    if too_many:  # as when every case has a new base weight: count one share of the pairs at a time
        shares = ceil(count / MOST_TALLIED)
        tally = pa.concat_tables(_commonest(_share(pairs, share, shares)) for share in range(shares))
    return count, [] if tally is None else _commonest(tally).drop_columns("first").to_pylist()


def _differing(pairs: Pairs) -> Iterator[pa.Table]:
    start = 0
    for part in pairs():
        old, new = part.columns
        same = compute.coalesce(compute.equal(old, new), compute.and_(old.is_null(), new.is_null()))
        if (rows := np.flatnonzero(~same.to_numpy())).size:
            columns = [*part.take(rows).columns, np.ones_like(rows), start + rows]
            yield pa.table(columns, names=[*_PAIR, "count", "first"])
        start += len(part)


def _share(pairs: Pairs, share: int, shares: int) -> pa.Table:
    tally = None
    for part in _differing(pairs):
        hashes = hash_pandas_object(part.select(_PAIR).to_pandas(), index=False).to_numpy()
        tally = _summed(tally, part.filter(hashes % shares == share))
    return tally


def _summed(tally: pa.Table | None, part: pa.Table) -> pa.Table:
    rows = part if tally is None else pa.concat_tables([tally, part])
    sums = rows.group_by(_PAIR, use_threads=False).aggregate([("count", "sum"), ("first", "min")])
    return sums.rename_columns({"count_sum": "count", "first_min": "first"}).select(part.column_names)


def _commonest(tally: pa.Table) -> pa.Table:
    order = compute.sort_indices(tally, [("count", "descending"), ("first", "ascending")])
    return tally.take(order[:MOST_LISTED])
