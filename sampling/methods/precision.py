"""How many cases a wanted precision takes, and the precision that a number of them gives."""

import math
from statistics import NormalDist
from typing import NamedTuple, Self

from pydantic import Field, model_validator

from fieldops.specs import Spec

MOST_PEOPLE = 10**12


class SampleSize(NamedTuple):
    respondents: int
    selected: int


class _Estimate(Spec):
    """What is assumed of a proportion or a mean, and of the design that will estimate it."""

    proportion: float = Field(default=0.5, gt=0, lt=1, description="The proportion expected.")
    sd: float | None = Field(default=None, gt=0, le=1e12, description="For a mean: its standard deviation.")
    confidence: float = Field(default=0.95, ge=0.5, le=0.999999)
    design_effect: float = Field(default=1, ge=0.001, le=1000)
    population: int | None = Field(
        default=None, ge=1, le=MOST_PEOPLE, description="For the finite correction."
    )

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if self.sd and "proportion" in self.model_fields_set:
            raise ValueError("Give `proportion` or `sd`, not both.")
        return self

    @property
    def _z_times_spread(self) -> float:
        spread = self.sd or math.sqrt(self.proportion * (1 - self.proportion))
        return NormalDist().inv_cdf((1 + self.confidence) / 2) * spread


class Precision(_Estimate):
    """A `margin` on a proportion or on a mean, or else a number of `respondents`."""

    margin: float | None = Field(default=None, ge=1e-6, le=1e12, description="Half the interval's width.")
    respondents: int | None = Field(default=None, ge=1, le=MOST_PEOPLE)
    response_rate: float = Field(default=1, ge=0.0001, le=1)

    @model_validator(mode="after")
    def _has_one_aim(self) -> Self:
        of_margin = {"margin", *_Estimate.model_fields}
        given = {name for name in self.model_fields_set if getattr(self, name) is not None}
        if bool(given & of_margin) == (self.respondents is not None) or not (self.margin or self.respondents):
            raise ValueError("Give `margin` with what it rests on, or else `respondents`.")
        if self.margin and self.margin >= 0.5 and not self.sd:
            raise ValueError("The margin of a proportion is a fraction: 0.03 for 3 points.")
        if self.size().respondents > MOST_PEOPLE:
            raise ValueError(f"That `margin` needs more than {MOST_PEOPLE:,} respondents. Give a wider one.")
        return self

    def size(self) -> SampleSize:
        """n0 = deff (z S / margin)^2 and n = n0 / (1 + n0 / N), with S^2 = p (1 - p) for a proportion."""
        respondents = self.respondents or 0
        if self.margin:
            unlimited = self.design_effect * (self._z_times_spread / self.margin) ** 2
            respondents = max(round_up(unlimited / (1 + unlimited / (self.population or math.inf))), 1)
        return SampleSize(respondents, round_up(respondents / self.response_rate))


class PlannedEstimate(_Estimate):
    respondents: int = Field(ge=1, le=MOST_PEOPLE, description="In the whole sample, or in the domain.")

    @model_validator(mode="after")
    def _fits_the_population(self) -> Self:
        if self.population and self.respondents > self.population:
            raise ValueError("There are more `respondents` than the `population` holds.")
        return self

    def margin(self) -> float:
        """z S sqrt(deff (1 / n - 1 / N)), the inverse of `Precision.size`."""
        per_respondent = 1 / self.respondents - 1 / (self.population or math.inf)
        return self._z_times_spread * math.sqrt(self.design_effect * per_respondent)


def sample_size(**target: float) -> SampleSize:
    """The respondents needed and the cases to select. The arguments are the fields of `Precision`."""
    return Precision.parse(target, "target").size()


def round_up(value: float) -> int:
    """In binary, 21 / 0.7 is just over 30."""
    return math.ceil(round(value, 9))
