"""Biemer and Liao's equations on sixteen cases, worked by hand. With one term, each fit is a ratio."""

from fractions import Fraction as F

import numpy as np
import pytest

from weighting.files import read_sample
from weighting.recipes.engine import run_recipe
from weighting.recipes.recipe import Recipe

SAMPLE = b"""case_id,subsample,psu,base_weight,sex,q,disposition,nrfu,nrfu_probability,date_of_death
a,1,1,10,F,y,responded,,,
b,1,1,10,M,n,responded,,,
c,1,1,20,F,n,responded,,,
d,1,1,10,M,y,responded,not_selected,0.25,
e,1,1,20,F,y,responded,selected,0.5,
f,1,1,10,M,,refused,selected,0.25,
g,1,1,30,M,,short_interview,not_selected,0.75,
h,1,1,10,F,n,responded,selected,1,
i,1,1,10,F,,hostile_refusal,excluded,,
j,2b,1,10,F,y,responded,,,
k,2b,1,20,M,n,responded,,,
l,2b,2,10,F,,refused,,,
m,2b,2,10,M,y,responded,,,
n,1,1,10,F,,deceased,,,2015-01-01
o,1,1,30,M,,deceased,excluded,,2017-01-01
p,1,1,20,F,,deceased,excluded,,
"""
MIXED, CONTROL = ({"subset": {"where": {"subsample": name}}} for name in ("1", "2b"))
UNWEIGHTED = {"nonresponse": {"weighted": False}}
SETS = {
    "two_phase": {"steps": [MIXED, UNWEIGHTED, {"calibrate": {"terms": ["sex"], "controls": "frame"}}]},
    "phase1": {
        "phase": 1,
        "steps": [MIXED, UNWEIGHTED, {"calibrate": {"terms": ["q"], "controls": {"set": "two_phase"}}}],
    },
    "mixed_mode": {"steps": [{"combine": {"sets": ["phase1", "two_phase"], "by": "uwe"}}]},
    "optimized": {
        "steps": [CONTROL, UNWEIGHTED, {"calibrate": {"terms": ["q"], "controls": {"set": "mixed_mode"}}}]
    },
    "traditional": {
        "steps": [
            CONTROL,
            {"propensity_classes": {"terms": ["psu"], "classes": 2, "weighted": False}},
            {"poststratify": {"terms": ["sex"], "controls": "frame"}},
        ]
    },
    "grand": {
        "steps": [
            {"combine": {"sets": ["mixed_mode", "optimized"]}},
            "undated_deaths",
            {"calibrate": {"terms": ["sex"], "controls": {"set": "two_phase"}}},
        ]
    },
}

# d answered late, so the pool is e, f and g, of weight 60. e and f expand to 80, and are scaled by 3/4.
PHASE2 = {"a": 10, "b": 10, "c": 20, "d": 10, "e": 30, "h": 10}
# (9) and (6): two of the three selected responded.
ADJUSTED = PHASE2 | {"e": 45, "h": 15}
# (10) and (11): the whole frame has F 90 and M 120, and the respondents F 90 and M 20.
W2 = ADJUSTED | {"b": 60, "d": 60}
# (8): four of ten eligible cases responded in Phase 1.
W1 = {"a": 25, "b": 25, "c": 50, "d": 25}
# (12): both phases estimate q = y at 115 and q = n at 95.
W12 = {"a": F(115, 2), "b": F(95, 3), "c": F(190, 3), "d": F(115, 2)}
# (14): over a to d, UWE(w2) = 4 * 7,700 / 150^2, and UWE(w12) = 4 * (209,275 / 18) / 210^2.
ALPHA = F(308, 225) / (F(8371, 7938) + F(308, 225))
# (13), with 1 - alpha on the Phase 2 respondents too.
MIXED_MODE = {case: ALPHA * W12.get(case, 0) + (1 - ALPHA) * W2[case] for case in W2}
# (15)
OPTIMIZED = {"j": F(115, 2), "k": 95, "m": F(115, 2)}
# (17): the schools' rates are 1 and 1/2, which give j 10, k 20 and m 20. Then H is 9 for F and 3 for M.
TRADITIONAL = {"j": 90, "k": 60, "m": 60}
# Section 8: d = 30 / 40, so A_D = 15. The effective size is sum(w)^2 / sum(w^2), and both sums are 210.
F_D = F(225, 210)
SIZES = [210**2 / sum(weight**2 for weight in each.values()) for each in (MIXED_MODE, OPTIMIZED)]
LAMBDA = SIZES[0] / sum(SIZES)
FINAL = {case: LAMBDA * F_D * w for case, w in MIXED_MODE.items()} | {
    case: (1 - LAMBDA) * F_D * w for case, w in OPTIMIZED.items()
}
GRAND = {
    case: FINAL[case] * F_D * total / sum(FINAL[other] for other in cases)
    for cases, total in [("acehj", 90), ("bdkm", 120)]
    for case in cases
}


