import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from fieldops.errors import InvalidInput
from weighting.methods import calibrate, columns, following


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"lower": 0.1, "upper": 6},
        {"method": "linear", "lower": 0.2},
        {"upper": np.tile([7, np.inf], 150)},
    ],
    ids=["raking", "bounded", "linear", "per case"],
)
def test_replicates_that_step_together_equal_those_solved_alone(simulate, options, seed, monkeypatch):
    monkeypatch.setattr(following, "_CELLS_AT_ONCE", 200)
    monkeypatch.setattr(following, "_COLUMNS_AT_ONCE", 3)
    data, weights, controls = simulate(seed, rows=300)
    random = np.random.default_rng(seed)
    near = (random.random((300, 4)) > 0.02).astype(float)
    replicates = weights[:, None] * np.c_[near, random.poisson(6, (300, 3)) / 6, np.full(300, 0.4)]
    together = calibrate(data, weights, controls, replicates=replicates, **options).replicates
    for replicate, found in zip(replicates.T, together.T, strict=True):
        assert_allclose(found, calibrate(data, replicate, controls, **options).weights, rtol=1e-8)


def test_near_replicates_need_no_solve_of_their_own(simulate, monkeypatch):
    data, weights, controls = simulate(1, rows=300)
    solve, solved = columns.solve, []
    monkeypatch.setattr(columns, "solve", lambda *given: solved.append(1) or solve(*given))
    calibrate(
        data, weights, controls, replicates=weights[:, None] * (np.arange(300)[:, None] % 50 != np.arange(50))
    )
    assert len(solved) == 1


def test_calibrate_names_the_replicate_that_fails():
    data = pd.DataFrame({"a": list("xxy"), "b": list("uvv")})
    with pytest.raises(InvalidInput, match=r"^Replicate 2: .*'a = y'"):
        calibrate(
            data,
            [1, 1, 1],
            {"a": {"x": 2, "y": 1}, "b": {"u": 1, "v": 2}},
            replicates=[[1, 1], [2, 1], [1, 0]],
        )
