import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from fieldops.errors import InvalidInput
from fieldops.rules.rates import summarize, tallies_of, weigh_tallies
from tests.support import clustered
from tests.support.clustered import R
from weighting.estimates.composite_design import CompositeDesign
from weighting.estimates.composite_tables import composite_tables
from weighting.files import read_sample
from weighting.recipes.recipe import Recipe
from weighting.recipes.sample import Sample

DESIGN = {
    "poststratify": {"controls": "totals"},
    "model": {"terms": ["easy", "sex"]},
    "domains": ["sex", "region"],
    "etas": [0.2, 0.8],
    "ineligible": "responding",
}


def sample_of(data=None, **study):
    data = clustered.cases(followed_up=True) if data is None else data
    recipe = Recipe.parse({"weights": {"final": {}}, "study": study}, "recipe")
    cases, _ = read_sample(data.to_csv().encode(), "sample.csv", recipe)
    return Sample(cases, recipe.study, np.ones((len(cases), 1)), {}, {"totals": R["controls"]})


def tables(sample=None, **design):
    found = composite_tables(CompositeDesign.parse(DESIGN | design, "request"), sample or sample_of())
    return found | {name: pd.DataFrame(found[name]) for name in ("table1", "table2", "grid")}


def assert_as_in_r(table, column, name):
    reference = R["composite_rates"][name]
    assert_allclose(table[[column, f"{column}_se"]].T, [reference["estimate"], reference["se"]], rtol=1e-8)


@pytest.mark.parametrize("block_size", [None, 5])
def test_every_column_is_that_of_the_papers_formulas_worked_in_r(block_size):
    found = tables(replicates={"block_size": block_size})
    for name in ("initial", "follow_up"):
        assert_as_in_r(found["table1"], name, name)
    for name in ("initial", "double_sampling", "imputed", "poststratified"):
        assert_as_in_r(found["table2"], name, name)
    for eta, rows in found["grid"].groupby("eta"):
        assert_as_in_r(rows, "composite", str(eta))
    assert found["table2"]["level"].tolist()[1:] == ["F", "M", "east", "north", "west"]
    assert_allclose(found["table2"]["composite_half_width"] / found["table2"]["composite_se"], 2.262157163)


def test_by_default_the_ineligible_are_left_out():
    assert_as_in_r(tables(ineligible="excluded", etas=[0.8])["table2"], "composite", "0.8 eligible")


def test_each_domain_takes_the_eta_of_least_variance():
    found = tables(etas=[0.05, 0.3, 0.6, 0.95])
    best = found["grid"].sort_values("composite_se").groupby("level", dropna=False).head(1)
    columns = ["level", "eta", "composite", "composite_se"]
    pd.testing.assert_frame_equal(
        *(t[columns].sort_values("level", ignore_index=True) for t in (found["table2"], best))
    )
    assert found["table2"]["eta"].nunique() > 1


def test_at_the_ends_of_the_grid_it_is_one_samples_own_rate_even_where_no_control_fixes_the_domain():
    found = tables(etas=[0.001, 0.999], domains=["smokes"])
    for eta, name in [(0.001, "poststratified"), (0.999, "imputed")]:
        assert_allclose(found["grid"].query(f"eta == {eta}")["composite"], found["table2"][name], atol=1e-4)
    assert np.abs(found["table2"]["imputed"] - found["table2"]["poststratified"]).max() > 5e-3


def test_table_1_counts_cases():
    data, overall = clustered.cases(followed_up=True), tables()["table1"].iloc[0]
    followed = data[data["nrfu"] == "selected"]
    assert (overall["initial_cases"], overall["follow_up_cases"]) == (480, len(followed))
    assert overall["initial_unweighted"] == (data["nrfu"] == "").mean()
    assert overall["follow_up_unweighted"] == (followed["disposition"] != "refused").mean()


