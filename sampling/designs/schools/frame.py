"""From the lists to a frame of schools, each with its SSU, its area and its stratum."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fieldops.errors import InvalidInput
from sampling.designs.findings import Findings
from sampling.designs.listing import Load, Source
from sampling.designs.schools.areas import join_counties
from sampling.designs.schools.coverage import (
    NO_COUNTY,
    coverage_table,
    exclude_by_size,
    list_table,
    threshold_table,
)
from sampling.designs.schools.geography import Geography, county_states, place_schools, read_geography
from sampling.designs.schools.linking import link_schools
from sampling.designs.schools.lists import read_list
from sampling.designs.schools.merging import Merged, merge_lists, read_decisions
from sampling.designs.schools.spec import SchoolDesign
from sampling.designs.schools.strata import stratify, urban_counties


@dataclass(frozen=True)
class SchoolFrame:
    schools: pd.DataFrame  # by case ID. A race's own column counts its students, and `black_g9` is a share
    bounds: pd.DataFrame
    tables: dict[str, pd.DataFrame]
    listed: int


def build_frame(design: SchoolDesign, frame: Source, load: Load, findings: Findings) -> SchoolFrame:
    lists = [
        read_list(design, spec, load(spec.source) if spec.source else frame, findings).assign(list=name)
        for spec, name in zip(design.lists, design.list_names, strict=True)
    ]
    geography, decisions = read_geography(design, load, findings), read_decisions(design, load, findings)
    if findings.faulty:  # IDs that cannot be matched must not keep the other faults from being told
        merged = Merged(pd.concat(lists), pd.DataFrame(), pd.DataFrame())
    else:
        merged = merge_lists(design, lists, decisions, findings)
    everyone = _with_case_ids(merged.schools)
    everyone["enrolment"] = everyone[design.grade_columns()].sum(axis=1, skipna=False)
    of_eligible_type = (everyone["excluded"] == "").to_numpy()
    everyone["excluded"] = exclude_by_size(everyone, design, findings)
    everyone["county"] = place_schools(everyone, design, geography, findings)
    findings.raise_any()
    homeless = (everyone["excluded"] == "") & (everyone["county"] == "")
    findings.note(everyone.index[homeless], "The county is missing, so these schools leave the frame.")
    everyone["excluded"] = everyone["excluded"].mask(homeless, NO_COUNTY)
    kept = everyone["excluded"] == ""
    if not kept.any():
        raise InvalidInput("empty_frame", "Every school is excluded.", "Check `exclude` and `min_enrolment`.")
    _count_races(everyone, design, findings)
    left_out = everyone[~kept].rename(columns={"excluded": "reason"})
    tables = {
        "coverage": coverage_table(everyone, len(merged.matches), design),
        "lists": list_table(everyone[kept], design),
        "thresholds": threshold_table(everyone[of_eligible_type], design),
        "excluded": left_out[["list", "school_id", "name", "reason", "enrolment"]].reset_index(drop=True),
        "matches": merged.matches,
        "doubtful": merged.doubtful,
    }
    schools, bounds = _with_units(everyone[kept].drop(columns="excluded"), design, geography, findings)
    return SchoolFrame(schools, bounds, tables, sum(map(len, lists)))


def _with_case_ids(schools: pd.DataFrame) -> pd.DataFrame:
    """A school goes by its ID, after its list's name where an earlier list gave that ID to another."""
    ids = schools["school_id"]
    case_ids = ids.mask(ids.duplicated(), schools["list"] + ":" + ids)
    return schools.assign(case_id=case_ids).iloc[np.argsort(case_ids.to_numpy(dtype=object), kind="stable")]


def _count_races(schools: pd.DataFrame, design: SchoolDesign, findings: Findings) -> None:
    """An unknown share is taken to be the county's, or failing that the frame's."""
    grades, kept = schools[design.grade_columns()].fillna(0.0).to_numpy(), schools["excluded"] == ""
    county = pd.factorize(schools["county"])[0]
    for race in design.races:
        shares = schools[design.grade_columns(race)].to_numpy()
        counts, known = np.nansum(shares * grades, axis=1), (grades * ~np.isnan(shares)).sum(axis=1)
        if not known.any():
            message = f"No list says how many students are {race}."
            raise InvalidInput("missing_column", message, f"Map `{race}` in `columns`, or change `races`.")
        in_county = np.bincount(county, known)
        usual = np.divide(
            np.bincount(county, counts),
            in_county,
            out=np.full(len(in_county), counts.sum() / known.sum()),
            where=in_county > 0,
        )
        guessed = (np.isnan(shares) & (grades > 0)).any(axis=1) & kept
        findings.note(
            schools.index[guessed],
            f"The share of {race} students is missing, and is taken to be the county's.",
        )
        shares = np.where(np.isnan(shares), usual[county, None], shares)
        schools[design.grade_columns(race)], schools[race] = shares, (shares * grades).sum(axis=1)


def _with_units(
    schools: pd.DataFrame, design: SchoolDesign, geography: Geography, findings: Findings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    findings.refuse(
        schools.index[schools["case_id"].duplicated(keep=False)],
        "Two schools would get one case ID. Rename a list.",
    )
    grades = schools[design.grade_columns()].to_numpy()
    leaders = link_schools(schools, grades, design.class_size)
    totals = pd.DataFrame(grades).groupby(leaders).transform("sum").to_numpy()
    # Numbered within the county, so that a change in another leaves the labels, and so the draw, alone.
    numbers = pd.Series(leaders).groupby(schools["county"].to_numpy()).rank(method="dense").astype(int)
    schools["ssu"] = schools["county"] + "-" + numbers.astype(str).to_numpy()
    schools["size_class"] = np.where((totals >= design.class_size).all(axis=1), "large", "small")
    whole = 4 * design.class_size * len(design.grades)
    findings.note(
        schools.index[(schools["size_class"] == "small") & (totals.sum(axis=1) > whole)],
        f"The SSU has over {whole} students, but is small for having under {design.class_size} in a grade. "
        "If it is drawn, all its students are.",
    )
    states = county_states(schools, geography, findings)
    urban = urban_counties(schools, design.strata, geography, findings)
    schools["state_order"] = schools["county"].map(states)
    schools["area"] = join_counties(schools, states, urban, geography, design.min_large_ssus, findings)
    schools["stratum"], bounds = stratify(schools, design.strata, urban)
    return schools, bounds
