"""A comparison of attrition models, as it is written."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fieldops.layouts.controls import FRAME, ControlTable
from fieldops.rules.dispositions import StudyRules
from fieldops.specs import Spec
from fieldops.tables.derived import Derived
from fieldops.tables.filters import Filter, filter_variables
from fieldops.tables.levels import level_key
from fieldops.tables.table import FileOptions
from fieldops.values import Title, Whole
from weighting.estimates.quantities import split_quantity
from weighting.methods.attrition import PUBLISHED_CONSTANT
from weighting.recipes.checking import check_names, check_recipe
from weighting.recipes.model import term_variables
from weighting.recipes.recipe import Recipe
from weighting.recipes.steps.calibrate import Calibrate
from weighting.recipes.steps.nonresponse import Nonresponse

POPULATION = "(population)"
ADJUSTED, RAKED = "adjusted", "raked"


def _with_default(**defaults: str) -> BeforeValidator:
    """Written in, so that the step means the same once it is in a recipe."""
    return BeforeValidator(lambda given: defaults | given if isinstance(given, dict) else given)


class Wave(Spec):
    """With neither key, the cases' own dispositions say who responded and who is eligible."""

    responded: Filter | None = None
    ineligible: Filter | None = Field(default=None, description="Such as the dead. They leave both totals.")

    @model_validator(mode="after")
    def _has_a_response(self) -> Self:
        if self.ineligible and not self.responded:
            raise ValueError("`ineligible` goes with `responded`.")
        return self


class Comparison(Spec):
    """The cases' base weights are the first wave's weights."""

    version: int = Field(default=1, ge=1, le=1, description="The version of this format.")
    items: list[Title] = Field(
        min_length=1, max_length=200, description="First-wave numbers, or VARIABLE=LEVEL."
    )
    population: bool = Field(default=True, description="Whether the count of cases is one more item.")
    missing_items: Literal["refuse", "zero"] = "refuse"
    models: dict[Title, Annotated[Nonresponse, _with_default(method="logistic")]] = Field(
        min_length=1, max_length=50, description="Each as the step `nonresponse`, but by default logistic."
    )
    waves: dict[Title, Wave] = Field(default={"this wave": Wave()}, min_length=1, max_length=20)
    rake: Annotated[Calibrate, _with_default(controls=FRAME)] | None = Field(
        default=None, description="As the step `calibrate`, by default to the first wave's totals."
    )
    cells: str | None = Field(
        default=None, description="A crossing for m*; by default that of `rake`'s terms."
    )
    shuffle_cells: bool = Field(default=False, description="Whether m* also permutes the order of the cells.")
    permutations: int = Field(default=100, ge=2, le=10_000)
    seed: Whole = 1
    bound_constant: float = Field(default=PUBLISHED_CONSTANT, gt=0, le=100)
    rank_by: Literal["M", "M_star", "M_cum"] = "M"
    where: Filter | None = Field(default=None, description="The cases of the panel.")
    variables: dict[Title, Derived] = Field(default={}, max_length=500)
    columns: dict[str, str] = Field(default={}, description="For a file, as in a recipe.")
    codes: dict[str, str] = Field(default={}, description="Likewise.")
    file: FileOptions = Field(default=FileOptions(), description="Likewise.")
    study: StudyRules = Field(default=StudyRules(), description="Likewise.")

    @model_validator(mode="after")
    def _parts_fit_together(self) -> Self:
        if len({level_key(item).replace(" ", "") for item in (*self.items, POPULATION)}) <= len(self.items):
            raise ValueError("An item is given twice.")
        if not self.cell_variables and (self.shuffle_cells or self.rank_by != "M"):
            raise ValueError("m* and the cumulative m need `cells`.")
        if self.rake and not (self.rake.control_tables() or (self.rake.terms and not self.rake.other_sets())):
            raise ValueError("`rake` needs `terms` whose totals the frame gives, or a control table.")
        return self

    @property
    def uses_dispositions(self) -> bool:
        return not all(wave.responded for wave in self.waves.values())

    @property
    def cell_variables(self) -> list[str]:
        if self.cells is not None or not self.rake:
            return term_variables(self.cells or "")
        return list(
            dict.fromkeys(
                name for term in self.rake.terms if isinstance(term, str) for name in term_variables(term)
            )
        )

    def recipe(self, model: str | None = None) -> Recipe:
        """What gives a model's weights before and after raking. With no model, only the raking."""
        written = self.as_written()
        sets: dict[str, Any] = {
            ADJUSTED: {"steps": [{"nonresponse": written["models"][model]}] if model else []}
        }
        if self.rake:
            sets[RAKED] = {"from": ADJUSTED, "steps": [{"calibrate": written["rake"]}]}
        shared = {
            key: written[key] for key in ("variables", "columns", "codes", "file", "study") if key in written
        }
        return Recipe.parse({"weights": sets, **shared}, "comparison")

    def check(self, columns: list[str], tables: Mapping[str, ControlTable]) -> list[str]:
        """The columns that it uses. Raises with every name in it that leads nowhere."""
        names = {
            "items": [split_quantity(item)[0] for item in self.items],
            **{f"models.{name}": model.variables() for name, model in self.models.items()},
            **{
                f"waves.{name}": filter_variables(wave.responded) + filter_variables(wave.ineligible)
                for name, wave in self.waves.items()
            },
            "rake": self.rake.variables() if self.rake else [],
            "cells": self.cell_variables,
            "where": filter_variables(self.where),
        }
        used = check_names("comparison", self.variables, names, columns, self.columns)
        return list(dict.fromkeys([*used, *check_recipe(self.recipe(), columns, tables)]))
