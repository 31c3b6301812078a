"""Calibrating a data frame's weights to known totals."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fieldops.errors import InvalidInput
from fieldops.tables.filters import as_numbers
from fieldops.tables.levels import code_levels
from fieldops.tables.names import resolve_column
from weighting.methods.columns import solve_columns
from weighting.methods.distances import Method, make_distance
from weighting.methods.fitting import pose_problems, reconcile_totals
from weighting.methods.terms import Floats, Term, align_totals, split_level

_CELLS_AT_ONCE = 50_000  # which stay in the processor's cache from one operation to the next


@dataclass(frozen=True)
class Calibration:
    weights: Floats  # (n,)
    replicates: Floats | None  # (n, R), if replicate weights were given
    factors: Floats  # (n,): calibrated weight / input weight, and 1 where that is 0
    iterations: int


def calibrate(
    data: pd.DataFrame,
    weights: ArrayLike | str,
    controls: Mapping[str, Mapping[Any, float] | float],
    *,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    centre: ArrayLike | None = None,
    method: Method = "gem",
    replicates: ArrayLike | None = None,
    rescale_controls: bool = False,
) -> Calibration:
    """Weights w a that meet every control to 1e-8 relative, or an InvalidInput that says why none do.

    `controls` maps a variable to its levels' totals, a crossing such as "sex*race" to totals such as
    {"F*Black": 120}, or a numeric variable to one total. `lower`, `centre` and `upper` shape the factor
    a, and each may be an array with a value for every row. With no bounds, "gem" is raking and "linear"
    is the regression estimator. The default centre is 1, or for "gem" a point between a row's bounds
    where they exclude 1. Each column of `replicates` is calibrated to the same controls.
    """
    data = pd.DataFrame(data).rename(columns=str)
    _require_row_order(data, weights=weights, replicates=replicates, lower=lower, centre=centre, upper=upper)
    matrix = _weight_matrix(
        _column(data, weights) if isinstance(weights, str) else weights, replicates, len(data)
    )
    if not controls:
        raise InvalidInput("no_controls", "There are no controls to calibrate to.")
    carried = matrix[:, 0] > 0
    carried[~carried] = matrix[~carried].any(axis=1)
    terms, totals = zip(*(_term(data, name, given, carried) for name, given in controls.items()), strict=True)
    targets = reconcile_totals(terms, [total[:, None] for total in totals], matrix, rescale=rescale_controls)
    try:
        distance = make_distance(method, lower, centre, upper, len(data))
        problems, merged = pose_problems(terms, targets, matrix, distance)
        fit = solve_columns(problems)
    except InvalidInput as error:
        number = error.details.get("replicate")
        raise (error.at(f"Replicate {number}") if number else error) from None
    factors = np.where(matrix[:, 0] > 0, fit.factors[:, 0].take(merged.groups), 1.0)
    for rows in _spans(matrix):
        matrix[rows] *= fit.factors.take(merged.groups[rows], axis=0)
    return Calibration(
        matrix[:, 0].copy(), None if replicates is None else matrix[:, 1:], factors, fit.iterations
    )


def _require_row_order(data: pd.DataFrame, **arguments: object) -> None:
    """Rows are matched by position, where a pandas user may expect them to be matched by index."""
    for name, values in arguments.items():
        index = values.index if isinstance(values, pd.Series | pd.DataFrame) else data.index
        if not index.equals(data.index) and set(index) == set(data.index):
            raise InvalidInput(
                "row_order",
                f"`{name}` has the data's index in another order.",
                "Pass it with .loc[data.index] to match rows by index, or .to_numpy() to match by position.",
            )


def _column(data: pd.DataFrame, name: str) -> pd.Series:
    return data[name if name in data else resolve_column(name, data.columns)]


def _term(data: pd.DataFrame, name: str, given: Any, carried: Any) -> tuple[Term, Floats]:
    if not hasattr(given, "items"):
        values = np.where(carried, as_numbers(_column(data, name), name), 0)
        if not (np.isfinite(values).all() and np.isfinite(given)):
            raise InvalidInput(
                "missing_values", f"The numeric control {name!r} has a missing value or total."
            )
        return Term.numeric(name, values), np.array([given], dtype=float)
    variables = [name] if name in data else [part.strip() for part in name.split("*")]
    term = Term.crossing(
        variables, [code_levels(_column(data, variable)) for variable in variables], len(data)
    )
    totals = {split_level(level, len(variables)): float(total) for level, total in given.items()}
    if len(totals) < len(given):
        raise InvalidInput("invalid_control", f"A level of {name!r} has two totals.")
    return align_totals(term, totals, carried)


def _weight_matrix(weights: ArrayLike, replicates: ArrayLike | None, rows: int) -> Floats:
    full = np.asarray(weights, dtype=float)
    others = np.empty((rows, 0)) if replicates is None else np.asarray(replicates, dtype=float)
    if not rows or full.shape != (rows,) or others.ndim != 2 or len(others) != rows:
        message = f"For {rows:,} rows, the weights have shape {full.shape} and the replicates {others.shape}."
        raise InvalidInput(
            "invalid_weights", message, "Give one weight, and one row of replicates, for each row."
        )
    matrix = np.empty((rows, 1 + others.shape[1]))
    for span in _spans(matrix):
        part = matrix[span]
        part[:, 0], part[:, 1:] = full[span], others[span]
        if not (part.min() >= 0 and part.max() < np.inf):
            row, column = np.argwhere(~(np.isfinite(part) & (part >= 0)))[0]
            place = f"position {span.start + row}" + (f" of replicate {column}" if column else "")
            raise InvalidInput(
                "invalid_weights",
                f"A weight must be finite and not negative, but {place} has {part[row, column]}.",
            )
    return matrix


def _spans(matrix: Floats) -> list[slice]:
    height = max(_CELLS_AT_ONCE // matrix.shape[1], 1)
    return [slice(start, start + height) for start in range(0, len(matrix), height)]
