"""Who is under-represented among the respondents, from tallies of cases."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field
from scipy import sparse

from fieldops.errors import InvalidInput, counted, listing
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.phase2 import late_responders
from fieldops.rules.rate_errors import RateErrors, Sampled
from fieldops.specs import Spec
from fieldops.tables.derived import Derived
from fieldops.tables.filters import as_numbers
from fieldops.tables.levels import Levels, code_levels, cross_levels, warn_of_missing_marks
from fieldops.variance.design import LONE_PSU_HELP, Design, LonePsu, Mask, Warn
from fieldops.variance.intervals import Confidence, half_widths
from fieldops.variance.units import Codes, Floats, membership
from weighting.methods.representativeness import Covariance, ResponseModel

DESIGN_KEYS = {"design_stratum": "stratum", "design_psu": "psu"}
MOST_CATEGORIES = 500  # of all the terms together
FEWEST_VALUES_TO_BAND = 11
_SMALL_CATEGORY = 10


class Options(Spec):
    bands: int | None = Field(
        default=None,
        ge=2,
        le=20,
        description=f"Cut each variable of {FEWEST_VALUES_TO_BAND} or more numbers into this many bands.",
    )
    phase: Literal["1", "both"] = Field(
        default="both", description="`1` takes Phase 2 respondents as nonrespondents, at base weights."
    )
    confidence: Confidence = 0.95
    lone_psu: LonePsu = Field(default="refuse", description=LONE_PSU_HELP)


def indicators(
    tallies: pd.DataFrame,
    in_play: Mask,
    variables: Mapping[str, pd.Series],
    terms: Sequence[Sequence[str]],
    rules: StudyRules,
    options: Options,
    warn: Warn,
    sampled: Sampled | None = None,
) -> dict[str, Any]:
    """`tallies` are the whole study's, weighed, and `variables` has their values.

    They have DESIGN_KEYS too, unless the tallies of `sampled` do.
    """
    two_phase = options.phase == "both"
    weights = tallies["ignore" if two_phase else "weight"].to_numpy(dtype=float)
    responded = tallies["respondent"].to_numpy(dtype=bool)
    if not two_phase:
        ignored = late_responders(tallies) & (rules.late_responders == "ignore")
        responded = responded & (tallies["nrfu"] != "selected").to_numpy(dtype=bool) & ~ignored
    rows = in_play & (tallies["eligibility"] != "ineligible").to_numpy(dtype=bool) & (weights > 0)
    weights, responded, cases = weights[rows], responded[rows], tallies["weighed"].to_numpy(dtype=int)[rows]
    answer: dict[str, Any] = {"cases": int(cases.sum()), "respondents": int(cases[responded].sum())}
    if not responded.any():
        warn("No case with a weight has responded, so there is nothing to compare.")
        return answer | {"response_rate": 0.0 if rows.any() else None, "r_indicator": None, "variables": []}

    levels = {
        name: _categories(name, values[rows], weights, options.bands, warn)
        for name, values in variables.items()
    }
    _check_categories(levels, terms, cases, responded, warn)
    model = ResponseModel(levels, terms, weights, responded)
    covariance, freedom = _design(tallies, rows, rules, options, warn, sampled)
    unadjusted = float(np.sqrt(model.variance))
    indicator = dict.fromkeys(["estimate", "se", "ci_low", "ci_high"]) | {"unadjusted": 1 - 2 * unadjusted}
    kept = None  # the share of S that is left once the bias is taken out
    if covariance:
        bias, variance = model.errors(covariance)
        varies = unadjusted > 1e-7
        kept = float(np.sqrt(max(1 - bias / model.variance, 0))) if varies else 0.0
        indicator["estimate"] = estimate = max(1 - 2 * unadjusted * kept, 0.0)
        if varies and freedom:
            se = float(np.sqrt(variance) / unadjusted)
            half = float(half_widths(se, freedom, options.confidence))
            indicator |= {"se": se, "ci_low": max(estimate - half, 0.0), "ci_high": min(estimate + half, 1.0)}

    def described(name: str) -> dict[str, Any]:
        partials, codes = model.partials(name), levels[name].codes
        columns: dict[str, Any] = {
            "level": [label or None for label in levels[name].labels],
            "cases": np.bincount(codes, cases).astype(int).tolist(),
            "respondents": np.bincount(codes, cases * responded).astype(int).tolist(),
            "share": partials.shares.tolist(),
            "response_rate": partials.rates.tolist(),
            "unconditional": partials.unconditional.tolist(),
            "conditional": partials.conditional.tolist(),
        } | {key: [None] * len(partials.shares) for key in ("se", "ci_low", "ci_high")}
        if covariance and freedom:
            se = model.unconditional_errors(name, partials, covariance)
            half = half_widths(se, freedom, options.confidence)
            low, high = partials.unconditional - half, partials.unconditional + half
            columns |= {"se": se.tolist(), "ci_low": low.tolist(), "ci_high": high.tolist()}
        whole: dict[str, Any] = {}
        for key in ("unconditional", "conditional"):
            size = float(np.linalg.norm(columns[key]))
            whole |= {key: None if kept is None else size * kept, f"{key}_unadjusted": size}
        categories = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        return {"variable": name, **whole, "categories": categories}

    return answer | {
        "response_rate": model.rate,
        "r_indicator": indicator,
        "variables": [described(name) for name in levels],
    }


def _categories(name: str, values: pd.Series, weights: Floats, bands: int | None, warn: Warn) -> Levels:
    levels = code_levels(values)
    if bands and len(levels.labels) - ("" in levels.labels) >= FEWEST_VALUES_TO_BAND:
        try:
            numbers = as_numbers(values, name)
        except InvalidInput:
            warn(f"{name} was not cut into bands, because not all its values are plainly numbers.")
        else:
            known, shares = ~np.isnan(numbers), np.arange(1, bands) / bands
            edges = np.quantile(numbers[known], shares, weights=weights[known], method="inverted_cdf")
            # A band starts at the value after the quantile, so that a heap of zeros is a band of its own.
            distinct = np.unique(numbers[known])
            starts = distinct[np.minimum(np.searchsorted(distinct, edges, "right"), len(distinct) - 1)]
            levels = code_levels(
                Derived(cut=name, at=np.unique(starts).tolist()).values(lambda _: values, warn)
            )
    warn_of_missing_marks(name, levels.labels, warn)
    return levels


def _check_categories(
    levels: Mapping[str, Levels], terms: Sequence[Sequence[str]], cases: Codes, responded: Mask, warn: Warn
) -> None:
    cells = {"*".join(term): cross_levels([levels[name] for name in term], len(cases))[0] for term in terms}
    sizes = {term: np.bincount(codes, cases) for term, codes in cells.items()}
    if (count := sum(map(len, sizes.values()))) > MOST_CATEGORIES:
        largest = max(sizes, key=lambda term: len(sizes[term]))
        raise InvalidInput(
            "too_many_groups",
            f"The terms have {count:,} categories, {len(sizes[largest]):,} of them in {largest!r}, "
            f"and the limit is {MOST_CATEGORIES:,}.",
            "Use coarser variables, or cut numbers into `bands`.",
        )
    if small := {term: n for term, each in sizes.items() if (n := int((each < _SMALL_CATEGORY).sum()))}:
        warn(
            f"{listing(small)} {'has' if len(small) == 1 else 'have'} "
            f"{counted(sum(small.values()), 'group')} of fewer than {_SMALL_CATEGORY} cases, "
            "in which chance is not fully allowed for."
        )
    rates = {term: np.bincount(codes, cases * responded) / sizes[term] for term, codes in cells.items()}
    one_sided = [term for term, each in rates.items() if np.isin(each, (0, 1)).any()]
    if one_sided and not responded.all():
        warn(
            f"In some groups of {listing(one_sided)}, no one or everyone has responded. Their rates are "
            "taken as free of chance, so the intervals are too short and the bias adjustment too small."
        )
    for name, each in levels.items():
        lacking, lacking_respondents = (cases[each.missing & whom].sum() for whom in (~responded, responded))
        if lacking > 0.8 * cases[~responded].sum() and lacking_respondents < 0.5 * cases[responded].sum():
            warn(
                f"{name} is missing for most nonrespondents and known for most respondents, which makes the "
                "indicator meaningless. Use variables that are known for the whole sample."
            )


def _design(
    tallies: pd.DataFrame,
    rows: Mask,
    rules: StudyRules,
    options: Options,
    warn: Warn,
    sampled: Sampled | None,
) -> tuple[Covariance | None, int]:
    """The covariance of values over `rows`, and its degrees of freedom. Other tallies have the value 0."""
    by_design = sampled.tallies if sampled else tallies
    weighed = by_design["weighed"].to_numpy(dtype=np.intp)
    design = Design(stratum="design_stratum", psu="design_psu", lone_psu=options.lone_psu)
    try:
        units = design.units(by_design.__getitem__, weighed > 0, warn, copies=weighed)
        errors = RateErrors(tallies, units, rules, warn, sampled)
    except InvalidInput as error:
        warn(f"No bias adjustment and no intervals: {error}")
        return None, 0
    to_all = membership(np.flatnonzero(rows), len(rows))
    members = sampled.shared["weight"] @ rows > 0 if sampled else rows
    freedom = units.domain_freedom(sparse.csr_array(1.0 * members[:, None]))[0]
    return lambda values: errors.covariance(to_all @ values, two_phase=options.phase == "both"), int(freedom)
