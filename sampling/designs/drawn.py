"""What running a design gives."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

# The short ones, with their titles.
SUMMARY_TABLES = {
    "coverage": "Coverage",
    "lists": "The frame as each list is added",
    "thresholds": "Lost under each size threshold",
    "strata": "Strata",
    "bounds": "Bounds by the cumulative square root of f",
    "stages": "Stages",
    "yields": "Projected responding students",
}


@dataclass(frozen=True)
class Drawn:
    counts: dict[str, int]
    tables: dict[str, pd.DataFrame]  # those that need no random number, and `sample` if one was drawn
    warnings: list[str]
    facts: list[str] = field(default_factory=list)  # the sample's columns that the draw itself settled
    blank_variables: list[str] = field(default_factory=list)  # those that later stages will fill


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows as JSON values."""
    return table.astype(object).where(table.notna(), None).to_dict("records")
