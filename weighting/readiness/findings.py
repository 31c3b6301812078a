"""What a trial run finds, and the limits that decide what is worth finding."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from pydantic import Field

from fieldops.errors import FieldopsError
from fieldops.specs import Spec
from fieldops.variance.units import Codes

Kind = Literal[
    "error",
    "lone_psu",
    "empty",
    "beyond_bound",
    "replicate",
    "merged",
    "near_bound",
    "large_factor",
    "thin",
    "silent_school",
    "unadjusted",
]
FAILING: tuple[Kind, ...] = ("error", "lone_psu", "empty", "beyond_bound", "replicate")


class Limits(Spec):
    thin_below: int = Field(default=20, ge=1, le=10**6, description="A cell with fewer respondents is thin.")
    large_factor: float = Field(default=5, gt=1, description="An adjustment factor above this is large.")
    replicates: bool = Field(default=True, description="False saves time: it checks only their design.")


@dataclass(frozen=True)
class Place:
    set: str | None = None
    number: int | None = None  # from 1, among the set's steps
    step: str | None = None


def _no_rows() -> Codes:
    return np.empty(0, dtype=np.intp)


@dataclass(frozen=True)
class Openings:
    """The rows of the open cases that could fill a cell."""

    certain: Codes = field(default_factory=_no_rows)
    possible: Codes = field(default_factory=_no_rows)  # they fit it in all that is yet known of them
    unplaced: int = 0  # how many more have no value yet of any of its variables

    def __or__(self, other: "Openings") -> "Openings":
        certain = np.union1d(self.certain, other.certain)
        possible = np.setdiff1d(np.union1d(self.possible, other.possible), certain)
        return Openings(certain, possible, max(self.unplaced, other.unplaced))


@dataclass(frozen=True)
class Finding:
    kind: Kind
    message: str
    hint: str = ""
    term: str | None = None
    level: str | None = None
    unit: str = "respondent"  # what the next two count
    respondents: int | None = None
    needed: int | None = None  # None where more would not help, or no one can say how many
    factor: float | None = None
    code: str | None = None  # of the error behind it
    openings: Openings = field(default_factory=Openings)
    place: Place = Place()
    provisional: bool = False  # whether it rests on weights that stand in for those of a step that failed

    @classmethod
    def of_error(cls, error: FieldopsError) -> "Finding":
        return cls("error", error.message, error.hint, code=error.code)

    @property
    def fails(self) -> bool:
        return self.kind in FAILING
