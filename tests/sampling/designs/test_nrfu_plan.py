"""The references are hand calculations, the dry run, exhaustive search and simulated draws."""

import json

import numpy as np
import pytest

from fieldops.errors import InvalidInput
from sampling.designs.nrfu_outlook import outlook
from sampling.designs.nrfu_plan import PlanRequest, plan_draw
from sampling.designs.nrfu_selection import plan_strata, select
from tests.sampling.designs.test_nrfu import CASES, case, frame, planned
from tests.support.manual import example

COSTS = {"fixed": 1000, "per_case": 30, "per_complete": 40}
STRATIFIED = {"strata": ["region"], "sort": ["age"], "certainty": {"flag": 1}}


def study(respondents, nonrespondents, weights=1.0):
    kinds = frame(case(disposition="responded"), case())
    cases = kinds.iloc[[0] * respondents + [1] * nonrespondents].reset_index(drop=True)
    return cases.assign(case_id=cases.index.astype(str), base_weight=weights)


def plan(cases, **request):
    return json.loads(json.dumps(plan_draw(cases, PlanRequest.parse(request, "plan")), allow_nan=False))


def test_a_point_by_hand():
    """100 of 400 are drawn and 50 respond, so each weighs 8: ESS = 1000^2 / (600 + 50 * 64)."""
    points = plan(study(600, 400), costs=COSTS, steps=4)["points"]
    assert [point["fraction"] for point in points] == [0.25, 0.5, 0.75, 1]
    assert points[0] == pytest.approx(
        {
            "n": 100,
            "fraction": 0.25,
            "selected": 100,
            "cost": 1000 + 100 * 30 + 50 * 40,
            "completes": 50,
            "respondents": 650,
            "uwe": 650 * 3800 / 1000**2,
            "effective_sample_size": 1000**2 / 3800,
            "largest_phase2_factor": 4,
        }
    )


def test_unequal_weights_by_hand():
    """Sizes 1, 2, 3 and 4 with n = 2 have chances of 0.2 to 0.8, so all weigh 5, and 10 once half respond."""
    found = plan(study(2, 4, [5.0, 5, 1, 2, 3, 4]), steps=2)["points"][0]
    assert found["effective_sample_size"] == pytest.approx(20**2 / (25 + 25 + 1 * 10**2))


@pytest.mark.parametrize("reserve", [0, 6])
def test_each_point_is_the_dry_run_and_each_gap_a_refusal(reserve):
    found = plan(CASES, **STRATIFIED, reserve=reserve, conversion_rate=0.4, costs=COSTS, steps=37)
    points = {point["n"]: point for point in found["points"]}
    for n in range(1, 39):
        design = planned(CASES, **STRATIFIED, reserve=reserve, n=n)
        if n not in points:
            with pytest.raises(InvalidInput):
                outlook(CASES, *design, 0.4)
            continue
        dry_run = outlook(CASES, *design, 0.4)
        for name in ("respondents", "uwe", "effective_sample_size", "largest_phase2_factor"):
            assert points[n][name] == dry_run["expected"][name]
        assert points[n]["cost"] == pytest.approx(1000 + (n + 1) * (30 + 0.4 * 40))  # one is certain


@pytest.mark.parametrize("size", ["base_weight", None])
def test_the_curve_agrees_with_simulated_draws(size):
    random = np.random.default_rng(2)
    weights = random.lognormal(0, 0.5, 4000)
    cases = study(2000, 2000, weights)
    for point in plan(cases, size=size, conversion_rate=0.6, costs=COSTS, steps=3)["points"]:
        pool, design = planned(cases, n=point["n"], size=size)
        simulated = []
        for seed in range(60):
            selected = select(pool.sample(frac=1, random_state=seed), design, seed).query(
                "status == 'selected'"
            )
            converted = selected[random.random(len(selected)) < 0.6]
            final = np.append(weights[:2000], weights[converted.index] / converted["probability"] / 0.6)
            cost = 1000 + 30 * len(selected) + 40 * len(converted)
            simulated.append([cost, len(converted), final.sum() ** 2 / (final**2).sum()])
        errors = np.mean(simulated, axis=0) - [
            point[k] for k in ("cost", "completes", "effective_sample_size")
        ]
        assert np.all(np.abs(errors) < 3 * np.std(simulated, axis=0) / 60**0.5)


@pytest.mark.parametrize(("budget", "n"), [(7150, 123), (7149.99, 122), (1050, 1), (1e15, 400)])
def test_the_largest_sample_within_the_budget(budget, n):
    found = plan(study(600, 400), costs=COSTS, budget=budget)
    assert found["within_budget"]["n"] == n
    assert found["within_budget"] in found["points"]


