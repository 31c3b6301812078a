"""What the run record, the report and a comparison cost beside the weighting itself, on simulated cases."""

import argparse
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from weighting.changes.movement import Part, movement
from weighting.files import read_sample
from weighting.outputs.report import render_report
from weighting.recipes.engine import run_sets
from weighting.recipes.recipe import Recipe
from weighting.recipes.record import run_record
from weighting.recipes.weighing import Weighing

STEPS = [
    {"nonresponse": {"terms": ["stratum", "sex*age"]}},
    {"calibrate": {"terms": ["stratum", "sex", "age"], "controls": "frame"}},
]


def simulated(size: int) -> bytes:
    random = np.random.default_rng(1)
    cases = {
        "base_weight": random.lognormal(5, 0.5, size).round(2),
        "stratum": random.integers(50, size=size),
        "psu": random.integers(20, size=size),
        "disposition": random.choice(["responded", "refused", "noncontact", "ineligible"], size),
        "sex": random.choice(["F", "M"], size),
        "age": random.integers(6, size=size),
        "health": random.integers(5, size=size),
        "income": random.lognormal(10, 1, size).round(),
    }
    return pd.DataFrame(cases).to_csv(index_label="case_id").encode()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=200_000)
    content, seconds = simulated(parser.parse_args().cases), {}

    def timed(name: str, work: Callable[[], Any]) -> Any:
        started = time.process_time()
        result = work()
        seconds[name] = time.process_time() - started
        return result

    plain = Recipe.parse({"weights": {"final": {"steps": STEPS}}}, "recipe")
    asking = Recipe.parse(plain.document() | {"outcomes": ["health", {"numeric": "income"}]}, "recipe")
    cases, _ = timed("reading", lambda: read_sample(content, "cases.csv", plain))
    sample = Weighing(plain, cases, plain.study, {}).sample
    results = timed("weighting", lambda: run_sets(plain, sample, []))
    timed("record", lambda: run_record(plain, sample, results, None, [], []))
    record = timed("record, with 6 estimates", lambda: run_record(asking, sample, results, None, [], []))
    timed("report, the first in a process", lambda: render_report(record, ""))
    timed("report, again", lambda: render_report(record, ""))
    before, *_, after = results["final"].trail
    timed("movement of one set", lambda: movement(lambda: [Part(pa.array(cases["case_id"]), before, after)]))
    whole = seconds["reading"] + seconds["weighting"]
    for name, taken in seconds.items():
        print(f"{name:32} {taken:6.2f} s  {taken / whole:6.1%} of reading and weighting")


if __name__ == "__main__":
    main()
