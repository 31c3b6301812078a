"""Running a school design."""

import numpy as np
import pandas as pd

from fieldops.errors import InvalidInput, counted, listing
from fieldops.rules import nesting
from sampling.designs.drawn import Drawn
from sampling.designs.findings import Findings
from sampling.designs.listing import Load, Source
from sampling.designs.schools.frame import build_frame
from sampling.designs.schools.selection import SchoolPlan, plan_schools
from sampling.designs.schools.spec import OWN_ALLOCATION, SchoolDesign
from sampling.designs.schools.tables import FROM_THE_LISTS, psu_table, school_table, strata_table
from sampling.designs.schools.yields import yield_table
from sampling.designs.stages.plan import warn_of_lone_selections

_LATER_FACTS = [nesting.CLASS_CASE, nesting.CLASS_GRADE, *nesting.CLASS_PROBABILITIES]


def draw_schools(design: SchoolDesign, source: Source, load: Load, seed: int | None) -> Drawn:
    findings = Findings()
    frame = build_frame(design, source, load, findings)
    plan = plan_schools(frame.schools, design, findings)
    psus = psu_table(plan)
    _warn_of_certainties(psus, findings)
    warn_of_lone_selections(plan.stages[0], findings)
    tables = frame.tables | {
        "strata": strata_table(psus, frame.bounds),
        "psus": psus,
        "frame": school_table(plan, np.arange(len(plan.small))).drop(columns=nesting.COVERED_ENROLMENT),
        "yields": _yields(frame.schools, plan),
    }
    counts = {"listed": frame.listed, "frame": len(frame.schools), "frame_ssus": len(plan.stages[1].sizes)}
    counts |= {"frame_psus": len(psus), "strata": psus["stratum"].nunique(), **design.planned_students()}
    if seed is None:
        return Drawn(counts, tables, findings.warnings)
    chosen, rows = plan.select(seed)
    sample = school_table(plan, rows)
    sample[nesting.CASE_TYPE], sample[nesting.SCHOOL_CASE] = "school", sample["case_id"]
    kinds = sample.drop_duplicates("ssu")["size_class"]
    counts |= {
        "psus": len(chosen),
        **{f"{kind}_ssus": int((kinds == kind).sum()) for kind in ("large", "small")},
    }
    _warn_of_doubtful_selections(sample, tables["doubtful"], findings)
    facts = [name for name in sample if name not in FROM_THE_LISTS] + _LATER_FACTS
    later = [*_LATER_FACTS, *map(nesting.enrolled, design.grades), "class_name", "grade", "sex", "race"]
    return Drawn(
        counts | {"selected": len(sample)}, tables | {"sample": sample}, findings.warnings, facts, later
    )


def _yields(schools: pd.DataFrame, plan: SchoolPlan) -> pd.DataFrame:
    tables = []
    for name, design in plan.design.with_rivals().items():
        try:
            tables.append(
                yield_table(
                    name, plan if name == OWN_ALLOCATION else plan_schools(schools, design, Findings())
                )
            )
        except InvalidInput as error:
            raise error.at(f"The rival {name!r}") from None
    return pd.concat(tables, ignore_index=True)


def _warn_of_certainties(psus: pd.DataFrame, findings: Findings) -> None:
    if len(certain := psus["psu"][psus["probability"] == 1]):
        findings.warn(
            f"{counted(len(certain), 'PSU')} with too few large schools to split will be drawn for "
            f"certain: {listing(certain)}. For standard errors, set `certainty: {{psu_probability: 1}}` "
            "and `ssu: ssu`."
        )


def _warn_of_doubtful_selections(sample: pd.DataFrame, doubtful: pd.DataFrame, findings: Findings) -> None:
    in_doubt = {
        (row[f"{side}list"], row[f"{side}school_id"])
        for row in doubtful[doubtful["same"] == ""].to_dict("records")
        for side in ("", "other_")
    }
    if concerned := [row.case_id for row in sample.itertuples() if (row.list, row.school_id) in in_doubt]:
        findings.warn(
            f"The sample has {counted(len(concerned), 'school')} of a doubtful pair: "
            f"{listing(concerned, 20)}. If one is a repeat from the later list, record it as ineligible."
        )
