import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fieldops.errors import Conflict, InvalidInput
from tests.support import clustered
from weighting.files import read_sample, weigh_files
from weighting.outputs import folder
from weighting.recipes.engine import run_sets, run_unreported
from weighting.recipes.recipe import Recipe
from weighting.recipes.weighing import Weighing


def weighing(data, sets=None, **replicates):
    recipe = Recipe.parse({"weights": sets or {"final": {}}, "replicates": replicates}, "recipe")
    cases, _ = read_sample(data.to_csv(index_label="case_id").encode(), "sample.csv", recipe)
    return Weighing(recipe, cases, recipe.study, {})


def factors(data, **replicates):
    plan = weighing(data, **replicates).plan
    return plan, plan.factors(range(1, len(plan) + 1))


def variance(data, **replicates):
    plan, matrix = factors(data, **replicates)
    return plan.coefficients @ (data["y"].to_numpy() @ (matrix - 1)) ** 2


def strata(*sizes, seed=0):
    stratum = np.repeat(np.arange(len(sizes)), sizes)
    return pd.DataFrame({"stratum": stratum, "y": np.random.default_rng(seed).normal(10 * stratum, 1)})


def textbook(data):
    return (data.groupby("stratum")["y"].var() * data.groupby("stratum").size()).sum()


def test_with_a_group_for_each_case_the_extended_jackknife_is_the_textbook_variance():
    data = strata(2, 3, 7)
    assert variance(data) == pytest.approx(textbook(data), rel=1e-12)


@pytest.mark.parametrize(
    "replicates",
    [{"count": 10}, {"group_size": 4}, {"method": "bootstrap", "count": 10}],
    ids=["across strata", "within strata", "bootstrap"],
)
def test_on_average_each_method_gives_the_textbook_variance(replicates):
    data = strata(2, 2, 3, 3, 5, 8, 20)
    sample = weighing(data).sample
    found = []
    for seed in range(400):
        plan = weighing(data.head(2), **replicates, seed=seed).recipe.replicates.plan(sample, pytest.fail)
        found.append(
            plan.coefficients @ (data["y"].to_numpy() @ (plan.factors(range(1, len(plan) + 1)) - 1)) ** 2
        )
    assert np.mean(found) == pytest.approx(textbook(data), abs=3 * np.std(found) / 20)


@pytest.mark.parametrize(
    "replicates", [{}, {"group_size": 5}, {"method": "bootstrap"}, {"grouping": "singh"}]
)
def test_replicates_keep_each_stratums_size_and_ignore_the_order_of_rows(replicates):
    data = strata(2, 9, 150)
    _, matrix = factors(data, **replicates)
    assert matrix.min() >= 0
    assert_allclose(pd.DataFrame(matrix - 1).groupby(data["stratum"]).sum(), 0, atol=1e-9)
    shuffled = data.sample(frac=1, random_state=1)
    assert_array_equal(factors(shuffled, **replicates)[1], matrix[shuffled.index])
    assert not np.array_equal(factors(data, **replicates, seed=2)[1], matrix)


def test_a_seed_gives_the_same_replicates_in_every_release():
    assert_allclose(
        factors(strata(4), method="bootstrap", count=2, seed=7)[1].T * 3 / 4, [[0, 1, 2, 0], [0, 3, 0, 0]]
    )
    assert factors(strata(6), count=2, seed=7)[1][:, 0].tolist() == [0, 0, 2, 2, 2, 0]


def test_groups_of_unequal_size_are_unbiased():
    """Three cases in two groups can be split in three ways."""
    data = strata(3)
    found = {round(variance(data, group_size=2, seed=seed), 9) for seed in range(20)}
    assert (len(found), np.mean(list(found))) == (3, pytest.approx(textbook(data)))


