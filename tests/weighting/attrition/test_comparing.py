import json
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from benchmarks.attrition_simulation import simulate
from fieldops.errors import InvalidInput
from server.demo.simulated_panel import panel
from tests.support import gss

SIX = """
    case_id,base_weight,group,y,disposition
    a,1,x,1,responded  b,2,x,0,responded  c,3,x,1,refused
    d,2,z,1,responded  e,2,z,0,refused    f,9,z,1,ineligible
"""
CLASSES = {"cells": {"method": "classes", "terms": ["group"]}}
WAVE_4 = {"4": {"responded": {"in_wave_4": 1}}}


def test_a_tiny_panel_worked_by_hand_and_by_enumeration(compare):
    """Half of each group's weight responds, so p is 1/2. For y, d is 1, 0, -3, 2 and 0, and t is 6."""
    result = compare(SIX, items=["y"], models=CLASSES, cells="group", permutations=4000)
    (y, population), (model,) = result["items"], result["models"]
    assert [y["delta"], y["m_cum"], y["bound"]] == pytest.approx([0, 4 / 6, 1.2286 * 14**0.5 / 6])
    exact = np.mean([np.abs(np.cumsum(order)).max() for order in permutations([1, 0, -3, 2, 0])]) / 6
    assert abs(y["m"] - exact) < 3 * y["m_se"] < 0.005
    assert abs(y["m_star"] - 2.5 / 6) < 3 * y["m_star_se"] < 0.005  # 2 if a comes before c, and else 3
    assert y["threshold"] == pytest.approx(y["bound"] + 2.576 * y["m_se"])
    assert model["M"] == pytest.approx((y["m"] + population["m"]) / 2)
    assert [model["deviance"], model["df"], model["aic"]] == pytest.approx(
        [10 * np.log(2), 2, 10 * np.log(2) + 4]
    )
    assert result["waves"] == [
        {"wave": "this wave", "eligible": 5, "respondents": 3, "nonresponse": "'refused: 2'"}
    ]


def test_the_gss_panel_agrees_with_r(compare, shared_data, run_r, tmp_path):
    """R fits the models with glm and rakes with survey. Its own permutations give m to Monte Carlo error."""
    models = {
        "main": {"terms": ["sex_w1", "race_w1", "degree_w1", {"numeric": "adults_w1"}], "missing": "level"}
    }
    models["crossed"] = {"terms": ["sex_w1*race_w1", "region_w1"], "weighted": False}
    rows = pd.read_csv(shared_data / "gss_panel_2016_2020.csv", dtype=str, index_col=0)
    result = compare(
        rows,
        columns=gss.COLUMNS,
        codes=gss.CODES,
        where={"samptype": 2018, "not": {"adults_w1": None}},
        items=["degree_w1=3", "adults_w1"],
        population=False,
        models=models,
        rake={"terms": ["sex_w1", "region_w1"]},
        permutations=1000,
    )
    rows.to_csv(tmp_path / "gss.csv")
    theirs = run_r(
        """
        suppressMessages(library(survey)); set.seed(1); options(digits = 15)
        d <- subset(read.csv("gss.csv"), samptype == 2018 & panstat < 3 & !is.na(adults_w1))
        d$r <- d$panstat == 1; d$w <- d$wtssnr_w1
        for (name in c("sex_w1", "race_w1", "degree_w1", "region_w1")) d[[name]] <- factor(d[[name]])
        tight <- glm.control(epsilon = 1e-13)
        fits <- list(
          glm(r ~ sex_w1 + race_w1 + degree_w1 + adults_w1, quasibinomial, d,
              weights = w / mean(w), control = tight),
          glm(r ~ sex_w1 * race_w1 + region_w1, binomial, d, control = tight))
        for (fit in fits) {
          adjusted <- raked <- d$w * d$r / fitted(fit)
          design <- svydesign(~1, weights = adjusted[d$r], data = d[d$r, ])
          margins <- list(xtabs(w ~ sex_w1, d), xtabs(w ~ region_w1, d))
          closely <- list(maxit = 200, epsilon = 1e-12)
          raked[d$r] <- weights(rake(design, list(~sex_w1, ~region_w1), margins, closely))
          for (final in list(adjusted, raked)) for (y in list(d$degree_w1 == 3, d$adults_w1)) {
            b <- (final - d$w) * y / sum(d$w * y)
            worst <- replicate(1000, max(abs(cumsum(sample(b)))))
            within <- replicate(1000, max(abs(cumsum(b[order(d$sex_w1, d$region_w1, runif(nrow(d)))]))))
            cat(deviance(fit), fit$rank, sum(b), 1.2286 * sqrt(sum(b^2)),
                sum(abs(tapply(b, list(d$sex_w1, d$region_w1), sum))), mean(worst), mean(within), "")
          }
        }
        """,
        tmp_path,
    )
    fits = {row["model"]: row for row in result["models"]}
    for row, expected in zip(result["items"], np.reshape(theirs, (8, 7)), strict=True):
        ours = [
            fits[row["model"]]["deviance"],
            fits[row["model"]]["df"],
            row["delta"],
            row["bound"],
            row["m_cum"],
        ]
        assert ours == pytest.approx(expected[:5], rel=1e-8, abs=1e-10)
        for name, value in zip(("m", "m_star"), expected[5:], strict=True):
            assert abs(row[name] - value) < 4 * 2**0.5 * row[f"{name}_se"]


