"""What to estimate, and the measures that this makes of some cases."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field, field_validator, model_validator

from fieldops.errors import InvalidInput, counted
from fieldops.tables.filters import Filter, as_numbers, filter_variables, matches, refuse_absent_value
from fieldops.tables.levels import Levels, code_answers, cross_levels
from fieldops.variance.design import Design, Mask, Warn
from fieldops.variance.intervals import Confidence
from fieldops.variance.units import Codes
from weighting.estimates.quantities import level_code, split_quantity
from weighting.methods.estimation import Measure
from weighting.recipes.model import term_variables
from weighting.recipes.outcomes import MOST_LEVELS

LARGEST_VALUE = 1e50  # a weight times a value is squared, and summed

Column = Callable[[str], pd.Series]
Names = Annotated[
    list[str],
    BeforeValidator(lambda given: [given] if isinstance(given, str) else given),
    Field(max_length=500),
]


@dataclass(frozen=True)
class Question:
    statistic: str
    variable: str
    level: str | None
    is_share: bool
    measure: Measure


class Questions(Design):
    """In place of a number, `smoker=yes` is 1 for the cases with that answer and 0 for those with another."""

    mean: Names = []
    total: Names = []
    proportion: Names = Field(default=[], description="A variable gives the share of each of its levels.")
    ratio: list[tuple[str, str]] = Field(
        default=[], max_length=500, description="Numerators and denominators."
    )
    by: str | None = Field(
        default=None, description="A variable or a crossing, whose levels are the domains."
    )
    where: Filter | None = Field(default=None, description="A subpopulation. The whole design is kept.")
    compare: Literal["domains", "sets"] | None = Field(
        default=None, description="Adds each pair's difference."
    )
    reference: str | None = Field(default=None, description="Compare the others with this one alone.")
    variance: Literal["replicates", "taylor"] | None = Field(
        default=None, description="By default replicates, where there are any."
    )
    confidence: Confidence = 0.95
    df: int | None = Field(
        default=None, ge=1, le=10**9, description="In place of the design's degrees of freedom."
    )

    @field_validator("ratio", mode="before")
    @classmethod
    def _one_pair_needs_no_list(cls, given: Any) -> Any:
        is_pair = isinstance(given, list) and len(given) == 2 and all(isinstance(name, str) for name in given)
        return [given] if is_pair else given

    @model_validator(mode="after")
    def _asks_for_something(self) -> Self:
        if not (self.mean or self.total or self.proportion or self.ratio):
            raise ValueError("Ask for a `mean`, a `total`, a `proportion` or a `ratio`.")
        if self.compare == "domains" and not self.by:
            raise ValueError("To compare domains, name them with `by`.")
        if self.reference is not None and not self.compare:
            raise ValueError("`reference` goes with `compare`.")
        return self

    def numeric_variables(self) -> list[str]:
        quantities = [*self.mean, *self.total, *(name for pair in self.ratio for name in pair)]
        return [name for name, level in map(split_quantity, quantities) if level is None]

    def variables(self) -> list[str]:
        """But for the design's."""
        quantities = [
            *self.mean,
            *self.total,
            *self.proportion,
            *(name for pair in self.ratio for name in pair),
        ]
        return [
            *(split_quantity(each)[0] for each in quantities),
            *term_variables(self.by or ""),
            *filter_variables(self.where),
        ]

    def domains(
        self, column: Column, decimal: str | None, weighted: Mask, warn: Warn
    ) -> tuple[Codes, list[str | None]]:
        """Each case's domain, or -1, and the domains' names."""
        inside = weighted & (
            matches(self.where, column, refuse_absent_value, decimal) if self.where else True
        )
        names = term_variables(self.by or "")
        columns = [code_answers(column(name), name, warn) for name in names]
        for name, levels in zip(names, columns, strict=True):
            if (missing := inside & levels.missing).any():
                if (missing == inside).all():
                    raise _no_answers(name)
                warn(f"{name} is missing for {counted(int(missing.sum()), 'case')}, which no domain holds.")
                inside = inside & ~missing
        if not inside.any():
            raise InvalidInput(
                "no_cases", "No case with a weight is left to estimate from.", "Check `where` and `by`."
            )
        codes = np.full(len(inside), -1)
        codes[inside], cells = cross_levels(
            [Levels(each.codes[inside], each.labels, []) for each in columns], int(inside.sum())
        )
        return codes, ["*".join(cell) or None for cell in cells]

    def asked(
        self, column: Column, decimal: str | None, domain: Codes, domains: int, warn: Warn
    ) -> list[Question]:
        reader = _Reader(column, decimal, domain, warn)
        questions = []
        for statistic, written in [
            ("mean", self.mean),
            ("total", self.total),
            ("proportion", self.proportion),
        ]:
            for name, level, y, answered in (
                found
                for each in written
                for found in reader.values(each, each_level=statistic == "proportion")
            ):
                x = None if statistic == "total" else np.broadcast_to(True, y.shape)
                is_share = x is not None and bool(np.isin(y[answered >= 0], (0, 1)).all())
                questions.append(Question(statistic, name, level, is_share, Measure(y, x, answered, domains)))
        for pair in self.ratio:
            (*_, y, first), (*_, x, second) = (next(reader.values(each)) for each in pair)
            questions.append(
                Question(
                    "ratio", " / ".join(pair), None, False, Measure(y, x, np.minimum(first, second), domains)
                )
            )
        return questions


@dataclass(frozen=True)
class _Reader:
    column: Column
    decimal: str | None
    domain: Codes
    warn: Warn

    def values(
        self, written: str, *, each_level: bool = False
    ) -> Iterator[tuple[str, str | None, NDArray[Any], Codes]]:
        """The variable, the level, each case's value, and its domain if it has an answer."""
        name, level = split_quantity(written)
        inside = self.domain >= 0
        if level is None and not each_level:
            numbers = np.full(len(inside), np.nan)
            numbers[inside] = as_numbers(self.column(name)[inside], name, self.decimal)
            if np.abs(np.nan_to_num(numbers)).max() > LARGEST_VALUE:
                raise InvalidInput("not_a_number", f"{name!r} has a value too large to square.")
            yield name, None, np.nan_to_num(numbers), self._answered(name, np.isnan(numbers))
            return
        levels = code_answers(self.column(name), name, self.warn)
        answered = self._answered(name, levels.missing)
        codes = np.unique(levels.codes[answered >= 0]).tolist()
        if level is not None:
            codes = [level_code(levels, name, level)]
        if len(codes) > MOST_LEVELS:
            message = f"{name!r} has {len(codes):,} levels, and the limit is {MOST_LEVELS}."
            raise InvalidInput("too_many_levels", message, "Ask for its mean, or for one level.")
        for code in codes:
            yield name, levels.labels[code], levels.codes == code, answered

    def _answered(self, name: str, missing: Mask) -> Codes:
        answered = np.where(missing, -1, self.domain)
        if (answered < 0).all():
            raise _no_answers(name)
        return answered


def _no_answers(name: str) -> InvalidInput:
    return InvalidInput("missing_values", f"{name!r} is missing for every case that has a weight.")
