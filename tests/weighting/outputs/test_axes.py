from itertools import pairwise

import numpy as np

from weighting.outputs.axes import TICK_GAP, Axis


def test_ticks_are_round_and_stand_at_their_values():
    assert Axis.over([0, 100]).ticks()[1] == ("25.00%", "25")
    assert Axis.over([100, None, 1e6]).ticks()[:3] == [("0.00%", "100"), ("25.00%", "1k"), ("50.00%", "10k")]


def test_any_axis_has_ticks_that_keep_apart():
    random = np.random.default_rng(1)
    for _ in range(500):
        low = random.choice([-1, 1]) * 10 ** random.uniform(-9, 12)
        axis = Axis.over([low, low + abs(low) * 10 ** random.uniform(-7, 9)])
        places, labels = zip(*((float(place[:-1]), label) for place, label in axis.ticks()), strict=True)
        assert -0.01 <= places[0] <= places[-1] <= 100.01
        assert all(right - left >= 100 * TICK_GAP - 0.02 for left, right in pairwise(places))
        assert len(set(labels)) == len(labels)
