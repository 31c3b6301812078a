"""The time and memory of `fieldops weigh`, and of `fieldops estimate` on its folder, on a simulated file.

The cases, the recipe and the checks are those of `benchmarks.service.weighting`: two bounded steps and a
jackknife of 100 PSUs. Each command runs once for each size, in a process of its own. Time is processor time.
"""

import argparse
import json
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pyarrow.parquet as parquet

from benchmarks.service.stand import verdict
from benchmarks.service.study import simulated_cases, simulated_events
from benchmarks.service.weighted_study import RECIPE, check_file, control_totals, share_and_error
from tests.support.processes import FIELDOPS

# A child's peak starts at the size of its parent, so a small one stands between.
_LAUNCHER = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
    "used = resource.getrusage(resource.RUSAGE_CHILDREN); "
    "print(used.ru_utime + used.ru_stime, used.ru_maxrss / 1024)"
)


def command(folder: Path, *arguments: str) -> tuple[str, float, float]:
    """What it printed, its seconds and its peak in MiB."""
    printed = subprocess.check_output(
        [FIELDOPS.with_name("python"), "-c", _LAUNCHER, FIELDOPS, *arguments],
        cwd=folder,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        text=True,
    )
    output, seconds, megabytes = printed.rsplit(maxsplit=2)
    return output, float(seconds), float(megabytes)


def measure(size: int, folder: Path) -> dict[str, list[float]]:
    cases = simulated_cases(size).merge(simulated_events(size), how="left").fillna({"disposition": "pending"})
    cases.to_csv(folder / "cases.csv", index=False)
    control_totals(cases).to_csv(folder / "totals", index=False)
    (folder / "recipe.json").write_text(json.dumps(RECIPE))
    _, *weighing = command(folder, "weigh", "recipe.json", "cases.csv", "--out", "out", "--format", "parquet")
    answer, *estimating = command(
        folder, "estimate", "cases.csv", "--run", "out", "--proportion", "education", "--json"
    )

    full = parquet.read_table(folder / "out/weights.parquet")["final"]
    both = parquet.read_table(folder / "out/replicates_final.parquet").add_column(1, "weight", full)
    parquet.write_table(both, folder / "both.parquet", use_dictionary=False)
    shares = check_file(folder / "both.parquet", cases.assign(respondent=cases["disposition"] == "responded"))
    found = json.loads(answer)[0]
    np.testing.assert_allclose([found["estimate"], found["se"]], share_and_error(shares), rtol=1e-7)
    return {"weigh": weighing, "estimate": estimating}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, nargs="+", default=[100_000, 1_000_000])
    sizes, figures = sorted(parser.parse_args().cases), {}
    for size in sizes:
        with tempfile.TemporaryDirectory() as folder:
            figures[size] = measure(size, Path(folder))
        for name, (seconds, megabytes) in figures[size].items():
            print(f"{name:9} {size:9,} cases {seconds:6.1f} s {megabytes:6,.0f} MiB", flush=True)
    few, many = sizes[0], sizes[-1]
    for name in figures[few] if many > few else ():
        ratio, most = figures[many][name][0] / figures[few][name][0], 1.2 * many / few
        print(f"{name:9} takes {ratio:.1f} times as long; target {most:g}: {verdict(ratio <= most)}")


if __name__ == "__main__":
    main()
