"""A stage's allocation and its stratum bounds, worked out from figures where there is no frame yet."""

from collections import Counter
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from fieldops.errors import listing
from fieldops.specs import Spec
from fieldops.values import Title
from sampling.designs.listing import LARGEST
from sampling.designs.stages.spec import Count
from sampling.methods.allocation import allocate, never_zero
from sampling.methods.boundaries import cumulative_root_f

Measure = Annotated[float, Field(ge=0, le=LARGEST)]


class StratumFigures(Spec):
    stratum: Title
    units: Count = Field(description="Those on the frame, which is the most that it can be given.")
    size: Measure | None = Field(default=None, description="For `proportional`, in place of `units`.")
    sd: Measure | None = Field(default=None, description="For `neyman`: the standard deviation among units.")


class AllocationRequest(Spec):
    total: Count = Field(description="The units to select from all the strata.")
    strata: list[StratumFigures] = Field(min_length=1, max_length=2000)
    allocation: Literal["proportional", "neyman", "equal"] = "proportional"
    minimum: Count = Field(default=1, description="The fewest units that a stratum is given.")

    @model_validator(mode="after")
    def _figures_fit(self) -> Self:
        if twice := [name for name, n in Counter(each.stratum for each in self.strata).items() if n > 1]:
            raise ValueError(f"Stratum {listing(twice)} is given twice.")
        for key, allocation in {"size": "proportional", "sd": "neyman"}.items():
            lacking = [each.stratum for each in self.strata if getattr(each, key) is None]
            is_given = len(lacking) < len(self.strata)
            if is_given and self.allocation != allocation:
                raise ValueError(f"`{key}` counts only under `allocation: {allocation}`.")
            if lacking and (is_given or self.allocation == allocation == "neyman"):
                raise ValueError(f"Stratum {listing(lacking)} has no `{key}`.")
        return self

    def table(self) -> list[dict[str, Any]]:
        units = np.array([each.units for each in self.strata])
        shares = np.array([self._share(each) for each in self.strata], dtype=float)
        shares = never_zero(shares / (shares.max() or 1))
        counts = allocate(self.total, shares, np.minimum(self.minimum, units), units)
        return [
            {"stratum": each.stratum, "units": each.units, "n": n}
            for each, n in zip(self.strata, counts.tolist(), strict=True)
        ]

    def _share(self, stratum: StratumFigures) -> float:
        if stratum.sd is not None:
            return stratum.units * stratum.sd
        if stratum.size is not None:
            return stratum.size
        return 1 if self.allocation == "equal" else stratum.units


class BoundsRequest(Spec):
    values: list[Annotated[float, Field(strict=True, ge=-LARGEST, le=LARGEST)]] = Field(
        min_length=1, max_length=200_000, description="One for each unit."
    )
    count: int = Field(ge=2, le=100, description="Of strata. There are fewer if fewer classes hold a value.")
    classes: int = Field(default=100, ge=2, le=100_000, description="Of equal width, in which f is counted.")

    @model_validator(mode="after")
    def _has_enough_classes(self) -> Self:
        if self.count > self.classes:
            raise ValueError("`count` cannot exceed `classes`.")
        return self

    def table(self) -> list[dict[str, Any]]:
        limits = cumulative_root_f(self.values, self.count, self.classes)
        units = np.bincount(np.searchsorted(limits, self.values)).tolist()
        return [
            {"stratum": number, "up_to": limit, "units": units[number - 1]}
            for number, limit in enumerate([*limits.tolist(), max(self.values)], start=1)
        ]
