"""Describing a set of weights."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

PERCENTILES = (5, 25, 50, 75, 95)
MOST_BINS = 40
ROUNDING = 1e-9  # a relative difference below this is the arithmetic's, and not the data's


def unequal_weighting_effect(weights: ArrayLike) -> float:
    """Kish's 1 + cv^2 = n sum(w^2) / sum(w)^2, over the weights that are neither 0 nor missing."""
    carried = _carried(np.asarray(weights, dtype=float))
    return float(len(carried) * (carried**2).sum() / carried.sum() ** 2) if len(carried) else float("nan")


def describe(weights: NDArray[np.float64]) -> dict[str, Any]:
    carried = _carried(weights)
    if not len(carried):
        return {"n": 0, "sum": 0.0} | dict.fromkeys(["min", "median", "max", "uwe", "effective_sample_size"])
    uwe = unequal_weighting_effect(carried)
    return {
        "n": len(carried),
        "sum": float(carried.sum()),
        "min": float(carried.min()),
        "median": float(np.median(carried)),
        "max": float(carried.max()),
        "uwe": uwe,
        "effective_sample_size": len(carried) / uwe,
    }


def quantiles(values: NDArray[np.float64]) -> dict[str, float] | None:
    """`p5` to `p95` of the values that are neither 0 nor missing, interpolated as by R's type 7."""
    if not len(carried := _carried(values)):
        return None
    found = np.percentile(carried, PERCENTILES).tolist()
    return {f"p{percent}": value for percent, value in zip(PERCENTILES, found, strict=True)}


def histogram(values: NDArray[np.float64]) -> dict[str, Any] | None:
    """Counts of the same values between `edges`, which are evenly spaced in logarithms if `log` is set.

    None if they are all alike.
    """
    carried = _carried(values)
    if not len(carried) or are_alike(low := float(carried.min()), high := float(carried.max())):
        return None
    log = suits_logarithms(low, high)
    bins = int(np.clip(2 * np.sqrt(len(carried)), 8, MOST_BINS))
    edges = (np.geomspace if log else np.linspace)(low, high, bins + 1)
    return {"log": log, "edges": edges.tolist(), "counts": np.histogram(carried, edges)[0].tolist()}


def are_alike(low: float, high: float) -> bool:
    return high - low <= ROUNDING * max(abs(low), abs(high))


def suits_logarithms(low: float, high: float) -> bool:
    return 0 < 10 * low < high


def _carried(weights: NDArray[np.float64]) -> NDArray[np.float64]:
    return weights[np.isfinite(weights) & (weights != 0)]


def precision(
    weights: NDArray[np.float64], copies: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """n and Kish's unequal weighting effect, for each column of weights.

    A replicate's factor is in its weights, and in `copies`: a case with factor f counts as f cases of
    weight w / f. Otherwise the factor's own spread would be taken for unequal weighting.
    """
    carried = weights != 0
    n = np.einsum("ij,ij->j", copies, carried)
    squares = np.einsum("ij,ij->j", weights, weights / np.where(carried, copies, 1))
    return n, n * squares / weights.sum(axis=0) ** 2
