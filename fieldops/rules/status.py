"""The final status table."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fieldops.rules.dispositions import DECEASED, StudyRules

STATUS_COLUMNS = ("eligibility", "status", "count", "percent", "weighted_count", "weighted_percent")


def status_rows(tallies: pd.DataFrame, rules: StudyRules) -> list[dict[str, Any]]:
    """Tables 1a to 1e of Biemer and Liao, Add Health Wave V weighting specifications, from weighed tallies.

    Completed cases count as in the weighted response rate, and nonresponse is the rest of the eligible
    weight. Every other row sums base weights. The last row is the response rate, and has only percentages.
    """
    eligibility, cases = tallies["eligibility"].to_numpy(), tallies["cases"].to_numpy()
    eligible, ineligible, unknown = (eligibility == name for name in ("eligible", "ineligible", "unknown"))
    dead, responded = (
        tallies["disposition"].to_numpy() == DECEASED,
        tallies["respondent"].to_numpy(dtype=bool),
    )
    weights = {name: tallies[name].to_numpy(dtype=float) for name in ("weight", rules.late_responders)}

    def total(rows: NDArray[np.bool_], weight: str = "weight") -> tuple[int, float]:
        return int(cases[rows].sum()), float(weights[weight][rows].sum())

    completed, all_eligible = total(responded, rules.late_responders), total(eligible)
    everyone = total(eligible | ineligible | unknown)
    amounts = {
        ("eligible", "completed"): completed,
        ("eligible", "nonresponse"): (all_eligible[0] - completed[0], all_eligible[1] - completed[1]),
        ("eligible", "total"): all_eligible,
        ("ineligible", "deceased"): total(ineligible & dead),
        ("ineligible", "other"): total(ineligible & ~dead),
        ("ineligible", "total"): total(ineligible),
        ("unknown", "deceased_without_date"): total(unknown & dead),
        ("unknown", "other"): total(unknown & ~dead),
        ("unknown", "total"): total(unknown),
        ("all", "total"): everyone,
    }
    rows: list[tuple[Any, ...]] = [
        (*names, count, _percent(count, everyone[0]), weight, _percent(weight, everyone[1]))
        for names, (count, weight) in amounts.items()
    ]
    rates = [_percent(part, whole) for part, whole in zip(completed, all_eligible, strict=True)]
    rows.append(("all", "response_rate", None, rates[0], None, rates[1]))
    return [
        {name: None if value != value else value for name, value in zip(STATUS_COLUMNS, row, strict=True)}
        for row in rows
    ]


def _percent(part: float, whole: float) -> float | None:
    return 100 * (part / whole) if whole else None
