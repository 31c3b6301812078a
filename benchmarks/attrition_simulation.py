"""Whether the attrition metrics find an omitted driver, and what they cost at the size of the SIPP.

    python -m benchmarks.attrition_simulation

The data is simulated.
"""

import json
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.replicate_costs import cost
from server.demo.simulated_panel import COMPARISON, DRIVERS, ITEMS, panel
from weighting.attrition.comparing import compare_models
from weighting.attrition.spec import Comparison
from weighting.files import read_sample

PAPERS_CASES, OMITTED = 94_444, "SocSec"


def simulate(runs: int, cases: int) -> dict[str, float]:
    """Each figure is a share of the runs."""
    models = {
        "true": {"terms": list(DRIVERS)},
        "short": {"terms": [name for name in DRIVERS if name != OMITTED]},
    }
    waves = {"12": {"responded": {"in_wave_12": 1}}}
    comparison = Comparison.parse(
        {"items": ITEMS, "models": models, "waves": waves, "cells": "Sex*Black*Age"}, "comparison"
    )
    found = []
    for seed in range(runs):
        sample, _ = read_sample(panel(cases, seed).to_csv().encode(), "panel", comparison.recipe())
        result = compare_models(comparison, sample, comparison.study, {})
        rows = {(row["model"], row["item"]): row for row in result["items"]}
        others = [rows["true", item] for item in ITEMS if item not in DRIVERS]
        found.append(
            {
                "true_model_wins": result["ranking"][0]["model"] == "true",
                "omission_flagged": rows["short", OMITTED]["inadequate"],
                "driver_flagged_in_true_model": rows["true", OMITTED]["inadequate"],
                "other_items_flagged_in_true_model": np.mean([row["inadequate"] for row in others]),
                "the_same_by_m_star": np.mean([row["inadequate_star"] for row in others]),
            }
        )
    return {name: float(np.mean([run[name] for run in found])) for name in found[0]}


def plain_seconds(sets: int) -> float:
    """The permutations alone, by one cumulative sum for each item and set. Ten of them are timed."""
    random, start = np.random.default_rng(1), time.perf_counter()
    biases = random.normal(size=(len(ITEMS) + 1, PAPERS_CASES))
    for _ in range(10):
        order = random.permutation(PAPERS_CASES)
        for _ in range(2 * sets):  # whole, and within cells
            np.abs(np.cumsum(biases[:, order], axis=1)).max(axis=1)
    return 10 * (time.perf_counter() - start)


def report_costs(folder: Path) -> None:
    panel(PAPERS_CASES, 1).to_csv(folder / "panel.csv")
    one = {key: value for key, value in COMPARISON.items() if key != "rake"} | {
        "waves": dict(list(COMPARISON["waves"].items())[:1])
    }
    for title, comparison, sets in [
        ("One wave", one, 11),
        ("Two waves, before and after raking", COMPARISON, 44),
    ]:
        (folder / "comparison.json").write_text(json.dumps(comparison))
        seconds, megabytes = cost(folder, "attrition", "comparison.json", "panel.csv")
        print(
            f"{title}: {seconds:.0f} s and {megabytes:.0f} MB; "
            f"{seconds / plain_seconds(sets):.2f} of plain cumulative sums"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        report_costs(Path(name))
    for name, share in simulate(200, 10_000).items():
        print(f"{name.replace('_', ' ')}: {share:.1%}")