def test_the_true_model_beats_one_that_omits_a_driver_and_the_omission_is_flagged():
    found = simulate(runs=4, cases=8000)
    assert (found["true_model_wins"], found["omission_flagged"], found["driver_flagged_in_true_model"]) == (
        1,
        1,
        0,
    )


def test_a_models_figures_depend_on_neither_row_order_nor_its_rivals(compare):
    people, options = panel(500, 1), {"items": ["Pov"], "waves": WAVE_4, "cells": "Sex", "permutations": 5}
    alone = compare(people, models={"a": {"terms": ["Renter"]}}, **options)["items"]
    rivals = {"b": {"terms": ["Sex"]}, "a": {"terms": ["Renter"]}}
    among = compare(people.sample(frac=1, random_state=1), models=rivals, **options)["items"]
    pd.testing.assert_frame_equal(pd.DataFrame(among[2:]), pd.DataFrame(alone), rtol=1e-10, atol=1e-14)
    assert (
        compare(people, models={"a": {"terms": ["Renter"]}}, seed=2, **options)["items"][0]["m"]
        != alone[0]["m"]
    )


def test_each_wave_has_its_own_eligible_cases_and_raking_meets_its_totals(compare):
    people = panel(800, 2).assign(dead=lambda rows: (1 - rows["in_wave_12"]) * rows["SocSec"])
    waves = WAVE_4 | {"12": {"responded": {"in_wave_12": 1}, "ineligible": {"dead": 1}}}
    result = compare(people, items=["Pov"], waves=waves, models={"flat": {}}, rake={"terms": ["Pov"]})
    assert [row["eligible"] for row in result["waves"]] == [800, 800 - people["dead"].sum()]
    alive = people[people["dead"] == 0]
    stayed = alive[alive["in_wave_12"] == 1]
    shares = [np.average(rows["Pov"], weights=rows["base_weight"]) for rows in (stayed, alive)]
    deltas = {(row["wave"], row["raked"]): row["delta"] for row in result["items"] if row["item"] == "Pov"}
    assert [deltas["12", False], deltas["12", True]] == pytest.approx(
        [shares[0] / shares[1] - 1, 0], abs=1e-8
    )
    means = [
        np.mean([row["M"] for row in result["models"] if row["raked"] == raked]) for raked in (False, True)
    ]
    assert [result["ranking"][0][name] for name in ("value", "raked_value")] == pytest.approx(means)


def test_raking_to_outside_totals_is_measured_against_a_first_wave_raked_likewise(compare):
    people, options = panel(600, 5), {"items": ["Pov"], "waves": WAVE_4, "models": {"a": {}}, "cells": "Sex"}
    totals = {
        "t": {
            "Sex": {
                str(sex): 1000 * total for sex, total in people.groupby("Sex")["base_weight"].sum().items()
            }
        }
    }
    outside, own = (
        compare(people, totals, rake={"controls": "t"}, **options),
        compare(people, rake={"terms": ["Sex"]}, **options),
    )
    pd.testing.assert_frame_equal(
        pd.DataFrame(outside["items"]), pd.DataFrame(own["items"]), rtol=1e-7, atol=1e-9
    )