def test_a_budget_that_is_met_to_the_cent():
    assert plan(study(5, 10), costs={"per_case": 0.1}, budget=0.3)["within_budget"]["n"] == 3


def test_the_budget_pays_for_certainties_first_and_not_for_the_reserve():
    found = plan(CASES, **STRATIFIED, reserve=2, costs={"per_case": 10}, budget=150)["within_budget"]
    assert (found["n"], found["selected"], found["cost"]) == (14, 15, 150)


@pytest.mark.parametrize("budget", [0, 999, 1199])
def test_a_budget_that_pays_for_no_draw_says_so(budget):
    """Three strata and a certainty need 1000 + 4 * 50."""
    found = plan(CASES, **STRATIFIED, costs=COSTS, budget=budget)
    assert found["within_budget"] is None
    assert "pays for no draw" in found["warnings"][-1]


def test_the_best_value_by_hand():
    """(R + M / (f r)) (F + c f M) is least at f = sqrt(F / (r R c)) = sqrt(2535 / 15000) = 0.411."""
    assert plan(study(600, 400), costs=COSTS | {"phase1": 1535})["best_value"]["n"] == 164
    assert plan(study(600, 400), costs=COSTS | {"phase1": 1e6})["best_value"]["fraction"] == 1
    assert plan(study(600, 400), costs=COSTS)["best_value"] is None


@pytest.mark.parametrize("seed", range(6))
def test_the_best_value_is_that_of_an_exhaustive_search(seed):
    random = np.random.default_rng(seed)
    cases, spent = study(150, 90, random.lognormal(0, 1, 240)), 10 ** random.uniform(0, 4)
    costs = {"per_case": 30, "phase1": spent}
    every = plan(cases, costs=costs, steps=90)["points"]
    best = max(every, key=lambda point: point["effective_sample_size"] / (spent + point["cost"]))
    assert plan(cases, costs=costs, steps=1 + seed)["best_value"] == best


@pytest.mark.parametrize(("seed", "reserve"), [(5, 60), (6, 80)])
def test_a_large_reserve_ends_the_range_at_the_last_size_that_can_be_drawn(seed, reserve):
    random = np.random.default_rng(seed)
    cases = study(200, 400, random.lognormal(0, 1.2, 600))
    cases["variables.region"] = random.choice(list("abc"), 600)
    found = plan(cases, strata=["region"], reserve=reserve, costs={"per_case": 1}, budget=300)
    last = found["points"][-1]["n"]
    assert found["within_budget"]["n"] == last < 300
    pool, design = planned(cases, strata=["region"], reserve=reserve, n=last)
    for n in range(last + 1, 401):
        with pytest.raises(InvalidInput):
            plan_strata(pool, design.model_copy(update={"n": n}))


def test_a_size_that_cannot_be_drawn_is_named():
    found = plan(study(6, 4), include=[3, 9], steps=1)
    assert [point["n"] for point in found["points"]] == [3, 4]
    assert "At n = 9: The pool has 4 cases" in found["warnings"][0]


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ({"reserve": 4}, "too few for 1 and a reserve of 4"),
        ({"allocation": {"": 2}}, "fixes n"),
        ({"budget": 10, "costs": {"fixed": 5}}, "needs a cost for each case"),
        ({"costs": {"per_case": -1}}, "costs.per_case"),
        ({"conversion_rate": 40}, "conversion_rate"),
    ],
)
def test_what_cannot_be_planned(request_, message):
    with pytest.raises(InvalidInput, match=message):
        plan(study(6, 4), **request_)


def test_the_manuals_example_is_valid():
    assert (
        PlanRequest.parse(json.loads(example("designs.md", "Planning a draw", "json")), "plan").budget
        == 250_000
    )


@pytest.mark.parametrize(("rate", "earlier_rate"), [(0.1, 0.75), (0.9, 0.9)])
def test_an_earlier_draw_keeps_the_respondents_that_it_has_and_a_hope_of_more_is_stated(rate, earlier_rate):
    """It took 4 of 8, of whom 3 have responded. Now all of 10 others are drawn."""
    selected = [case(disposition=each, nrfu=("selected", 0.5)) for each in ["responded"] * 3 + ["refused"]]
    cases = frame(*selected, *[case(nrfu=("not_selected", 0.5))] * 4, *[case()] * 10).assign(base_weight=1.0)
    found = plan(cases, conversion_rate=rate, steps=1)
    (point,) = found["points"]
    assert point["respondents"] == pytest.approx(4 * earlier_rate + 10 * rate)
    assert point["effective_sample_size"] == pytest.approx(18**2 / (8**2 / (4 * earlier_rate) + 10 / rate))
    assert any("So far 75.0%" in each for each in found["warnings"]) == (rate > 0.75)