@pytest.mark.parametrize("rule", ["phase1", "ignore"])
def test_with_exclusions_certainties_and_late_responders_double_sampling_is_the_live_rate(rule):
    data = clustered.cases(followed_up=True).query("nrfu == '' or disposition != 'ineligible'").copy()
    unselected, selected = (data.index[data["nrfu"] == name] for name in ("not_selected", "selected"))
    data.loc[data["nrfu"] != "", "nrfu_probability"] = 0.6
    data.loc[unselected[:12], "disposition"] = "responded"
    data.loc[unselected[12:20], ["nrfu", "nrfu_probability"]] = "excluded", np.nan
    data.loc[selected[:10], "nrfu_probability"] = 1
    sample = sample_of(data, late_responders=rule)
    found = tables(sample, ineligible="excluded", poststratify={}, model={})
    live = summarize(weigh_tallies(tallies_of(sample.cases, {}))[0], sample.rules)["weighted"][
        "response_rate"
    ]
    # With equal chances and no predictors, the imputed value is the follow-up's own rate.
    overall = found["table2"].iloc[0]
    assert [overall["double_sampling"], overall["imputed"]] == pytest.approx([live, live], rel=1e-9)
    assert len(found["warnings"]) == (rule == "phase1")


def test_a_predictor_needs_values_only_in_the_pool():
    data = clustered.cases(followed_up=True)
    found = tables(sample_of(data.assign(easy=data["easy"].where(data["nrfu"] != ""))))
    assert_allclose(found["table2"]["composite"], tables()["table2"]["composite"], atol=0.005)
    with pytest.raises(InvalidInput, match="'easy' is missing for"):
        tables(sample_of(data.assign(easy=data["easy"].where(data["nrfu"] == ""))))


def test_where_is_the_same_as_having_only_those_cases():
    data = clustered.cases(followed_up=True).assign(
        nrfu_stratum=lambda frame: frame["stratum"].where(frame["nrfu"] != "")
    )
    limited = tables(sample_of(data), where={"stratum": ["b", "c"]}, poststratify={"terms": ["sex"]})
    alone = tables(sample_of(data[data["stratum"] != "a"]), poststratify={"terms": ["sex"]})
    assert_allclose(*(each["table2"][["composite", "composite_se"]] for each in (limited, alone)), rtol=1e-8)


def test_a_domain_that_a_replicate_empties_of_follow_up_is_named():
    data = clustered.cases(followed_up=True).assign(kind="common")
    refusal = data.query(
        "stratum == 'b' and psu == 2 and nrfu == 'selected' and disposition == 'refused'"
    ).index[0]
    data.loc[[refusal, *data.index[data["nrfu"] != "selected"][::9]], "kind"] = "rare"
    with pytest.raises(InvalidInput) as caught:
        tables(sample_of(data), domains=["kind"], replicates={"block_size": 3})
    assert caught.value.message == (
        "Replicate 5, without PSU '2' of stratum 'b': The follow-up has no nonrespondent in 'kind = rare', "
        "so the imputed rate cannot be made to agree with that of double sampling."
    )


@pytest.mark.parametrize(
    ("data", "design", "words"),
    [
        (clustered.cases(), {}, "nothing to impute"),
        (
            None,
            {"model": {"terms": ["easy"], "upper": 1.2}},
            "The imputation model: .* `upper` must be at least",
        ),
        (None, {"poststratify": {"controls": "totals", "upper": 1.001}}, "Post-stratifying sample A"),
        (None, {"domains": [], "compare": "domains"}, "name them in `domains`"),
        (None, {"domains": ["income"], "compare": "domains"}, "differences, and the limit is 20,000"),
        (None, {"etas": [1]}, r"etas\[0\]"),
        (None, {"domains": ["sex*"]}, "names a variable"),
    ],
)
def test_refusals(data, design, words):
    with pytest.raises(InvalidInput, match=words):
        tables(sample_of(data), **design)


def test_the_origin_of_a_number_that_only_the_pool_has_changes_nothing():
    data = clustered.cases(followed_up=True)
    rooms, model = data["rooms"].where(data["nrfu"] != ""), {"terms": [{"numeric": "rooms"}]}
    near, far = (
        tables(sample_of(data.assign(rooms=rooms + shift)), model=model)["table2"] for shift in (0, 1950)
    )
    pd.testing.assert_frame_equal(near, far, rtol=1e-7)