def test_what_would_mislead_is_pointed_out(compare):
    people = panel(300, 6).assign(centred=lambda rows: rows["Age"] - 6.4)
    people["in_wave_4"] = people["in_wave_4"].astype(str).where(people["Age"] > 1)
    models = {"a": {}, "b": {"weighted": False}}
    result = compare(people, items=["centred"], waves=WAVE_4, models=models)
    assert f"'(blank): {(people['Age'] == 1).sum()}'" in result["waves"][0]["nonresponse"]
    for part in ("in_wave_4 is blank", "'centred' largely cancel", "deviances cannot be compared"):
        assert part in " ".join(result["warnings"])


def test_weight_that_a_follow_up_does_not_cover_is_reported(compare):
    sample = """case_id,y,disposition,nrfu,nrfu_probability
        a,1,responded,, b,1,responded,selected,0.5 c,1,refused,selected,0.5 d,1,refused,not_selected,0.5
        e,1,hostile_refusal,excluded,"""
    result = compare(sample, items=["y"], models={"a": {}})
    assert result["items"][0]["delta"] == pytest.approx(-1 / 5)
    assert "No step covers 1 eligible nonrespondent" in " ".join(result["warnings"])


def test_awkward_models_get_a_declared_treatment_or_a_reason_and_never_nan(compare):
    people = panel(600, 3)
    people = people.assign(
        Owner=1 - people["Renter"],
        Keen=people["in_wave_4"] * people["College"],
        Gone=(1 - people["in_wave_4"]) * people["College"],
        Score=people["in_wave_4"] + people["Age"] / 100,
        Gaps=people["Sex"].where(people["Age"] > 1),
        Same=5,
    )
    terms = {
        "plain": ["Renter"],
        "collinear": ["Renter", "Owner", {"numeric": "Same"}],
        "keen": ["Keen", "Renter"],
    }
    terms |= {"gone": ["Gone"], "score": [{"numeric": "Score"}], "gaps": ["Gaps"]}
    models = {name: {"terms": each} for name, each in terms.items()} | {
        "level": {"terms": ["Gaps"], "missing": "level"}
    }
    result = compare(people, items=["Pov"], waves=WAVE_4, models=models)
    json.dumps(result, allow_nan=False)
    assert {row["model"]: row["code"] for row in result["failed"]} == {
        "gone": "empty_cell",
        "score": "separation",
        "gaps": "missing_values",
    }
    fits = {row["model"]: row for row in result["models"]}
    assert [fits[name]["df"] for name in ("plain", "collinear", "keen", "level")] == [2, 2, 3, 3]
    assert fits["plain"]["rank"] == fits["collinear"]["rank"]
    said = " ".join(result["warnings"])
    assert "'Owner', 'Same' adds nothing" in said
    assert f"separate {people['Keen'].sum()} respondents" in said
    assert "Model 'gone' is not ranked" in said


@pytest.mark.parametrize(
    ("changes", "options", "cause"),
    [
        ({"a,1,x,1": "a,1,x,"}, {}, "'y' is missing for 1 case \\('a'\\)"),
        ({"c,3,x,1": "c,3,x,-1"}, {}, "total of 'y' is 0"),
        ({"a,1,x,1": "a,1,x,yes"}, {}, "The item 'y'.*not a number"),
        ({}, {"items": ["group=w"]}, "No case has group = 'w'"),
        ({}, {"items": ["y", "Y"]}, "given twice"),
        ({}, {"items": ["why"]}, "at items"),
        ({}, {"rake": {}}, "needs `terms`"),
        ({}, {"rank_by": "M_star"}, "need `cells`"),
        ({"refused": "responded"}, {}, "Every eligible case responded"),
        ({"d,2,z,1,responded": "d,2,z,1,refused"}, {}, "No model could be fitted.*group = z"),
        ({}, {"waves": {"2": {"responded": {"y": 1}, "ineligible": {"group": "z"}}}}, "both responded and"),
        ({}, {"waves": {"2": {"responded": {"y": "yes"}}}}, "Wave '2'.*no case has"),
    ],
)
def test_what_cannot_be_compared_is_named(compare, changes, options, cause):
    sample = SIX
    for old, new in changes.items():
        sample = sample.replace(old, new)
    with pytest.raises(InvalidInput, match=cause):
        compare(sample, **{"items": ["y"], "models": CLASSES, **options})


def test_a_missing_item_can_count_as_zero(compare):
    result = compare(SIX.replace("b,2,x,0", "b,2,x,"), items=["y"], models=CLASSES, missing_items="zero")
    assert result["items"] == compare(SIX, items=["y"], models=CLASSES)["items"]
    assert "counts as 0" in result["warnings"][0]
