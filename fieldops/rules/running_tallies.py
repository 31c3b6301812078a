"""Tallies that are built a batch of cases at a time, and that cases can leave again.

Counts stay exact. A sum of floats does not, so each tally also has `steps`, the number of terms that went
into it since it was made, and each sum its `gross`, the total of their sizes. The rounding that those steps
added is below steps * gross * 2^-53, and tallies are given up before that can reach 1e-10 of any sum.
"""

from collections.abc import Iterable, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as compute

from fieldops.rules.rates import TALLY_KEYS

COUNTS, SUMS = ("cases", "weighed"), ("weight", "expanded", "w_w", "w_wp", "wp_wp")
_GROSS = tuple(f"gross_{name}" for name in SUMS)
_AMOUNTS = (*COUNTS, *SUMS, *_GROSS, "steps")
_MOST_WEAR = 1e-10 * 2**53


def as_tallies(cases: pa.Table, columns: Sequence[str]) -> pa.Table:
    """Each case as a tally of its own, with TALLY_KEYS, `certain` and `columns` as its keys."""
    given, probability = (cases[name].to_numpy() for name in ("base_weight", "nrfu_probability"))
    selected = compute.equal(cases["nrfu"], "selected").to_numpy()
    w = np.nan_to_num(given)
    wp = np.divide(w, probability, out=np.zeros_like(w), where=selected & (probability > 0))
    amounts = [np.ones(len(w), np.int64), (~np.isnan(given)).astype(np.int64), w, wp, w * w, w * wp, wp * wp]
    return pa.table(
        {name: cases[name] for name in (*TALLY_KEYS, *columns)}
        | {"certain": probability >= 1}
        | dict(zip((*COUNTS, *SUMS), amounts, strict=True))
    )


def summed(parts: Iterable[pa.Table]) -> pa.Table:
    """One row for all the tallies that agree on their keys. There is at least one part."""
    held: list[pa.Table] = []
    for part in parts:
        held.append(part)
        if sum(map(len, held)) > 2 * len(held[0]):  # so that many tallies are not merged anew for each part
            held = [_merged(held)]
    return _merged(held)


def moved(tallies: pa.Table, leaving: pa.Table, joining: pa.Table) -> pa.Table | None:
    """The tallies after some cases have changed. None if they can no longer be trusted."""
    total = _merged([_with_wear(tallies), _with_wear(joining), _with_wear(leaving, sign=-1)])
    amounts = {name: total[name].to_numpy() for name in _AMOUNTS}
    cases, weighed = amounts["cases"], amounts["weighed"]
    if ((weighed < 0) | (cases < weighed)).any():  # the stored cases were not what the ledger says
        return None
    for name, gross in zip(SUMS, _GROSS, strict=True):
        amounts[name], amounts[gross] = (np.where(weighed > 0, amounts[each], 0.0) for each in (name, gross))
        if (amounts["steps"] * amounts[gross] > _MOST_WEAR * amounts[name]).any():
            return None
    return pa.table({name: amounts.get(name, total[name]) for name in total.column_names}).filter(cases > 0)


def _with_wear(tallies: pa.Table, sign: int = 1) -> pa.Table:
    if "steps" in tallies.column_names:
        return tallies
    columns = dict(zip(tallies.column_names, tallies.columns, strict=True))
    return pa.table(
        columns
        | {name: sign * columns[name].to_numpy() for name in (*COUNTS, *SUMS)}
        | {gross: columns[name] for name, gross in zip(SUMS, _GROSS, strict=True)}
        | {"steps": np.ones(len(tallies), np.int64)}
    )


def _merged(parts: list[pa.Table]) -> pa.Table:
    names = parts[0].column_names
    whole = pa.concat_tables(part.select(names) for part in parts)
    # By position, since Arrow would read the dot in a variable's name as a path.
    keys = [at for at, name in enumerate(names) if name not in _AMOUNTS]
    amounts = [at for at, name in enumerate(names) if name in _AMOUNTS]
    grouped = whole.rename_columns([str(at) for at in range(len(names))]).group_by(
        [str(at) for at in keys], use_threads=False
    )
    total = grouped.aggregate([(str(at), "sum") for at in amounts])
    return total.rename_columns([names[int(name.removesuffix("_sum"))] for name in total.column_names])