def test_groups_never_break_up_a_psu():
    data = clustered.cases()
    for replicates in ({"method": "group_jackknife", "count": 4}, {"group_size": 2}, {"method": "bootstrap"}):
        by_psu = pd.DataFrame(factors(data, **replicates)[1]).groupby([data["stratum"], data["psu"]])
        assert (by_psu.nunique() == 1).all(axis=None)


def test_a_stratum_without_psus_is_cut_into_groups_beside_those_with_them():
    data = clustered.cases()
    plan, _ = factors(data.assign(psu=data["psu"].where(data["stratum"] != "b")))
    assert plan.coefficients.tolist() == [2 / 3] * 3 + [19 / 20] * 20 + [4 / 5] * 5
    assert [plan.name(3), plan.name(4)] == [
        "Replicate 3, without PSU '3.0' of stratum 'a'",
        "Replicate 4, without a group of stratum 'b'",
    ]


def test_the_papers_grouping_spreads_respondents_and_says_what_that_costs():
    data = clustered.cases(followed_up=True).drop(columns="psu")
    plan, matrix = factors(data, grouping="singh")
    assert len(plan) == round(480 / 35)
    members = pd.DataFrame(matrix == 0)
    assert (members.sum(axis=1) == 1).all()
    responded, stratum = data["disposition"] == "responded", data["stratum"][members.idxmax()].to_numpy()
    for rows in (
        data["nrfu"].notna(),
        responded & (data["nrfu"] == ""),
        responded & (data["nrfu"] == "selected"),
    ):
        counts = members[rows].sum()
        assert counts.min() >= 1
        assert counts.groupby(stratum).agg(np.ptp).max() <= 1
    assert "understate" in weighing(data, grouping="singh").full_sample([], [])[1]["warnings"][0]


def test_cases_without_a_base_weight_are_outside_the_design():
    data = clustered.cases()
    data.loc[0, ["base_weight", "stratum", "psu"]] = np.nan
    assert len(weighing(data).plan) == 12


def replicate_weights(run):
    results, _ = run.full_sample([], [])
    full = {name: results[name].weights[:, 0] for name in run.recipe.published()}
    return pd.concat([run.block(numbers, full)["composite"].to_pandas() for numbers in run.blocks()], axis=1)


def test_the_size_of_the_blocks_changes_nothing():
    data = clustered.cases(followed_up=True)
    whole, single = (
        replicate_weights(
            weighing(data, clustered.TWO_PHASE_SETS, method="bootstrap", count=6, block_size=size)
        )
        for size in (6, 1)
    )
    pd.testing.assert_frame_equal(whole, single, rtol=1e-10)
    assert (whole.isna().all(axis=1) == (data["disposition"] == "ineligible")).all()


@pytest.mark.parametrize(
    "steps",
    [
        ["unknown_eligibility", {"nonresponse": {"terms": ["stratum"], "method": "classes"}}],
        [
            {"nonresponse": {"terms": ["stratum"], "method": "logistic", "among": "all"}},
            {"calibrate": {"terms": ["stratum"], "controls": {"set": "composite"}, "trim": {"median": 3}}},
        ],
    ],
    ids=["classes", "logistic and trimmed"],
)
def test_leaving_out_the_steps_accounts_changes_no_weight(steps):
    sets = clustered.TWO_PHASE_SETS | {"other": {"steps": steps}, "last": {"from": "other"}}
    run = weighing(clustered.cases(followed_up=True), sets, method="bootstrap", count=3)
    sample = run.sample.with_replicates(run.plan, range(1, 4))
    reported, unreported = run_sets(run.recipe, sample, []), dict(run_unreported(run.recipe, sample))
    assert unreported.keys() == sets.keys()
    for name, weights in unreported.items():
        assert_array_equal(weights, reported[name].weights)


def test_a_block_that_disagrees_with_the_full_sample_is_refused():
    run = weighing(strata(5))
    with pytest.raises(Conflict, match="other full-sample weights"):
        run.block(range(1, 3), {"final": np.full(5, 1.001)})


