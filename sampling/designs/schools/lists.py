"""Reading a list of schools into the columns that all lists share."""

import re

import numpy as np
import pandas as pd

from fieldops.errors import InvalidInput, listing
from fieldops.tables.filters import matches, refuse_absent_value
from fieldops.tables.numbers import MISSING_MARKS
from sampling.designs.findings import Findings
from sampling.designs.labels import check_ids, check_labels
from sampling.designs.listing import Floats, Listing, Source, read_listing
from sampling.designs.schools.spec import TEXT_COLUMNS, SchoolDesign, SchoolList

LONGEST_ID = 100  # which leaves room for the IDs of its classes and students


def read_list(design: SchoolDesign, spec: SchoolList, source: Source, findings: Findings) -> pd.DataFrame:
    """Enrolment is in `g9` and so on, and the share of a race in `black_g9`. NaN is unknown."""
    counts = [name for race in ["", *design.races] for name in design.grade_columns(race)]
    optional = [*TEXT_COLUMNS, "latitude", "longitude", "total", *design.races, *counts]
    listed = read_listing(source, findings, ["school_id"], optional, spec.columns, spec)
    check_ids(listed.column("school_id"), findings, LONGEST_ID)
    schools = pd.DataFrame({name: _blanked(listed.text(name)) for name in TEXT_COLUMNS})
    if "county" not in listed.headers and not spec.source:
        findings.warn(f"{source.name} has no column 'county'. If it has another name, map it in `columns`.")
    schools.insert(0, "school_id", listed.column("school_id"))
    check_labels(schools["team"], "The team", findings)
    check_labels(schools["county"], "The county", findings, LONGEST_ID)
    schools["sector"] = schools["sector"].replace("", spec.sector).str.lower()
    schools["latitude"], schools["longitude"] = read_location(listed)
    grades = _enrolment(listed, design, spec, source.name)
    schools[design.grade_columns()] = grades
    for race in design.races:
        schools[design.grade_columns(race)] = _race_shares(listed, design, spec, race, grades)
    schools["excluded"] = ""
    for reason, where in reversed(spec.exclude.items()):
        try:
            schools.loc[matches(where, listed.column, refuse_absent_value, listed.decimal), "excluded"] = (
                reason
            )
        except InvalidInput as error:
            raise error.at(f"{source.name}, `exclude` at {reason!r}") from None
    return schools


def read_location(listed: Listing) -> tuple[Floats, Floats]:
    """Geocoders write 0, 0 for a place that they did not find."""
    if not {"latitude", "longitude"} <= set(listed.headers):
        return np.full(len(listed.rows), np.nan), np.full(len(listed.rows), np.nan)
    north, east = listed.numbers("latitude", -90, 90), listed.numbers("longitude", -180, 360)
    unknown = np.isnan(north + east) | ((north == 0) & (east == 0))
    return np.where(unknown, np.nan, north), np.where(unknown, np.nan, east)


def _blanked(texts: pd.Series) -> pd.Series:
    return texts.mask(texts.str.lower().isin(MISSING_MARKS), "")


def _all_or_none(listed: Listing, names: list[str]) -> Floats | None:
    absent = [name for name in names if name not in listed.headers]
    if absent and absent != names:
        message = f"{listed.rows.index[0][0]} has no column {listing(absent)}, though it has other grades."
        raise InvalidInput("missing_column", message, "Say in `columns` which it is, or change `grades`.")
    return None if absent else np.column_stack([listed.numbers(name, most=10**6) for name in names])


def _enrolment(listed: Listing, design: SchoolDesign, spec: SchoolList, file: str) -> Floats:
    """A blank grade is one that is not offered, unless all are blank."""
    grades = _all_or_none(listed, design.grade_columns())
    if grades is not None:
        return np.where(np.isnan(grades).all(axis=1, keepdims=True), np.nan, np.nan_to_num(grades))
    if spec.grade_share and "total" in listed.headers:
        return np.outer(listed.numbers("total") * spec.grade_share, np.ones(len(design.grades)))
    listed.findings.warn(
        f"{file} gives no enrolment. Map {listing(design.grade_columns())} in `columns`, "
        "or map `total` and set `grade_share`."
    )
    return np.full((len(listed.rows), len(design.grades)), np.nan)


def _race_shares(
    listed: Listing, design: SchoolDesign, spec: SchoolList, race: str, grades: Floats
) -> Floats:
    rows, findings = listed.rows.index, listed.findings
    parts, wholes, remedy = _all_or_none(listed, design.grade_columns(race)), grades, "Correct the counts."
    if parts is not None:
        parts = np.where(np.isnan(parts).all(axis=1, keepdims=True), np.nan, np.nan_to_num(parts))
    elif race in listed.headers:
        parts, remedy = listed.numbers(race)[:, None], "Check `race_unit`, and `total` in `columns`."
        if spec.race_unit != "count":
            wholes = np.full(parts.shape, 100.0 if spec.race_unit == "percent" else 1.0)
        else:
            wholes = (listed.numbers("total") if "total" in listed.headers else grades.sum(axis=1))[:, None]
        fractions = (parts > 0) & (parts < 1)
        if spec.race_unit != "share" and not (parts > 1).any() and fractions.mean() > 0.5:
            findings.fault(
                rows[fractions[:, 0]], f"The values of {race!r} look like shares. Set `race_unit`."
            )
        elif "race_unit" not in spec.model_fields_set and _look_like_percents(parts, listed.header(race)):
            message = f"The values of {race!r} look like percentages. Set `race_unit`, if need be to `count`."
            findings.fault(rows[parts[:, 0] > 0], message)
    else:
        return np.full(grades.shape, np.nan)
    shares = np.divide(parts, wholes, out=np.full(parts.shape, np.nan), where=wholes > 0)
    findings.fault(
        rows[(shares > 1.01).any(axis=1)], f"There are more {race} students than students. {remedy}"
    )
    return np.broadcast_to(np.minimum(shares, 1), grades.shape)


def _look_like_percents(values: Floats, header: str) -> bool:
    given = values[values > 0]
    is_named_so = re.search(r"pct|perc|%|share|prop", header, re.IGNORECASE)
    return bool(given.size and given.max() <= 100 and (is_named_so or (given % 1 > 0).mean() > 0.5))
