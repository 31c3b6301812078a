"""Running each contestant on a workload, and checking the weights that it gave."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.calibration.workloads import Workload

HERE = Path(__file__).parent
ROUNDS, MOST_MISS, MOST_DIFFERENCE = 5, 1e-8, 1e-6


@dataclass(frozen=True)
class Entry:
    way: str
    seconds: float
    miss: float
    weights: np.ndarray


def verdict(ratio: float, target: float) -> str:
    return f"{ratio:.1f} times as fast, target {target:g}: {'met' if ratio >= target else 'MISSED'}"


def peers_python(folder: Path) -> Path:
    """That of a new environment with the pinned peers."""
    python = folder / "bin" / "python"
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    subprocess.run([python, "-m", "pip", "install", "-qq", "-r", HERE / "peers.txt"], check=True)
    return python


def race(workload: Workload, peers: Path) -> None:
    print(workload.title, flush=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        workload.write(folder)
        (ours,) = _entries("Fieldops", Path(sys.executable), folder)
        print(f"  Fieldops: {ours.seconds:.3f} s, controls met to {ours.miss:.0e}", flush=True)
        for peer, target in workload.targets.items():
            best = min(_entries(peer, peers, folder), key=lambda entry: entry.seconds)
            difference = (np.abs(best.weights - ours.weights) / np.where(ours.weights, ours.weights, 1)).max()
            if not difference <= MOST_DIFFERENCE:
                raise SystemExit(f"The weights of {peer} differ from ours by {difference:.1e}.")
            print(
                f"  {peer} ({best.way}): {best.seconds:.3f} s, controls met to {best.miss:.0e}, "
                f"weights within {difference:.0e} of ours"
            )
            print(f"    {verdict(best.seconds / ours.seconds, target)}", flush=True)


def _entries(contestant: str, python: Path, folder: Path) -> Iterator[Entry]:
    if contestant == "R survey":
        subprocess.run(["Rscript", HERE / "survey.R", folder], check=True)
    else:
        subprocess.run([python, HERE / "contestants.py", contestant, folder, str(ROUNDS)], check=True)
    sample, task = pd.read_csv(folder / "sample.csv"), json.loads((folder / "task.json").read_text())
    for timing in sorted(folder.glob("*.seconds")):
        weights = np.fromfile(timing.with_suffix(".weights")).reshape(1 + task["replicates"], len(sample)).T
        miss = _greatest_miss(sample, task["controls"], weights)
        if not miss <= MOST_MISS:
            raise SystemExit(f"{contestant} ({timing.stem}) misses a control by {miss:.1e}.")
        yield Entry(timing.stem, float(timing.read_text()), miss, weights)
        timing.unlink()


def _greatest_miss(sample: pd.DataFrame, controls: dict[str, dict[str, float]], weights: np.ndarray) -> float:
    columns = pd.DataFrame(weights, copy=False)
    ratios = (columns.groupby(sample[name]).sum().div(pd.Series(controls[name]), axis=0) for name in controls)
    return float(np.abs(np.vstack(list(ratios)) - 1).max())
