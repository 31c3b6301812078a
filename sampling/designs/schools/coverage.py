"""Which schools leave the frame, what is lost with them, and what each list adds."""

import numpy as np
import pandas as pd

from sampling.designs.findings import Findings
from sampling.designs.schools.spec import SchoolDesign

NO_COUNTY = "no county"


def exclude_by_size(schools: pd.DataFrame, design: SchoolDesign, findings: Findings) -> pd.Series:
    """Each school's reason for leaving the frame, or blank."""
    reasons, enrolment = schools["excluded"], schools["enrolment"]
    unknown, empty = (reasons == "") & enrolment.isna(), (reasons == "") & (enrolment == 0)
    if design.missing_enrolment == "refuse":
        remedy = "Fill it in, or set `missing_enrolment: exclude`."
        findings.fault(schools.index[unknown], f"The enrolment is missing in every grade. {remedy}")
    else:
        findings.note(schools.index[unknown], "The enrolment is missing, so these schools leave the frame.")
    findings.note(schools.index[empty], "The enrolment is 0, so these schools leave the frame.")
    reasons = reasons.mask(unknown, "enrolment missing").mask(empty, "enrolment 0")
    return reasons.mask(
        (reasons == "") & (enrolment < design.min_enrolment), f"under {design.min_enrolment} students"
    )


def coverage_table(schools: pd.DataFrame, repeats: int, design: SchoolDesign) -> pd.DataFrame:
    """Every row of every list is in one line. A repeat's students are counted with the school it repeats."""
    reasons = schools["excluded"]
    lines = [{"fate": "merged", "reason": "also on an earlier list", "schools": repeats}] if repeats else []
    for reason in sorted(set(reasons) - {""}):
        lines.append(
            {"fate": "excluded", "reason": reason, **_loss(schools[reasons == reason], schools, design)}
        )
    lines.append({"fate": "on the frame", "reason": "", **_loss(schools[reasons == ""], schools, design)})
    return pd.DataFrame(lines)


def list_table(on_the_frame: pd.DataFrame, design: SchoolDesign) -> pd.DataFrame:
    """The frame from each list and those before it, by sector, as in Exhibits 3.2 and 3.3 of the plan."""
    sectors = [(sector or "not given", schools) for sector, schools in on_the_frame.groupby("sector")]
    lines = []
    for sector, schools in [*(sectors if len(sectors) > 1 else []), ("all", on_the_frame)]:
        for count, name in enumerate(design.list_names, start=1):
            so_far = schools[schools["list"].isin(design.list_names[:count])]
            if so_far.empty:
                continue
            before, students = so_far[so_far["list"] != name], so_far["enrolment"].sum()
            students_before = before["enrolment"].sum()
            lines.append(
                {
                    "sector": sector,
                    "list": name,
                    "schools": len(so_far),
                    "students": students,
                    "percent_more_schools": _percent(len(so_far) - len(before), len(before)),
                    "percent_more_students": _percent(students - students_before, students_before),
                    **{f"percent_{race}": _percent(so_far[race].sum(), students) for race in design.races},
                }
            )
    return pd.DataFrame(lines)


def threshold_table(of_eligible_type: pd.DataFrame, design: SchoolDesign) -> pd.DataFrame:
    """What each size threshold would lose, as in Exhibit 3.4 of the plan."""
    schools = of_eligible_type[of_eligible_type["enrolment"] > 0]
    return pd.DataFrame(
        {"threshold": limit, **_loss(schools[schools["enrolment"] < limit], schools, design)}
        for limit in sorted({*design.thresholds, design.min_enrolment})
    )


def _loss(part: pd.DataFrame, whole: pd.DataFrame, design: SchoolDesign) -> dict[str, float]:
    def percent(name: str) -> float:
        return _percent(part[name].sum(), whole[name].sum())

    shares = {f"percent_of_{race}": percent(race) for race in design.races}
    return {
        "schools": len(part),
        "students": part["enrolment"].sum(),
        "percent_of_students": percent("enrolment"),
        **shares,
    }


def _percent(part: float, whole: float) -> float:
    return 100 * part / whole if whole else np.nan
