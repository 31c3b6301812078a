"""Response rates, from tallies of cases that are alike."""

from collections.abc import Iterable, Mapping
from typing import Any, get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fieldops.errors import InvalidInput
from fieldops.rules.dispositions import AAPOR_CLASSES, UNKNOWN_CLASSES, LateResponders, StudyRules
from fieldops.rules.phase2 import late_responders, phase2_factors, unselected

# Cases that agree on these, and on being certain of selection, count alike in every rate.
TALLY_KEYS = ("disposition", "aapor_class", "eligibility", "respondent", "nrfu", "nrfu_draw", "nrfu_stratum")


def _ratio(numerator: float, denominator: float) -> float | None:
    return float(numerator / denominator) if denominator > 0 else None


def aapor_rates(
    totals: Mapping[str, float], eligibility_rate: float | None = None
) -> dict[str, float | None]:
    """The 16 outcome rates of AAPOR's Standard Definitions (9th edition), from totals by class.

    e, the share of unknown cases taken to be eligible, is K / (K + NE) unless given, where K is all
    known eligible cases. A rate is None where its denominator is 0.
    """
    e = _ratio(*eligibility_fraction(totals)) if eligibility_rate is None else eligibility_rate
    return {name: _ratio(*fraction) for name, fraction in aapor_fractions(totals, e or 0).items()} | {"e": e}


def eligibility_fraction(totals: Mapping[str, Any]) -> tuple[Any, Any]:
    known = sum(totals.get(name, 0) for name in ("I", "P", "R", "O", "NC"))
    return known, known + totals.get("NE", 0)


def aapor_fractions(totals: Mapping[str, Any], e: Any) -> dict[str, tuple[Any, Any]]:
    """Each rate's numerator and denominator, from numbers or from arrays."""
    complete, partial, refusal, noncontact, other = (
        totals.get(name, 0) for name in ("I", "P", "R", "NC", "O")
    )
    unknown = sum(totals.get(name, 0) for name in UNKNOWN_CLASSES)
    interviewed = complete + partial
    contacted = interviewed + refusal + other
    known = contacted + noncontact
    everyone, estimated, able = known + unknown, known + e * unknown, interviewed + refusal
    return {
        "RR1": (complete, everyone),
        "RR2": (interviewed, everyone),
        "RR3": (complete, estimated),
        "RR4": (interviewed, estimated),
        "RR5": (complete, known),
        "RR6": (interviewed, known),
        "COOP1": (complete, contacted),
        "COOP2": (interviewed, contacted),
        "COOP3": (complete, able),
        "COOP4": (interviewed, able),
        "REF1": (refusal, everyone),
        "REF2": (refusal, estimated),
        "REF3": (refusal, known),
        "CON1": (contacted, everyone),
        "CON2": (contacted, estimated),
        "CON3": (contacted, known),
    }


RATE_NAMES = ("response_rate", *aapor_rates({}))


def tallies_of(cases: pd.DataFrame, keys: Mapping[str, str]) -> pd.DataFrame:
    """Sum the cases that agree on TALLY_KEYS and on the columns that `keys` gives new names to."""
    w = cases["base_weight"]
    wp = w / cases["nrfu_probability"].where(cases["nrfu"] == "selected")
    rows = cases[list(TALLY_KEYS)].assign(
        **{key: cases[name] for key, name in keys.items()},
        certain=cases["nrfu_probability"] >= 1,
        cases=1,
        weighed=w.notna(),
        weight=w,
        expanded=wp,
        w_w=w * w,
        w_wp=w * wp,
        wp_wp=wp * wp,
    )
    return rows.groupby([*TALLY_KEYS, *keys, "certain"], dropna=False, as_index=False).sum()


