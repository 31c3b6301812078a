import numpy as np
import pyarrow as pa
import pytest

from weighting.changes.movement import Part, movement


def moved(before, after, size=2):
    columns = pa.array(map(str, range(len(before)))), np.array(before, float), np.array(after, float)
    starts = range(0, len(before), size)
    return movement(lambda: (Part(*(each[start : start + size] for each in columns)) for start in starts))


def test_a_case_worked_by_hand():
    found = moved([1, 2, 3, 4, 0, np.nan, 0], [2, 2, 8, np.nan, 5, 3, 0])
    assert (found["in_both"], found["changed"]) == (3, 2)
    assert found["correlation"] == pytest.approx(6 / (2 * 24) ** 0.5)
    assert [found["ratios"][key] for key in ("min", "p25", "p50", "max")] == pytest.approx([1, 1.5, 2, 8 / 3])
    # Shares go from .1 .2 .3 .4 0 0 to .1 .1 .4 0 .25 .15.
    assert found["share_moved"] == pytest.approx(0.5)
    assert [case["case_id"] for case in found["largest_changes"]] == ["2", "0"]
    assert found["lost"] == {
        "count": 1,
        "weight": 4,
        "largest": [{"case_id": "3", "before": 4, "after": None}],
    }
    assert (found["gained"]["count"], found["gained"]["weight"]) == (2, 8)


def test_rounding_is_no_change_and_scaling_moves_no_weight():
    same = moved([1, 2, 3], [1, 2 + 1e-13, 3])
    assert (same["changed"], same["largest_changes"], same["ratio_histogram"]) == (0, [], None)
    doubled = moved([1, 2, 3], [2, 4, 6])
    assert (doubled["changed"], doubled["share_moved"], doubled["ratios"]["p50"]) == (3, 0, 2)


def test_what_is_undefined_is_none():
    assert moved([2, 2], [1, 3])["correlation"] is None
    apart = moved([1, 0], [0, 1])
    assert (apart["correlation"], apart["ratios"], apart["share_moved"]) == (None, None, 1)


def test_the_share_moved_is_the_most_that_any_share_can_differ_by():
    random = np.random.default_rng(5)
    before, after = random.lognormal(size=(2, 10)) * (random.random((2, 10)) > 0.2)
    every_group = (np.arange(1024)[:, None] >> np.arange(10)) & 1
    found = moved(before, after)
    assert found["share_moved"] == pytest.approx(
        (every_group @ (after / after.sum() - before / before.sum())).max()
    )
    assert sum(found["ratio_histogram"]["counts"]) == found["in_both"]


@pytest.mark.parametrize("size", [7, 64, 1000])
def test_parts_give_what_the_whole_columns_give(size):
    random = np.random.default_rng(size)
    before, after = random.choice([np.nan, 0, 0, *(1e6 + np.arange(12))], (2, 500))
    found, old, new = moved(before, after, size), np.nan_to_num(before), np.nan_to_num(after)
    both = (old > 0) & (new > 0)
    assert found["correlation"] == pytest.approx(np.corrcoef(old[both], new[both])[0, 1], rel=1e-8)
    assert found["ratios"]["p95"] == np.percentile(new[both] / old[both], 95)
    assert found["lost"]["weight"] == old[new == 0].sum()
    for listed, rows in [(found["largest_changes"], both), (found["gained"]["largest"], old == 0)]:
        expected = sorted(np.flatnonzero(rows), key=lambda row: -abs(new[row] - old[row]))[:20]
        assert [int(case["case_id"]) for case in listed] == expected


def test_negative_weights_are_gained_and_lost_with_their_sign():
    found = moved([5, 0, 0, -1, 4], [5, 3, -2, 0, np.nan])
    assert (found["gained"]["weight"], found["lost"]["weight"]) == (1, 3)
