import numpy as np
import pytest

from tests.support.client import table


def strata(units, **figures):
    columns = {"stratum": "abcd"[: len(units)], "units": units, **figures}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def allocated(api, **request):
    return [row["n"] for row in api.post("/allocation/", request, 200)["strata"]]


def test_the_sample_size_is_that_of_the_yrbs_plan_and_of_a_sum_by_hand(manager):
    assert manager.get("/sample-size/?respondents=12635&response_rate=0.66")["selected"] == 19_144
    # 2 * 1.959964^2 * 0.16 / 0.03^2 = 1365.9
    assert manager.get("/sample-size/?margin=0.03&proportion=0.2&design_effect=2&response_rate=0.6") == {
        "respondents": 1366,
        "selected": 2277,
    }


@pytest.mark.parametrize(
    ("query", "margin"),
    [
        ("respondents=400", 1.959964 * 0.025),
        ("respondents=1600&proportion=0.2&design_effect=4&confidence=0.9", 1.644854 * 0.02),
        ("respondents=36&sd=15&population=100", 1.959964 * 2.5 * 0.8),
        ("respondents=100&population=100", 0),
    ],
)
def test_margins_worked_by_hand(manager, query, margin):
    assert manager.get(f"/margin-of-error/?{query}") == {"margin": pytest.approx(margin, rel=1e-6)}


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("/sample-size/", "Give `margin`"),
        ("/sample-size/?margin=3", "0.03 for 3 points"),
        ("/sample-size/?margin=0.03&response_rate=60", "response_rate"),
        ("/sample-size/?margin=0.01&sd=1e12", "more than 1,000,000,000,000 respondents"),
        ("/margin-of-error/", "respondents"),
        ("/margin-of-error/?respondents=9&population=8", "more `respondents`"),
        ("/margin-of-error/?respondents=9&sd=1&proportion=0.1", "not both"),
    ],
)
def test_an_unclear_question_is_refused(manager, path, cause):
    assert cause in manager.get(path, 400)["message"]


@pytest.mark.parametrize(
    ("request_", "counts"),
    [
        ({"strata": strata([100, 300, 600])}, [6, 18, 36]),
        ({"strata": strata([100, 300, 600]), "minimum": 12}, [12, 16, 32]),
        ({"strata": strata([100, 300, 600], size=[3, 2, 1])}, [30, 20, 10]),
        ({"strata": strata([100, 300, 600], size=[1e-310, 0, 0])}, [58, 1, 1]),
        ({"strata": strata([4, 300, 600]), "allocation": "equal", "minimum": 5}, [4, 28, 28]),
        ({"strata": strata([100, 300, 600], sd=[12, 2, 1]), "allocation": "neyman"}, [30, 15, 15]),
        ({"strata": strata([10, 20, 600], sd=[90, 9, 0]), "allocation": "neyman"}, [10, 20, 30]),
    ],
)
def test_allocations_worked_by_hand(manager, request_, counts):
    assert allocated(manager, total=60, **request_) == counts


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        ({"strata": strata([5, 4])}, "can take 9"),
        ({"strata": strata([50, 40]), "minimum": 6}, "at least 12"),
        ({"strata": strata([50]) * 2}, "'a' is given twice"),
        ({"strata": strata([50, 40]), "allocation": "neyman"}, "has no `sd`"),
        ({"strata": strata([50, 40], size=[1, None])}, "'b' has no `size`"),
        ({"strata": strata([50, 40], sd=[1, 2])}, "only under `allocation: neyman`"),
    ],
)
def test_an_impossible_or_unclear_allocation_is_refused(manager, request_, cause):
    assert cause in manager.post("/allocation/", request_ | {"total": 10}, 400)["message"]


def test_a_refused_allocation_gives_large_counts_in_full(manager):
    error = manager.post("/allocation/", {"total": 1_234_568, "strata": strata([1_234_567])}, 400)
    assert error["message"].endswith("can take 1,234,567.")


def test_bounds_worked_by_hand(manager):
    # The roots of f run 10, 18, 24, 28, 31, 33, 34, 35, 36, and 10 and 24 are nearest to the thirds.
    values = np.repeat([0, 15, 25, 35, 45, 55, 65, 75, 90], [100, 64, 36, 16, 9, 4, 1, 1, 1]).tolist()
    assert manager.post("/stratum-bounds/", {"values": values, "count": 3, "classes": 9}, 200)["strata"] == [
        {"stratum": 1, "up_to": 10, "units": 100},
        {"stratum": 2, "up_to": 30, "units": 100},
        {"stratum": 3, "up_to": 90, "units": 32},
    ]
    assert manager.post("/stratum-bounds/", {"values": [7, 7], "count": 3}, 200)["strata"] == [
        {"stratum": 1, "up_to": 7, "units": 2}
    ]
    for stray in (None, True, "many"):
        error = manager.post("/stratum-bounds/", {"values": [1, stray], "count": 2}, 400)
        assert "values[1]" in error["message"]


def test_a_design_on_a_frame_has_the_same_bounds_and_allocation(manager):
    sales = np.random.default_rng(1).lognormal(3, 1, 300).round(1)
    manager.store_frame("firms.csv", table("case_id,sales", enumerate(sales)))
    stage = {"method": "srs", "strata": {"cumulative_root_f": "sales", "count": 4}, "spread": "sales"}
    sharing = {"total": 80, "allocation": "neyman", "minimum": 2}
    design = {"stages": [stage | sharing]}
    dry_run = manager.job("samples/", {"name": "x", "frame": "firms", "design": design, "dry_run": True})

    bounds = manager.post("/stratum-bounds/", {"values": sales.tolist(), "count": 4}, 200)["strata"]
    limits = [row["up_to"] for row in bounds]
    assert limits == [row["up_to"] for row in dry_run["bounds"]]
    sds = [sales[np.searchsorted(limits, sales) == at].std(ddof=1) for at in range(4)]
    figures = strata([row["units"] for row in bounds], sd=sds)
    assert allocated(manager, strata=figures, **sharing) == [row["n"] for row in dry_run["strata"]]