def weigh_tallies(tallies: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Add the two-phase weight of each tally under each late-responder rule, and give any warning.

    A tally has TALLY_KEYS, `cases`, `weight` (the sum of w) and `expanded` (the sum of w / p2 for
    selected cases). Give the whole study's tallies: a draw stratum cuts across groups and teams.
    """
    # SQL gives a null sum for a tally whose cases all lack a base weight.
    weight = tallies["weight"].to_numpy(dtype=float, na_value=0.0)
    expanded = tallies["expanded"].to_numpy(dtype=float, na_value=np.nan)
    probability = np.divide(weight, expanded, out=np.ones_like(weight), where=expanded > 0)
    tallies = tallies.assign(
        respondent=tallies["respondent"].to_numpy(dtype=bool),
        weight=weight,
        expanded=expanded,
        # The two sums of a tally of certainties can differ by rounding, which must not put it into the pool.
        nrfu_probability=np.where(probability < 1 - 1e-10, probability, 1.0),
    )
    try:
        two_phase = {
            rule: weight * phase2_factors(tallies, weight[:, None], rule)[:, 0]
            for rule in get_args(LateResponders)
        }
    except InvalidInput as error:
        return tallies.assign(phase1=float("nan"), ignore=float("nan")), [f"No weighted rates: {error}"]
    eligibility = tallies["eligibility"].to_numpy()
    unreached = unselected(tallies) & (eligibility == "unknown")
    overstated = weight[unreached].sum() > 0.01 * weight[eligibility == "eligible"].sum()
    warning = (
        "The weighted `response_rate` is overstated: Phase 2 respondents stand for unselected cases of "
        "unknown eligibility, which its denominator leaves out. Use the weighted RR3."
    )
    return tallies.assign(**two_phase), [warning] if overstated else []


def summarize(tallies: pd.DataFrame, rules: StudyRules) -> dict[str, Any]:
    """Counts and rates of the cases in some weighed tallies.

    `response_rate` is sum w (r1 + r2 / p2) / sum w over eligible cases (Biemer and Liao, section 4).
    """
    return summaries(tallies, np.zeros(len(tallies), dtype=np.intp), 1, rules)[0]


def summaries(
    tallies: pd.DataFrame, groups: NDArray[np.intp], count: int, rules: StudyRules
) -> list[dict[str, Any]]:
    """What `summarize` gives for each of `count` groups. A tally of group -1 is in none."""
    cases, respondent = tallies["cases"].to_numpy(dtype=int), tallies["respondent"].to_numpy(dtype=bool)
    eligible, selected = (
        tallies["eligibility"].to_numpy() == "eligible",
        tallies["nrfu"].to_numpy() == "selected",
    )
    two_phase = tallies["ignore"].to_numpy(dtype=float)
    is_weighed = not np.isnan(two_phase).any()

    def totals(amounts: NDArray[Any], rows: Mapping[str, NDArray[np.bool_]]) -> list[dict[str, Any]]:
        sums = [np.bincount(groups[each] + 1, amounts[each], count + 1)[1:] for each in rows.values()]
        return [dict(zip(rows, row, strict=True)) for row in np.array(sums, amounts.dtype).T.tolist()]

    def having(column: str, names: Iterable[str]) -> dict[str, NDArray[np.bool_]]:
        values = tallies[column].to_numpy()
        return {name: values == name for name in names}

    of_class = having("aapor_class", AAPOR_CLASSES)
    counted = {
        "cases": np.ones(len(cases), dtype=bool),
        **having("eligibility", ("eligible", "ineligible", "unknown")),
        "respondents": respondent,
        "selected": selected,
        "phase2_respondents": respondent & selected,
        "late_responders": late_responders(tallies),
    }
    counts = [
        own | {"classes": classes, "dispositions": dispositions}
        for own, classes, dispositions in zip(
            *(totals(cases, rows) for rows in (counted, of_class, having("disposition", rules.catalogue))),
            strict=True,
        )
    ]
    weights = [
        totals(tallies[name].to_numpy(dtype=float), {name: eligible if name == "weight" else respondent})
        for name in ("weight", *get_args(LateResponders))
    ]
    return [
        _summary(own, by_class, {**base, **first, **second}, rules, is_weighed=is_weighed)
        for own, by_class, base, first, second in zip(
            counts, totals(two_phase, of_class), *weights, strict=True
        )
    ]


def _summary(
    counts: dict[str, Any],
    weighted_classes: dict[str, float],
    weights: dict[str, float],
    rules: StudyRules,
    *,
    is_weighed: bool,
) -> dict[str, Any]:
    """`weights` has the eligible cases' `weight`, and the respondents' under each late-responder rule."""
    by_rule = {rule: _ratio(weights[rule], weights["weight"]) for rule in get_args(LateResponders)}
    weighted = {
        "response_rate": by_rule[rules.late_responders],
        **aapor_rates(weighted_classes, rules.eligibility_rate),
    }
    if not is_weighed:
        weighted, by_rule = dict.fromkeys(weighted), dict.fromkeys(by_rule)
    return {
        "counts": counts,
        "unweighted": {
            "response_rate": _ratio(counts["respondents"], counts["eligible"]),
            **aapor_rates(counts["classes"], rules.eligibility_rate),
        },
        "weighted": weighted,
        "response_rate_by_late_rule": by_rule if counts["late_responders"] else None,
    }
