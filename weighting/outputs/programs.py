"""Lines that set up replicate weights in R, Stata and SAS.

Columns are taken by position, since each program has its own idea of a valid name. No text of a user's
appears but the names of the set and the files, which hold only letters, digits, `_`, `-` and `.`.
"""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

EXTENSIONS = {"r": "R", "stata": "do", "sas": "sas"}


@dataclass(frozen=True)
class WeightFiles:
    """Both files start with `case_id`. If they are one, the replicates follow the weight."""

    weights: str
    weight_column: int  # counted from 1
    replicates: str


def program_lines(set_name: str, replicates: Mapping[str, Any], files: WeightFiles) -> dict[str, str]:
    """`replicates` is that part of a run's record."""
    environment = Environment(
        loader=PackageLoader("weighting.outputs"),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    given = replicates["coefficients"]
    values = {
        **replicates,
        "set": set_name,
        "files": files,
        "one_file": files.weights == files.replicates,
        "coefficients": textwrap.wrap(" ".join(map(repr, given)), 90, break_on_hyphens=False),
        "common": given[0] if len(set(given)) == 1 else None,
    }
    return {
        name: environment.get_template(f"replicates.{extension}").render(values)
        for name, extension in EXTENSIONS.items()
    }
