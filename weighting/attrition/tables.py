"""The metrics as tables: by item, by model, and over all waves."""

import numpy as np

from weighting.attrition.adjusting import Adjustment
from weighting.estimates.rows import Rows
from weighting.methods.attrition import MONTE_CARLO_Z, Metrics
from weighting.methods.terms import Floats


def _mean_and_error(values: Floats) -> tuple[Floats, Floats]:
    """Over the permutations."""
    return values.mean(axis=0), values.std(axis=0, ddof=1) / np.sqrt(len(values))


def item_table(adjustments: list[Adjustment], items: list[str], metrics: Metrics, constant: float) -> Rows:
    """An item is inadequately adjusted where m passes the sum of the bounds (11) and (16)."""
    means, errors = _mean_and_error(metrics.maxima)
    bound = constant * metrics.spread
    threshold = bound + MONTE_CARLO_Z * errors[0]
    columns = {
        "delta": metrics.delta,
        "m": means[0],
        "m_se": errors[0],
        "bound": bound,
        "threshold": threshold,
    }
    columns["inadequate"] = means[0] > threshold
    of_cells = {
        "m_star": means[-1],
        "m_star_se": errors[-1],
        "inadequate_star": means[-1] > threshold,
        "m_cum": metrics.cumulative,
    }
    return [
        adjustment.key
        | {"item": item}
        | {name: values[row, column].item() for name, values in columns.items()}
        | {name: values[row, column].item() if len(means) > 1 else None for name, values in of_cells.items()}
        for column, adjustment in enumerate(adjustments)
        for row, item in enumerate(items)
    ]


def model_table(adjustments: list[Adjustment], by_item: Rows, metrics: Metrics, rank_by: str) -> Rows:
    """M is the plain mean over items (5). Models are ranked within each wave, before and after raking."""
    means, errors = _mean_and_error(metrics.maxima.mean(axis=2))
    count, has_cells = len(metrics.delta), len(means) > 1
    rows: Rows = [
        adjustment.key
        | {
            "M": float(means[0, column]),
            "M_se": float(errors[0, column]),
            "M_star": float(means[1, column]) if has_cells else None,
            "M_cum": float(metrics.cumulative[:, column].mean()) if has_cells else None,
            "inadequate": sum(row["inadequate"] for row in by_item[column * count : (column + 1) * count]),
            **{name: adjustment.step.get("fit", {}).get(name) for name in ("deviance", "df", "aic")},
        }
        for column, adjustment in enumerate(adjustments)
    ]
    for row in rows:
        rivals = [
            other[rank_by] for other in rows if (other["wave"], other["raked"]) == (row["wave"], row["raked"])
        ]
        row["rank"] = _rank(row[rank_by], rivals)
    return rows


def ranking(by_model: Rows, rank_by: str) -> Rows:
    """By the mean over waves, before raking, as the paper chooses. A tie goes to the smaller model."""

    def mean(model: str, raked: bool) -> float | None:
        values = [row[rank_by] for row in by_model if (row["model"], row["raked"]) == (model, raked)]
        return float(np.mean(values)) if values else None

    rows: Rows = [
        {
            "model": model,
            "metric": rank_by,
            "value": mean(model, False),
            "raked_value": mean(model, True),
            "df": df,
        }
        for model, df in {row["model"]: row["df"] for row in by_model}.items()
    ]
    for row in rows:
        for name in ("", "raked_"):
            value = row[f"{name}value"]
            row[f"{name}rank"] = (
                None if value is None else _rank(value, [other[f"{name}value"] for other in rows])
            )
    return sorted(rows, key=lambda row: (row["rank"], row["df"] or np.inf))


def _rank(value: float, values: list[float]) -> int:
    """Models that differ by no more than the solver's tolerance share a rank."""
    return 1 + sum(other < value * (1 - 1e-7) for other in values)