def weigh(sets=SETS, factors=None, content=SAMPLE, **study):
    recipe = Recipe.parse({"weights": sets, "study": {"status_date": "2016-03-03", **study}}, "recipe")
    return run_recipe(recipe, read_sample(content, "sample.csv", recipe)[0], recipe.study, {}, factors)


def by_case(weights):
    return {case: weight for case, weight in zip("abcdefghijklmnop", weights, strict=False) if weight > 0}


@pytest.mark.parametrize(
    ("name", "step", "expected"),
    [
        ("two_phase", 2, PHASE2),
        ("two_phase", 3, ADJUSTED),
        ("two_phase", 4, W2),
        ("phase1", 2, W1),
        ("phase1", 3, W12),
        ("mixed_mode", 2, MIXED_MODE),
        ("optimized", 4, OPTIMIZED),
        ("traditional", 3, {"j": 10, "k": 20, "m": 20}),
        ("traditional", 4, TRADITIONAL),
        ("grand", 3, FINAL),
        ("grand", 4, GRAND),
    ],
)
def test_each_equation(name, step, expected):
    result = weigh()[name]
    found = by_case(result.trail[step] * (result.weights[:, 0] > 0))
    assert found == pytest.approx({case: float(weight) for case, weight in expected.items()}, rel=1e-12)


def test_the_factors_multiply_to_the_weight_and_other_subsamples_have_none():
    results = weigh()
    for result in results.values():
        *factors, weight = result.factors().values()
        assert by_case(np.prod(factors, axis=0) * (weight > 0)) == pytest.approx(by_case(weight), rel=1e-12)
    assert np.isnan(results["optimized"].weights[:, 0]).tolist() == [
        case not in "jklm" for case in "abcdefghijklmnop"
    ]


def test_under_the_rule_ignore_a_late_responder_is_in_neither_phase():
    results = weigh(late_responders="ignore")
    assert [result.weights[3, 0] for result in results.values() if not np.isnan(result.weights[3, 0])] == [
        0
    ] * 4
    assert results["two_phase"].trail[1][4] == pytest.approx(40 * 70 / 80)
    assert by_case(results["phase1"].trail[2][:4]) == pytest.approx(
        {"a": 100 / 3, "b": 100 / 3, "c": 200 / 3}
    )


@pytest.mark.parametrize(
    ("options", "alpha"),
    [
        ({"shares": [0.25, 0.75]}, 0.25),
        ({"by": "uwe", "over": "own"}, (own := 6 * 9950 / 210**2) / (8371 / 7938 + own)),
    ],
)
def test_other_ways_to_alpha(options, alpha):
    results = weigh(
        SETS | {"mixed_mode": {"steps": [{"combine": {"sets": ["phase1", "two_phase"], **options}}]}}
    )
    assert results["mixed_mode"].weights[4, 0] == pytest.approx((1 - alpha) * 45, rel=1e-12)


def test_a_replicate_that_doubles_a_case_is_the_sample_with_that_case_twice():
    """So alpha, lambda, F_D, the Phase 2 ratio and the unweighted models are all redone."""
    doubled = [0, 4, 5, 10, 14]
    factors = np.ones((16, 1))
    factors[doubled] = 2
    lines = SAMPLE.splitlines(keepends=True)
    twice = weigh(content=SAMPLE + b"".join(b"copy" + lines[row + 1] for row in doubled))
    for name, result in weigh(factors=factors).items():
        np.testing.assert_allclose(
            result.weights[:, 1], twice[name].weights[:16, 0] * factors[:, 0], rtol=1e-12
        )


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            b",2b,",
            b",2a,",
            "step 1 .subset.: A filter asks for subsample = '2b', which no case has",
        ),
        (b"sex,q", b"sex,item", "weights.phase1.steps.2..calibrate: There is no variable 'q'"),
        (
            b"responded,selected",
            b"refused,selected",
            "Set 'two_phase'.*None of the 3 eligible cases .* in Phase 2",
        ),
    ],
)
def test_what_is_missing_is_named(old, new, words):
    with pytest.raises(ValueError, match=words):
        weigh(content=SAMPLE.replace(old, new))


def test_a_phase_1_with_no_respondents_is_named():
    content = SAMPLE.replace(b"responded,,,", b"responded,selected,1,").replace(
        b"responded,not_", b"refused,not_"
    )
    with pytest.raises(ValueError, match=r"Set 'phase1': No case .* in Phase 1"):
        weigh(content=content)
