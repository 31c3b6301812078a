"""A school design's schools, PSUs and strata, as tables."""

import numpy as np
import pandas as pd

from fieldops.rules import nesting
from sampling.designs.schools.selection import SchoolPlan
from sampling.designs.stages.units import Codes

_PLACE = ["stratum", "psu", "ssu", "size_class", "high_minority"]
FROM_THE_LISTS = [
    *("list", "school_id", "name", "address", "city", "state", "zip", "phone"),
    *("county", "district", "sector", "team"),
]


def school_table(plan: SchoolPlan, rows: Codes) -> pd.DataFrame:
    """The schools of these rows. `probability` is that of being drawn for any grade."""
    design, of_row = plan.design, plan.school_of_row
    first_rows = rows[np.sort(np.unique(of_row[rows], return_index=True)[1])]
    chosen = of_row[first_rows]
    chances, supplied = (np.full((len(plan.schools), len(design.grades)), blank) for blank in (0.0, np.nan))
    chances[of_row, plan.grade_of_row] = plan.factors[:, 3]
    supplied[of_row[rows], plan.grade_of_row[rows]] = plan.factors[rows, 3]
    probability = plan.factors[first_rows, :3].prod(axis=1) * (1 - (1 - chances[chosen]).prod(axis=1))
    schools = plan.schools.iloc[chosen].reset_index(drop=True)
    table = schools[["case_id"]].assign(probability=probability, base_weight=1 / probability)
    table[_PLACE] = schools[_PLACE]
    table[list(nesting.SCHOOL_PROBABILITIES)] = plan.factors[first_rows, :3]
    table[list(map(nesting.supplied_grade, design.grades))] = supplied[chosen]
    grades = schools[design.grade_columns()].to_numpy()
    table[nesting.COVERED_ENROLMENT] = np.nansum(grades / supplied[chosen], axis=1).round(9)
    # Prefixed, since `hispanic` may also be a question that students answer.
    counts = schools[["enrolment", *design.grade_columns(), *design.races]].round(6).add_prefix("frame_")
    return pd.concat([table, schools[FROM_THE_LISTS], counts], axis=1)


def psu_table(plan: SchoolPlan) -> pd.DataFrame:
    design, first = plan.design, plan.stages[0]
    schools = plan.schools.reset_index(drop=True)
    by_psu = schools.groupby("psu")
    table = by_psu.agg(stratum=("stratum", "first"), schools=("ssu", "size"), students=("enrolment", "sum"))
    table["counties"] = (
        schools[["psu", "county"]]
        .drop_duplicates()
        .sort_values("county")
        .groupby("psu")["county"]
        .agg(" ".join)
    )
    for kind in ("large", "small"):
        table[f"{kind}_ssus"] = (
            schools["ssu"].where(schools["size_class"] == kind).groupby(schools["psu"]).nunique()
        )
    for race in design.races:
        table[f"percent_{race}"] = 100 * by_psu[race].sum() / table["students"]
    table["size"], table["probability"] = (
        pd.Series(values, first.units.labels) for values in (first.sizes, first.probabilities)
    )
    return table.reset_index()


def strata_table(psus: pd.DataFrame, bounds: pd.DataFrame) -> pd.DataFrame:
    sums = psus.groupby("stratum").agg(
        psus=("psu", "size"), students=("students", "sum"), n=("probability", "sum")
    )
    return bounds.join(sums.round({"n": 0}).astype({"n": int}), on="stratum", how="inner").reset_index(
        drop=True
    )
