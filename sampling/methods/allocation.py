"""Sharing a sample size among strata."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fieldops.errors import InvalidInput


def allocate(
    n: int, shares: ArrayLike, minimum: ArrayLike = 0, maximum: ArrayLike | None = None
) -> NDArray[np.int64]:
    """Whole numbers that sum to n, as nearly proportional to `shares` as the limits allow.

    The quotas are clip(t * share, minimum, maximum), with t such that they sum to n. They are rounded
    by largest remainder, and a tie goes to the earlier stratum.
    """
    weights = np.asarray(shares, dtype=float)
    if weights.ndim != 1 or not np.all(np.isfinite(weights) & (weights >= 0)):
        raise InvalidInput(
            "invalid_allocation", "Shares must be a flat list of finite numbers, none negative."
        )
    low = np.broadcast_to(np.asarray(minimum, dtype=float), weights.shape)
    high = np.broadcast_to(
        np.minimum(n if maximum is None else np.asarray(maximum, dtype=float), n), weights.shape
    )
    high = np.where(weights > 0, high, low)
    if np.any(low > high) or not low.sum() <= n <= high.sum() or n != int(n):
        message = (
            f"{n:,} cannot be allocated: the strata need at least {low.sum():,.15g} "
            f"and can take {high.sum():,.15g}."
        )
        raise InvalidInput("invalid_allocation", message)
    # The sum of the quotas is piecewise linear in t, and bends where a stratum meets one of its limits.
    open_strata = weights > 0
    bends = np.unique(
        [0, *(low[open_strata] / weights[open_strata]), *(high[open_strata] / weights[open_strata])]
    )
    t = np.interp(n, [np.clip(bend * weights, low, high).sum() for bend in bends], bends)
    quotas = np.round(np.clip(t * weights, low, high), 7)
    counts = np.floor(quotas).astype(np.int64)
    counts[np.argsort(np.round(counts - quotas, 7), kind="stable")[: int(n) - counts.sum()]] += 1
    return counts


def never_zero(shares: NDArray[np.float64]) -> NDArray[np.float64]:
    """So that a stratum with no share still takes what the others have no room for."""
    return np.maximum(shares, 1e-12 * (shares.max() or 1))
