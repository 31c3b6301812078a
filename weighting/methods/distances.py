"""The forms that an adjustment factor can take, as a function of t = x'lambda."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import expit

from fieldops.errors import InvalidInput
from weighting.methods.terms import Floats

Method = Literal["gem", "linear"]


@dataclass(frozen=True)
class Distance:
    """Bounds and centre, each either one number or one for every unit."""

    lower: Floats
    centre: Floats
    upper: Floats

    def evaluate(self, t: Floats) -> tuple[Floats, Floats, Floats]:
        """The factor a(t), its derivative, and its integral."""
        raise NotImplementedError

    def factors(self, t: Floats) -> Floats:
        """a(t) alone."""
        raise NotImplementedError

    def inverse(self, factors: Floats) -> Floats:
        """The t that gives each of these factors, which lie between the bounds."""
        raise NotImplementedError

    def longest_step(self, change: Floats) -> float:
        """The share of a change in t that can be tried without running far into a flat tail."""
        return 1.0

    @property
    def per_unit(self) -> list[Floats]:
        return [values for values in (self.lower, self.centre, self.upper) if values.ndim]

    def take(self, rows: NDArray[np.intp] | slice) -> Self:
        return type(self)(*(v[rows] if v.ndim else v for v in (self.lower, self.centre, self.upper)))

    def for_columns(self) -> Self:
        """The same, for a t that has a column for each replicate."""
        return type(self)(*(v[:, None] if v.ndim else v for v in (self.lower, self.centre, self.upper)))


class Gem(Distance):
    """The generalized exponential model of Folsom and Singh. With A = (u - l) / ((u - c)(c - l)),

        a = [l (u - c) + u (c - l) exp(A t)] / [(u - c) + (c - l) exp(A t)]

    (l, c, u) = (0, 1, inf) is raking, (1, 2, inf) is inverse logistic, and c = 1 is the logit distance.
    """

    @cached_property
    def _steepness(self) -> Floats:
        return 1 / (self.centre - self.lower) + 1 / (self.upper - self.centre)

    @cached_property
    def _is_raking(self) -> bool:
        return not self.per_unit and (self.lower, self.centre, self.upper) == (0, 1, np.inf)

    def evaluate(self, t: Floats) -> tuple[Floats, Floats, Floats]:
        bounded = np.isfinite(self.upper)
        if bounded.all():
            return self._bounded(t, self.upper)
        rise = self._unbounded_rise(t)
        unbounded = self.lower + rise, self._steepness * rise, self.lower * t + rise / self._steepness
        if not bounded.any():
            return unbounded
        pairs = zip(self._bounded(t, np.where(bounded, self.upper, self.centre + 1)), unbounded, strict=True)
        factor, slope, integral = (np.where(bounded, *pair) for pair in pairs)
        return factor, slope, integral

    def factors(self, t: Floats) -> Floats:
        bounded = np.isfinite(self.upper)
        if bounded.all():
            # Replicates spend most of their time here, so one array is worked on in place.
            rise = t * -self._steepness
            rise += np.log((self.upper - self.centre) / (self.centre - self.lower))
            with np.errstate(over="ignore"):
                np.exp(rise, out=rise)
            rise += 1
            np.divide(self.upper - self.lower, rise, out=rise)
        elif bounded.any():
            return self.evaluate(t)[0]
        else:
            rise = self._unbounded_rise(t)
        return np.add(rise, self.lower, out=rise) if self.lower.any() else rise

    def inverse(self, factors: Floats) -> Floats:
        headroom = 1 - (factors - self.centre) / (self.upper - self.centre)
        return np.log((factors - self.lower) / (self.centre - self.lower) / headroom) / self._steepness

    def _unbounded_rise(self, t: Floats) -> Floats:
        if self._is_raking:
            return np.exp(t if t.max(initial=0) <= 200 else np.minimum(t, 200))
        return (self.centre - self.lower) * np.exp(np.minimum(self._steepness * t, 200))

    def _logit(self, t: Floats, upper: Floats) -> Floats:
        return self._steepness * t + np.log((self.centre - self.lower) / (upper - self.centre))

    def _bounded(self, t: Floats, upper: Floats) -> tuple[Floats, Floats, Floats]:
        width, z = upper - self.lower, self._logit(t, upper)
        rise = width * expit(z)
        integral = self.lower * t + width / self._steepness * np.logaddexp(0, z)
        return self.lower + rise, self._steepness * rise * expit(-z), integral

    def longest_step(self, change: Floats) -> float:
        return 8 / max(float(np.abs(self._steepness * change).max()), 8)


class Linear(Distance):
    """a = c + t, cut off at the bounds: the regression estimator, truncated as Deville and Sarndal do."""

    def factors(self, t: Floats) -> Floats:
        return np.clip(self.centre + t, self.lower, self.upper)

    def evaluate(self, t: Floats) -> tuple[Floats, Floats, Floats]:
        free, factor = self.centre + t, self.factors(t)
        # A trace of slope beyond the bounds lets Newton's method bring a whole cell back inside them.
        return factor, np.where(factor == free, 1.0, 1e-8), factor * (free - factor / 2)

    def inverse(self, factors: Floats) -> Floats:
        return factors - self.centre


@dataclass(frozen=True)
class Capped(Distance):
    """Another distance's factor, cut off at a cap for each unit. It is made for one problem's own units."""

    uncapped: Distance
    corner: Floats  # the t at which a unit reaches its cap

    @classmethod
    def of(cls, distance: Distance, caps: Floats) -> "Capped":
        binding = caps < distance.upper
        corner = np.where(binding, distance.inverse(np.where(binding, caps, distance.centre)), np.inf)
        return cls(distance.lower, distance.centre, np.minimum(caps, distance.upper), distance, corner)

    def factors(self, t: Floats) -> Floats:
        return np.where(t < self.corner, self.uncapped.factors(t), self.upper)

    def evaluate(self, t: Floats) -> tuple[Floats, Floats, Floats]:
        held = np.minimum(t, self.corner)
        factor, slope, integral = self.uncapped.evaluate(held)
        # As in `Linear`, a trace of slope remains beyond the cap.
        return factor, np.where(t > held, 1e-8 * slope, slope), integral + factor * (t - held)

    def longest_step(self, change: Floats) -> float:
        return self.uncapped.longest_step(change)


def make_distance(
    method: Method,
    lower: ArrayLike | None,
    centre: ArrayLike | None,
    upper: ArrayLike | None,
    rows: int,
    usual_centre: float = 1.0,
) -> Distance:
    """Check the bounds. The default centre is `usual_centre`; gem moves it inside bounds that exclude it."""
    if method not in ("gem", "linear"):
        raise InvalidInput("invalid_method", f"The method is 'gem' or 'linear', not {method!r}.")
    low = _bound("lower", lower, 0.0 if method == "gem" else -np.inf, rows)
    high = _bound("upper", upper, np.inf, rows)
    if centre is not None:
        middle = _bound("centre", centre, 1.0, rows)
    elif method == "linear":
        middle = np.asarray(usual_centre)
    else:
        with np.errstate(invalid="ignore"):
            inside = np.where(np.isinf(high), low + 1, (low + high) / 2)
        margin = 1e-6 * usual_centre  # a centre at the very edge would make the curve a cliff
        middle = np.where(
            (low < usual_centre - margin) & (usual_centre + margin < high), usual_centre, inside
        )
    ordered = low < high if centre is None else (low < middle) & (middle < high)
    sound = ordered & ((low >= 0) | (method == "linear"))
    if not sound.all():
        at = int(np.argmin(sound)) if sound.ndim else 0
        got = [float(values[at] if values.ndim else values) for values in (low, middle, high)]
        need = f"{'0 <= ' if method == 'gem' else ''}lower < {'' if centre is None else 'centre < '}upper"
        found = f"lower {got[0]:g}, {'' if centre is None else f'centre {got[1]:g}, '}upper {got[2]:g}"
        raise InvalidInput(
            "invalid_bounds",
            f"Bounds need {need}, but {'one unit has' if sound.ndim else 'they are'} {found}.",
        )
    return (Gem if method == "gem" else Linear)(low, middle, high)


def _bound(name: str, given: ArrayLike | None, default: float, rows: int) -> Floats:
    values = np.asarray(default if given is None else given, dtype=float)
    if values.shape not in ((), (rows,)):
        raise InvalidInput(
            "invalid_bounds", f"`{name}` is one number or {rows:,} of them, not shape {values.shape}."
        )
    return values
