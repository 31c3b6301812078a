import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from fieldops.errors import InvalidInput
from weighting.methods import calibrate, calibration, columns, following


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
    monkeypatch.setattr(calibration, "_CELLS_AT_ONCE", 200)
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


def test_bootstrap_replicates_need_no_solve_of_their_own_and_none_depends_on_another(simulate, monkeypatch):
    data, weights, controls = simulate(2, rows=1000)
    replicates = weights[:, None] * np.random.default_rng(2).poisson(1, (1000, 60))
    solve, solved = columns.solve, []
    monkeypatch.setattr(columns, "solve", lambda *given: solved.append(1) or solve(*given))
    together = calibrate(data, weights, controls, lower=0.1, upper=6, replicates=replicates).replicates
    assert len(solved) == 1
    for some in ([0], [59, 7, 30]):
        apart = calibrate(data, weights, controls, lower=0.1, upper=6, replicates=replicates[:, some])
        assert_allclose(apart.replicates, together[:, some], rtol=1e-10)


@pytest.mark.parametrize("seed", range(4))
def test_replicates_of_one_set_of_cells_get_their_own_ratios(simulate, seed):
    data, weights, controls = simulate(seed)
    replicates = pd.DataFrame(weights[:, None] * np.random.default_rng(seed).poisson(1, (len(data), 5)))
    ratios = 1 / replicates.groupby(data["a"]).transform("sum").div(data["a"].map(controls["a"]), axis=0)
    found = calibrate(data, weights, {"a": controls["a"]}, replicates=replicates).replicates
    assert_allclose(found, replicates * ratios, rtol=1e-12)


@pytest.mark.parametrize(("last", "code"), [(0, "empty_level"), (0.1, "infeasible_bounds")])
def test_a_replicate_whose_cell_has_no_ratio_within_the_bounds_is_named(last, code):
    data, replicates = pd.DataFrame({"a": list("xy")}), [[1, 1, 1], [2, last, 0]]
    with pytest.raises(InvalidInput, match=r"^Replicate 2: .*'a = y'") as caught:
        calibrate(data, [1, 1], {"a": {"x": 2, "y": 1}}, upper=3, replicates=replicates)
    assert caught.value.code == code


@pytest.mark.parametrize("faulty", [-1, np.nan, np.inf])
def test_a_faulty_weight_is_placed_beyond_the_first_rows_checked(simulate, monkeypatch, faulty):
    monkeypatch.setattr(calibration, "_CELLS_AT_ONCE", 30)
    data, weights, controls = simulate(1)
    replicates = np.c_[weights, weights]
    replicates[[107, 115], [1, 0]] = faulty
    with pytest.raises(InvalidInput, match="position 107 of replicate 2 has"):
        calibrate(data, weights, controls, replicates=replicates)


@pytest.mark.parametrize("options", [{}, {"lower": 0.1, "upper": 6}, {"method": "linear"}])
def test_replicates_whose_steps_overflow_are_solved_alone_and_in_silence(simulate, monkeypatch, options):
    data, weights, controls = simulate(2, rows=1000)
    replicates = weights[:, None] * np.random.default_rng(2).poisson(1, (1000, 3))
    expected = calibrate(data, weights, controls, replicates=replicates, **options).replicates
    steps = following._Steps
    monkeypatch.setattr(following, "_Steps", lambda solver: steps(lambda left: solver(left) * 1e200 * 1e200))
    found = calibrate(data, weights, controls, replicates=replicates, **options).replicates
    assert_allclose(found, expected, rtol=1e-8)