@pytest.fixture
def weigh_into(tmp_path):
    def weigh(data, steps=(), **recipe):
        (tmp_path / "sample.csv").write_text(data.to_csv(index_label="case_id"))
        (tmp_path / "recipe.json").write_text(json.dumps({"weights": {"final": {"steps": steps}}, **recipe}))
        return weigh_files(tmp_path / "recipe.json", tmp_path / "sample.csv", tmp_path / "out")

    return weigh


def test_weigh_writes_replicates_and_their_coefficients(weigh_into, tmp_path, monkeypatch):
    monkeypatch.setattr(folder, "ROWS_IN_A_GROUP", 2)
    data = pd.DataFrame(
        {
            "stratum": list("aabbb"),
            "psu": [1, 2, 1, 2, 3],
            "disposition": ["responded"] * 3 + ["refused", "ineligible"],
        },
        index=["=1", "007", "c", "d", "e"],
    )
    record = weigh_into(data, replicates={"method": "jackknife", "block_size": 2})
    assert (tmp_path / "out/replicates_final.csv").read_text().split() == [
        "case_id,rep_1,rep_2,rep_3,rep_4,rep_5",
        "'=1,0.0,2.0,1.0,1.0,1.0",
        "007,2.0,0.0,1.0,1.0,1.0",
        "c,1.0,1.0,0.0,1.5,1.5",
        "d,0.0,0.0,0.0,0.0,0.0",
        "e,,,,,",
    ]
    assert record["replicates"]["coefficients"] == [1 / 2] * 2 + [2 / 3] * 3
    assert "5 replicates by the delete-one-PSU jackknife" in (tmp_path / "out/report.html").read_text()
    coefficients = "0.5 0.5 0.6666666666666666 0.6666666666666666 0.6666666666666666"
    assert f"local multipliers {coefficients}\n" in (tmp_path / "out/replicates_final.do").read_text()
    assert f"df=3 jkcoefs=(\n    {coefficients}\n" in (tmp_path / "out/replicates_final.sas").read_text()


def test_old_replicates_are_not_left_beside_new_weights(weigh_into, tmp_path):
    weigh_into(strata(4), replicates={})
    (tmp_path / "out/replicates_mine.csv").write_text("kept")
    weigh_into(strata(4))
    assert [path.name for path in (tmp_path / "out").glob("replicates*")] == ["replicates_mine.csv"]


def test_a_replicate_that_fails_is_named_and_nothing_is_written(weigh_into, tmp_path):
    data = clustered.cases().assign(kind="common", disposition="responded")
    data.loc[0, ["kind", "disposition"]] = "rare", "refused"
    data.loc[479, "kind"] = "rare"
    with pytest.raises(InvalidInput) as caught:
        weigh_into(data, [{"nonresponse": {"terms": ["kind"]}}], replicates={"block_size": 5})
    assert caught.value.message.startswith(
        "Replicate 12, without PSU '5' of stratum 'c': Set 'final', step 1"
    )
    assert (caught.value.details["replicate"], caught.value.details["cells"]) == (12, ["kind = rare"])
    assert list((tmp_path / "out").iterdir()) == []


@pytest.mark.parametrize(
    ("data", "replicates", "words"),
    [
        (strata(3, 1), {}, "Replicates: There is only one PSU in stratum '1'"),
        (strata(3), {"psu": "school"}, "at replicates: There is no variable 'school'"),
        (strata(3), {"method": "bootstrap", "group_size": 2}, "no groups"),
        (strata(3), {"count": 3, "grouping": "singh"}, "Give `count`"),
        (strata(2001).assign(psu=range(2001)), {}, "2,001 replicates, and the limit is 2,000"),
        (clustered.cases(), {"count": 5}, "a replicate for each PSU"),
        (clustered.cases(), {"grouping": "singh"}, "break up the PSUs"),
    ],
)
def test_refusals(data, replicates, words):
    with pytest.raises(InvalidInput, match=words):
        weighing(data, **replicates).blocks()