def test_a_level_where_all_who_were_followed_up_responded_can_be_fitted_to_the_follow_up():
    data = clustered.cases(followed_up=True).assign(kind="other")
    keen = data.query("nrfu == 'selected' and disposition == 'responded'").index[::3]
    data.loc[[*keen, *data.index[data["nrfu"] == "not_selected"][::40]], "kind"] = "keen"
    with pytest.raises(InvalidInput, match=r"'kind = keen'.* propensity above 1.*`fit_to: follow_up`"):
        tables(sample_of(data), model={"terms": ["kind"]})
    found = tables(sample_of(data), model={"terms": ["kind", "sex"], "fit_to": "follow_up"}, domains=["kind"])
    assert found["table2"].set_index("level")["imputed"]["keen"] == pytest.approx(1, rel=1e-12)


def test_a_domain_within_one_psu_has_no_error_even_if_no_replicate_empties_it():
    data = clustered.cases(followed_up=True).eval("town = stratum == 'a' and psu == 2")
    found = tables(
        sample_of(data), domains=["town"], compare="domains", replicates={"method": "group_jackknife"}
    )
    assert found["table2"][["composite_se", "initial_se", "eta"]].isna().all(axis=1).tolist() == [
        False,
        False,
        True,
    ]
    assert found["differences"][0]["composite_se"] is found["differences"][0]["composite_p_value"] is None
    assert "'town = True'" in found["warnings"][0]


@pytest.mark.parametrize("design", [{}, {"poststratify": {}, "model": {}, "domains": []}])
def test_a_follow_up_to_which_all_responded_is_refused_as_such_and_its_remedy_works(design):
    data = clustered.cases(followed_up=True)
    data.loc[data["nrfu"] == "selected", "disposition"] = "responded"
    with pytest.raises(InvalidInput, match=r"Every case that was selected .* `fit_to: follow_up`"):
        tables(sample_of(data), **design)
    found = tables(sample_of(data), **design | {"model": {"fit_to": "follow_up"}})
    assert_allclose(found["table2"][["double_sampling", "imputed", "composite"]], 1)
    assert "The errors leave out the doubt" in found["warnings"][0]


def test_a_domain_in_which_all_responded_is_refused_as_such_and_its_remedy_works():
    data = clustered.cases(followed_up=True)
    data.loc[(data["nrfu"] == "selected") & (data["region"] == "west"), "disposition"] = "responded"
    with pytest.raises(
        InvalidInput, match=r"^The follow-up has no nonrespondent in 'region = west'.* a term of"
    ):
        tables(sample_of(data))
    found = tables(sample_of(data), model={"terms": ["easy", "region"], "fit_to": "follow_up"})["table2"]
    assert_allclose(found.query("level == 'west'")[["imputed", "composite"]], 1)


def test_a_replicate_without_the_only_nonrespondent_is_not_blamed_on_the_domains():
    data = clustered.cases(followed_up=True)
    refusals = data.query("nrfu == 'selected' and disposition == 'refused'").index
    data.loc[refusals[1:], "disposition"] = "responded"
    with pytest.raises(
        InvalidInput, match=r"^Replicate 1, .* no nonrespondent, so .* `response_rate` serves"
    ):
        tables(sample_of(data), domains=[], model={"terms": ["easy", "sex"], "fit_to": "follow_up"})


def test_differences_between_domains_are_those_worked_in_r():
    assert tables()["differences"] == []
    found = pd.DataFrame(tables(compare="domains", etas=[0.8])["differences"])
    assert found[["by", "level", "minus_level"]].to_numpy().tolist() == [
        ["sex", "F", "M"],
        ["region", "east", "north"],
        ["region", "east", "west"],
        ["region", "north", "west"],
    ]
    for name in ("initial", "double_sampling", "imputed", "poststratified", "composite"):
        reference = pd.DataFrame(R["rate_differences"]["0.8" if name == "composite" else name])
        assert_allclose(found[[name, f"{name}_se", f"{name}_p_value"]], reference, rtol=1e-6)


def test_a_difference_of_composite_rates_takes_each_at_its_own_eta():
    found = tables(compare="domains", etas=[0.05, 0.3, 0.6, 0.95])
    rates = found["table2"].set_index("level")["composite"]
    for row in found["differences"]:
        assert row["composite"] == pytest.approx(rates[row["level"]] - rates[row["minus_level"]], abs=1e-15)
