"""Time and peak memory of writing replicates in each format, and of opening stored replicates again.

    python -m benchmarks.exports

The weights are simulated. Times are processor time. Each format is written by a process of its own.
"""

import csv
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa

from fieldops.exports.formats import FORMATS
from weighting.methods.terms import Floats
from weighting.outputs.datasets import weights_dataset, with_replicates
from weighting.recipes.weighing import ROWS_IN_A_GROUP

REPLICATES, FEW, MANY = 200, 25_000, 245_000  # the larger is just within the limit for Stata, SPSS and SAS
BY_ROWS = "csv module"


def chunks(cases: int) -> Iterator[Floats]:
    """Three cases in ten did not respond."""
    random = np.random.default_rng(1)
    chunk = random.lognormal(5, 1, (ROWS_IN_A_GROUP, REPLICATES)) * (
        random.random((ROWS_IN_A_GROUP, 1)) < 0.7
    )
    return (chunk for _ in range(cases // ROWS_IN_A_GROUP))


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def write(format: str, cases: int, path: Path) -> None:
    if format == BY_ROWS:
        rows = (["0000001", *row.tolist()] for chunk in chunks(cases) for row in chunk)
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        return
    leading = weights_dataset(pa.table({"case_id": [f"{n:07}" for n in range(cases)]}), {}, "")
    FORMATS[format].write(with_replicates(leading, "final", REPLICATES, chunks(cases)), path)


def cost(format: str, cases: int) -> list[float]:
    """Seconds, and megabytes of memory and of file."""
    command = [sys.executable, "-m", "benchmarks.exports", format, str(cases)]
    return [float(word) for word in subprocess.check_output(command).split()]


def reopening(folder: str) -> float:
    """The time to read one page of stored replicates the first time, over that of the next time."""
    from server.startup import open_database

    os.environ |= {"FIELDOPS_HOME": folder, "DATABASE_URL": "", "REDIS_URL": ""}
    open_database()
    from fieldops.storage import save_table
    from weighting.models import ReplicateBlock

    columns = np.random.default_rng(1).lognormal(5, 1, (20, 1_000_000))
    block = ReplicateBlock(
        **save_table(pa.table(list(columns), list("abcdefghijklmnopqrst")), "b", ROWS_IN_A_GROUP)
    )
    time.sleep(2.5)  # a file that is newer is hashed every time

    def page() -> None:
        with block.open() as file:
            file.read_row_group(0, use_threads=False)

    return seconds(page) / seconds(page)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        if sys.argv[1:]:
            taken = seconds(lambda: write(sys.argv[1], int(sys.argv[2]), Path(name, "file")))
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
                2**20 if sys.platform == "darwin" else 2**10
            )
            print(taken, peak, Path(name, "file").stat().st_size / 2**20)
            sys.exit()
        by_rows = cost(BY_ROWS, FEW)[0]
        for each in ("csv", "parquet", "dta", "sav", "xpt"):
            few, many = cost(each, FEW), cost(each, MANY)
            print(f"{each}: {by_rows / few[0]:.1f} times as fast as the csv module")
            print("  {:,} cases: {:.0f} s, {:.0f} MB of memory, a file of {:.0f} MB".format(MANY, *many))
            print(f"  memory over that of {FEW:,} cases: {many[1] / few[1]:.2f}")
        print(f"A page of a million cases' replicates: {reopening(name):.0f} times as fast once hashed")
