"""Scales for the small charts that stand in tables. Positions are percentages, so a chart fits any width."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, pairwise

from weighting.methods.summary import are_alike, suits_logarithms

TICK_GAP = 0.24  # of the axis, which in a table leaves room for a label


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    log: bool = False

    @classmethod
    def over(cls, values: Iterable[float | None], *, log: bool | None = None) -> "Axis":
        """It just holds the values. Unless `log` says, it is logarithmic if they are far apart."""
        known = [value for value in values if value is not None] or [0.0]
        low, high = min(known), max(known)
        if are_alike(low, high):
            return cls(low - (abs(low) or 1), high + (abs(high) or 1))
        return cls(low, high, suits_logarithms(low, high) if log is None else log)

    def share(self, value: float) -> float:
        low, high, value = map(math.log if self.log else float, (self.low, self.high, value))
        return (value - low) / (high - low)

    def at(self, value: float) -> str:
        return f"{100 * self.share(value):.2f}%"

    def between(self, low: float, high: float) -> str:
        return f"{100 * (self.share(high) - self.share(low)):.2f}%"

    def ticks(self, gap: float = TICK_GAP) -> list[tuple[str, str]]:
        """The position and the label of round values that lie at least `gap` apart."""
        return _ticks(self, gap)


@lru_cache  # every row of a table asks
def _ticks(axis: Axis, gap: float) -> list[tuple[str, str]]:
    values = next(
        values
        for values in (_round_logarithms if axis.log else _round_steps)(axis.low, axis.high)
        if all(right - left >= gap for left, right in pairwise(map(axis.share, values)))
    )
    return [(axis.at(value), short(value)) for value in values]


def _round_steps(low: float, high: float) -> Iterator[list[float]]:
    """Ever fewer values between the two."""
    for power in count(math.floor(math.log10(high - low)) - 1):
        for step in (digit * 10.0**power for digit in (1, 2, 2.5, 5)):
            first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
            yield [number * step for number in range(first, last + 1)]


def _round_logarithms(low: float, high: float) -> Iterator[list[float]]:
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    for digits in [(1, 2, 5), (1, 3), (1,)]:
        values = [
            value for power in powers for digit in digits if low <= (value := digit * 10.0**power) <= high
        ]
        yield values
    yield from (values[::every] for every in count(2))


def short(value: float) -> str:
    """Such as 0.05, 250, 20k and 1.5M."""
    for size, mark in [(1e6, "M"), (1e3, "k")]:
        if size <= abs(value) < 1000 * size:
            return f"{value / size:.10g}{mark}"
    return f"{value:.10g}"
