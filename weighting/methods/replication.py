"""The factors by which replicates multiply base weights. Variance is sum c_r (estimate_r - estimate)^2."""

from dataclasses import dataclass, field

import numpy as np

from fieldops.errors import FieldopsError
from fieldops.variance.units import Codes, Units
from sampling.methods.randomness import uniforms
from weighting.methods.terms import Floats


@dataclass(frozen=True)
class Plan:
    """Replicates are numbered from 1."""

    units: Units
    coefficients: Floats
    degrees_of_freedom: int
    description: str
    pool_strata: Codes | None = field(default=None, kw_only=True)  # of each case, as `pool_strata` gives them

    def __len__(self) -> int:
        return len(self.coefficients)

    def unit_factors(self, number: int) -> Floats:
        raise NotImplementedError

    def name(self, number: int) -> str:
        return f"Replicate {number}"

    def factors(self, numbers: range) -> Floats:
        """A column for each of these replicates, and a row for each case."""
        by_unit = np.ones((len(self.units) + 1, len(numbers)))  # the last row is for the cases of no unit
        for column, number in enumerate(numbers):
            by_unit[:-1, column] = self.unit_factors(number)
        return by_unit[self.units.of_row]

    def standard_errors(self, estimates: Floats) -> Floats:
        """From estimates whose last axis holds the full sample's, and then each replicate's."""
        return np.sqrt((estimates[..., 1:] - estimates[..., :1]) ** 2 @ self.coefficients)

    def blocks(self, size: int) -> list[range]:
        return [range(first, min(first + size, len(self) + 1)) for first in range(1, len(self) + 1, size)]

    def named(self, error: FieldopsError, numbers: range) -> FieldopsError:
        """An error from a block whose column 0 was the full sample, with the replicate's own number."""
        if not (column := error.details.get("replicate")):
            return error
        return error.in_replicate(numbers[column - 1]).at(self.name(numbers[column - 1]))


@dataclass(frozen=True)
class Jackknife(Plan):
    """Replicate r leaves out the n_hr units of group r, and multiplies the others by n_h / (n_h - n_hr)."""

    groups: Codes  # of each unit

    def unit_factors(self, number: int) -> Floats:
        stratum, sizes = self.units.stratum, self.units.sizes
        dropped = self.groups == number - 1
        kept = sizes - np.bincount(stratum[dropped], minlength=len(sizes))
        return np.where(dropped, 0, (sizes / kept)[stratum])

    def name(self, number: int) -> str:
        first, *others = np.flatnonzero(self.groups == number - 1).tolist()
        label, stratum = self.units.labels[first], self.units.stratum_names[self.units.stratum[first]]
        dropped = f"PSU {label!r}" if label and not others else "a group"
        return f"Replicate {number}, without {dropped} of {stratum}"


@dataclass(frozen=True)
class GroupsAcrossStrata(Jackknife):
    """Kott, The delete-a-group jackknife (2001), with his extension to strata of fewer units than groups.

    There a stratum's unit in group r gets 1 - (n_h - 1) Z and its others 1 + Z, where
    Z^2 = R / ((R - 1) n_h (n_h - 1)). Without that, the variance from small strata would be overstated.
    """

    def unit_factors(self, number: int) -> Floats:
        stratum, count = self.units.stratum, len(self)
        sizes, dropped = self.units.sizes[stratum], self.groups == number - 1
        z = np.sqrt(count / ((count - 1) * sizes * (sizes - 1)))
        extended = (sizes < count) & np.isin(stratum, stratum[dropped])
        return np.where(extended, 1 + z - dropped * sizes * z, super().unit_factors(number))

    def name(self, number: int) -> str:
        return f"Replicate {number}"


@dataclass(frozen=True)
class Bootstrap(Plan):
    """Rao and Wu (1988): n_h - 1 units of a stratum, drawn with replacement, each for n_h / (n_h - 1)."""

    seed: int

    def unit_factors(self, number: int) -> Floats:
        sizes = self.units.sizes
        stratum = np.repeat(np.arange(len(sizes)), sizes - 1)
        offsets = (uniforms(len(stratum), self.seed, "bootstrap", number) * sizes[stratum]).astype(np.intp)
        drawn = np.bincount((np.cumsum(sizes) - sizes)[stratum] + offsets, minlength=len(self.units))
        return drawn * (sizes / (sizes - 1))[self.units.stratum]


def bootstrap(units: Units, count: int, seed: int) -> Plan:
    freedom = min(count - 1, units.degrees_of_freedom)
    return Bootstrap(units, np.full(count, 1 / count), freedom, "Rao-Wu bootstrap", seed)


def groups_across_strata(units: Units, count: int, seed: int) -> Plan:
    """The units are dealt to the groups stratum by stratum, in random order."""
    count = min(count, len(units))
    groups = _places(units, seed) % count
    freedom = min(count - 1, units.degrees_of_freedom)
    description = "delete-a-group jackknife with groups across strata"
    return GroupsAcrossStrata(units, np.full(count, (count - 1) / count), freedom, description, groups)


def groups_within_strata(units: Units, counts: Codes, seed: int, classes: Codes | None = None) -> Plan:
    """The stratified jackknife on each stratum's `counts` groups, over which any `classes` spread evenly.

    The coefficient is (n_h - n_hr) / n_h. The usual (G - 1) / G is biased where the G groups differ in size.
    """
    sizes, stratum = units.sizes, units.stratum
    starts = (np.cumsum(sizes) - sizes)[stratum]
    places = np.where((counts == sizes)[stratum], np.arange(len(units)), _places(units, seed, classes))
    groups = (np.cumsum(counts) - counts)[stratum] + (places - starts) % counts[stratum]
    description = "delete-one-PSU jackknife"
    if (counts < sizes).any():
        grouping = "random" if classes is None else "balanced"
        description = f"delete-a-group jackknife with {grouping} groups within strata"
    coefficients = (np.repeat(sizes, counts) - np.bincount(groups)) / np.repeat(sizes, counts)
    return Jackknife(units, coefficients, int((counts - 1).sum()), description, groups)


def _places(units: Units, seed: int, classes: Codes | None = None) -> Codes:
    """Each unit's place in a list by stratum, then by class, then at random."""
    keys = [uniforms(len(units), seed, "groups"), *([] if classes is None else [classes]), units.stratum]
    return np.argsort(np.lexsort(keys))
