"""How the weights of the same cases differ between two runs."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa

from weighting.methods.summary import ROUNDING, are_alike, histogram, quantiles
from weighting.methods.terms import Floats
from weighting.recipes.sample import Mask

MOST_LISTED = 20


class Part:
    """Some cases, with their weights in both runs."""

    def __init__(self, case_ids: pa.Array | pa.ChunkedArray, before: Floats, after: Floats) -> None:
        self.case_ids, self.given = case_ids, np.stack([before, after])
        self.weights = np.nan_to_num(self.given)
        self.kept = (self.weights != 0).all(axis=0)
        self.change = np.abs(self.weights[1] - self.weights[0])

    def described(self, row: int) -> dict[str, Any]:
        before, after = (None if np.isnan(weight) else weight for weight in self.given[:, row].tolist())
        return {"case_id": self.case_ids[row].as_py(), "before": before, "after": after}


@dataclass
class _Tally:
    """Cases of one sort, and those of them that changed most. Of equals, the earlier come first."""

    count: int = 0
    weight: float = 0.0  # in both runs together, of which a case that was gained or lost has one
    _largest: list[tuple[float, dict[str, Any]]] = field(default_factory=list)

    def add(self, part: Part, rows: Mask) -> None:
        self.count += int(rows.sum())
        self.weight += float(part.weights[:, rows].sum())
        least = self._largest[-1][0] if len(self._largest) == MOST_LISTED else 0
        found = np.flatnonzero(rows & (part.change > least))
        found = found[np.argsort(-part.change[found], kind="stable")[:MOST_LISTED]]
        new = [(part.change[row], part.described(row)) for row in found.tolist()]
        self._largest = sorted([*self._largest, *new], key=lambda each: -each[0])[:MOST_LISTED]

    def as_dict(self) -> dict[str, Any]:
        return {"count": self.count, "weight": self.weight, "largest": [case for _, case in self._largest]}


def movement(parts: Callable[[], Iterable[Part]]) -> dict[str, Any]:
    """A case has a weight if that is neither 0 nor missing. Correlation and ratios are of those with both.

    `share_moved` is half of sum |after / sum(after) - before / sum(before)| over all cases, the total
    variation distance. Between positive weights, no estimate of a share can differ by more.

    The parts are gone through twice. Only the ratios are held whole, for their quantiles.
    """
    count, totals, kept_totals = 0, np.zeros(2), np.zeros(2)
    lows, highs = np.full(2, np.inf), np.full(2, -np.inf)
    for part in parts():
        kept = part.weights[:, part.kept]
        count += kept.shape[1]
        totals += part.weights.sum(axis=1)
        kept_totals += kept.sum(axis=1)
        lows = np.minimum(lows, kept.min(axis=1, initial=np.inf))
        highs = np.maximum(highs, kept.max(axis=1, initial=-np.inf))

    ratios, filled, products, moved = np.empty(count), 0, np.zeros((2, 2)), 0.0
    changed, gained, lost = _Tally(), _Tally(), _Tally()
    for part in parts():
        (old, new), kept = part.weights, part.weights[:, part.kept]
        ratios[filled : filled + kept.shape[1]] = kept[1] / kept[0]
        filled += kept.shape[1]
        centred = kept - kept_totals[:, None] / max(count, 1)
        products += centred @ centred.T
        moved += float(np.abs(new / totals[1] - old / totals[0]).sum()) if totals.all() else 0
        changed.add(part, part.kept & (part.change > ROUNDING * np.abs(old)))
        gained.add(part, (old == 0) & (new != 0))
        lost.add(part, (old != 0) & (new == 0))

    spread = quantiles(ratios)
    both_vary = count and not any(map(are_alike, lows, highs))
    return {
        "in_both": count,
        "changed": changed.count,
        "correlation": _correlation(products) if both_vary else None,
        "ratios": spread and {"min": float(ratios.min()), **spread, "max": float(ratios.max())},
        "ratio_histogram": histogram(ratios),
        "share_moved": moved / 2 if totals.all() else None,
        "gained": gained.as_dict(),
        "lost": lost.as_dict(),
        "largest_changes": changed.as_dict()["largest"],
    }


def _correlation(products: Floats) -> float:
    """Pearson's, from the sums of the centred weights' products."""
    return float(np.clip(products[0, 1] / np.sqrt(products.diagonal()).prod(), -1, 1))
