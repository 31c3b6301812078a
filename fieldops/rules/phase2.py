"""What each case counts for once a subsample of nonrespondents has been drawn."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fieldops.errors import FieldopsError, InvalidInput
from fieldops.rules.dispositions import LateResponders

UNSELECTED = ("not_selected", "reserve")


def unselected(cases: pd.DataFrame) -> NDArray[np.bool_]:
    return cases["nrfu"].isin(UNSELECTED).to_numpy(dtype=bool)


def late_responders(cases: pd.DataFrame) -> NDArray[np.bool_]:
    """Those who were in a pool, were not selected, and responded anyway."""
    return unselected(cases) & cases["respondent"].to_numpy(dtype=bool)


def subsampled(cases: pd.DataFrame, rule: LateResponders) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """The cases that were selected by chance, and the pool, themselves included, that they stand for."""
    probability = cases["nrfu_probability"].to_numpy(dtype=float, na_value=np.nan)
    sampled = (cases["nrfu"] == "selected").to_numpy(dtype=bool) & (probability < 1)
    pool = sampled | unselected(cases)
    return sampled, pool & ~late_responders(cases) if rule == "phase1" else pool


def phase2_factors(
    cases: pd.DataFrame,
    base_weights: NDArray[np.float64],
    rule: LateResponders,
    merged: NDArray[np.intp] | None = None,
) -> NDArray[np.float64]:
    """The Phase 2 factor of each row, for each column of `base_weights`.

    It is 1 outside the pool and for certainties, 0 for the unselected, and k / p2 for other selections.
    In each draw stratum, k = sum(w, non-certainty pool) / sum(w / p2, non-certainty selections).
    Under the rule `phase1`, late responders leave the pool and have factor 1. A missing w adds nothing.
    With codes of `merged` strata, a replicate keeps column 0's factors, and scales them so within those.

    Biemer and Liao, Add Health Wave V weighting specifications, section 6.2 and equation (6).
    """
    sampled, pool = subsampled(cases, rule)
    factors = np.ones(base_weights.shape)
    if not pool.any():
        return factors
    factors[pool] = 0
    factors[sampled] = 1 / cases["nrfu_probability"].to_numpy(dtype=float, na_value=np.nan)[sampled, None]
    pool_rows, pooled = np.flatnonzero(pool), cases[["nrfu_draw", "nrfu_stratum"]][pool]

    def scale(columns: slice, strata: Any) -> None:
        for positions in pooled.groupby(strata).indices.values():
            rows = pool_rows[positions]
            pool_weight = np.nansum(base_weights[rows, columns], axis=0)
            expanded = np.nansum(base_weights[rows, columns] * factors[rows, columns], axis=0)
            if (lost := np.flatnonzero((expanded == 0) & (pool_weight > 0))).size:
                raise _unrepresented(cases.iloc[rows[0]], columns.start + lost[0])
            factors[rows, columns] *= np.divide(
                pool_weight, expanded, out=np.ones_like(expanded), where=expanded > 0
            )

    scale(slice(0, None if merged is None else 1), ["nrfu_draw", "nrfu_stratum"])
    if merged is not None:
        factors[:, 1:] = factors[:, :1]
        scale(slice(1, None), merged[pool])
    return factors


def _unrepresented(case: pd.Series, column: int) -> FieldopsError:
    draw, stratum = case["nrfu_draw"], case["nrfu_stratum"]
    place = f"Stratum {stratum!r} of draw {draw!r}" if stratum else f"Draw {draw!r}"
    hint = "Give its selected cases their base weights, or merge the stratum with another."
    return InvalidInput(
        "unrepresented_pool",
        f"{place} has no selected case with a base weight to stand for its unselected cases.",
        "Use a jackknife with more groups, or another `seed`." if column else hint,
    ).in_replicate(column)
