"""Time one Python contestant on the workload in a folder: contestants.py NAME FOLDER ROUNDS.

It runs as a script, because the peers' environment does not have Fieldops. Each way of using the
contestant leaves `WAY.seconds`, and in `WAY.weights` the doubles of one column after another.
"""

import json
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

# A name, what is timed, and what turns its result into columns of weights once the clock has stopped.
Ways = Iterator[tuple[str, Callable[[], Any], Callable[[Any], np.ndarray]]]


def jackknife(sample: pd.DataFrame, count: int) -> np.ndarray:
    """The weights with each PSU deleted in turn."""
    kept = sample[["psu"]].to_numpy() != np.arange(count)
    return sample[["weight"]].to_numpy() * kept * (count / (count - 1))


def fieldops(sample: pd.DataFrame, task: dict[str, Any]) -> Ways:
    from weighting.methods import calibrate

    lower, upper = task["bounds"] or (None, None)
    replicates = jackknife(sample, task["replicates"]) if task["replicates"] else None
    yield (
        "calibrate",
        lambda: calibrate(
            sample, "weight", task["controls"], lower=lower, upper=upper, replicates=replicates
        ),
        lambda done: done.weights if replicates is None else np.column_stack([done.weights, done.replicates]),
    )


def svy(sample: pd.DataFrame, task: dict[str, Any]) -> Ways:
    import polars
    import svy

    frame, count, replicates = polars.from_pandas(sample), task["replicates"], None
    numbers = [str(number) for number in range(1, count + 1)]
    if count:
        frame = frame.hstack(polars.from_numpy(jackknife(sample, count), [f"rep{each}" for each in numbers]))
        replicates = svy.RepWeights(method="jackknife", prefix="rep", n_reps=count)
    design = svy.Sample(frame, svy.Design(wgt="weight", rep_wgts=replicates))
    yield (
        "rake",
        # Its default also records the margins in the design, which can double the time.
        lambda: design.weighting.rake(controls=task["controls"], tol=1e-8, update_design_wgts=False),
        lambda done: done.data.select([f"rk_wgt{each}" for each in ["", *numbers]]).to_numpy(),
    )


def leafblower(sample: pd.DataFrame, task: dict[str, Any]) -> Ways:
    import leafblower

    warnings.filterwarnings("ignore", "leafblower: .* sparse categories")
    population = sum(next(iter(task["controls"].values())).values())
    shares = {
        name: {level: total / population for level, total in totals.items()}
        for name, totals in task["controls"].items()
    }
    harvest = partial(
        leafblower.harvest,
        sample,
        shares,
        start_weights=sample["weight"].to_numpy(),
        max_weight=len(sample),
        attach_weights=False,
        # It measures misses in shares, so this is 1e-8 of the smallest control.
        convergence={"absolute": 1e-8 * min(min(margin.values()) for margin in shares.values())},
    )
    for method in ("oris", "raking", "sinkhorn"):
        yield method, partial(harvest, method=method), lambda done: done["weights"] * population / len(sample)


def main(name: str, folder: Path, rounds: int) -> None:
    sample, task = pd.read_csv(folder / "sample.csv"), json.loads((folder / "task.json").read_text())
    for way, work, columns in {"Fieldops": fieldops, "svy": svy, "leafblower": leafblower}[name](
        sample, task
    ):
        columns(work()).T.tofile(folder / f"{way}.weights")
        seconds = []
        for _ in range(rounds):
            start = time.perf_counter()
            work()
            seconds.append(time.perf_counter() - start)
        (folder / f"{way}.seconds").write_text(str(np.median(seconds)))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]))
