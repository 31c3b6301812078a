"""The Add Health example recipe with 200 replicates, on the cases that `fieldops demo cohort` freezes."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import django
import numpy as np
import pandas as pd

from benchmarks.calibration.races import MOST_MISS, verdict
from fieldops.rules.dispositions import StudyRules
from weighting.recipes.recipe import Recipe
from weighting.recipes.weighing import Weighing

REPLICATES, SINGLE_RUNS, TARGET, MOST_SECONDS = 200, 9, 10, 30

Frozen = tuple[dict[str, Any], pd.DataFrame, StudyRules]  # the recipe, the cases and the study's rules
Sets = dict[str, np.ndarray]


def main() -> None:
    print(f"The Add Health recipe, {REPLICATES} bootstrap replicates", flush=True)
    plain = _demo_study()
    frozen = (plain[0] | {"replicates": {"method": "bootstrap", "count": REPLICATES}}, *plain[1:])
    _full_sample(_weighing(plain))  # loads the libraries
    single = np.median([_timed(lambda: _full_sample(_weighing(plain)))[0] for _ in range(SINGLE_RUNS)])
    alone, replicates = _timed(lambda: _in_one_process(frozen))
    shared, again = _timed(lambda: _in_two_processes(frozen))
    _check(_weighing(frozen), replicates, again)
    print(f"  One run without replicates: {single:.3f} s, so {REPLICATES * single:.0f} s for {REPLICATES}")
    print(f"  With replicates, in one process: {alone:.1f} s")
    print(f"    {verdict(REPLICATES * single / alone, TARGET)}")
    met = "met" if shared <= MOST_SECONDS else "MISSED"
    print(f"  In two processes, with their start: {shared:.1f} s, target {MOST_SECONDS} s: {met}")


def _demo_study() -> Frozen:
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(
            FIELDOPS_HOME=home, DATABASE_URL="", REDIS_URL="", DJANGO_SETTINGS_MODULE="server.settings"
        )
        command = [Path(sys.executable).with_name("fieldops"), "demo", "cohort"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        django.setup()
        from weighting.jobs.prepared import prepared
        from weighting.models import Run

        run = Run.objects.get()
        with prepared(run) as weighing:
            return run.recipe, weighing.cases, weighing.rules


def _timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def _weighing(frozen: Frozen) -> Weighing:
    return Weighing(Recipe.parse(frozen[0], "recipe"), frozen[1], frozen[2], {})


def _full_sample(weighing: Weighing) -> Sets:
    results, _ = weighing.full_sample([], [])
    return {name: results[name].weights[:, 0] for name in weighing.recipe.published()}


def _in_one_process(frozen: Frozen) -> list[dict[str, Any]]:
    full = _full_sample(weighing := _weighing(frozen))
    return [weighing.block(numbers, full) for numbers in weighing.blocks()]


def _in_two_processes(frozen: Frozen) -> list[dict[str, Any]]:
    full = _full_sample(weighing := _weighing(frozen))
    with ProcessPoolExecutor(2, mp_context=get_context("spawn")) as pool:
        return list(pool.map(partial(_block, frozen, full), weighing.blocks()))


def _block(frozen: Frozen, full: Sets, numbers: range) -> dict[str, Any]:
    return _weighing(frozen).block(numbers, full)


def _check(weighing: Weighing, blocks: list[dict[str, Any]], again: list[dict[str, Any]]) -> None:
    """Every replicate meets the frame totals of its own base weights, whichever way it was run."""
    assert weighing.plan
    assert blocks == again
    cases, full = weighing.cases, _full_sample(weighing)
    sets = {name: pd.concat([block[name].to_pandas() for block in blocks], axis=1) for name in full}
    base = (cases["base_weight"] * (cases["eligibility"] == "eligible")).to_numpy()
    frame = pd.DataFrame(base[:, None] * weighing.plan.factors(range(1, REPLICATES + 1)))
    for name in ("two_phase", "mixed_mode", "optimized", "traditional"):
        found, wanted = (each.groupby(cases["variables.sex"]).sum() for each in (sets[name], frame))
        np.testing.assert_allclose(found, wanted, rtol=MOST_MISS)
    for number in (1, REPLICATES):
        for name, table in weighing.block(range(number, number + 1), full).items():
            np.testing.assert_allclose(sets[name][f"rep_{number}"], table.column(0), rtol=1e-10)


if __name__ == "__main__":
    main()
