"""Calibration against svy, leafblower and R survey, and a whole recipe's replicates against its single run.

    python -m benchmarks.calibration [--peers PYTHON] [--only WORKLOAD ...]

The data is simulated. The Python peers are installed from peers.txt into a throwaway environment, unless
`--peers` names the interpreter of one that has them. R needs the packages survey and jsonlite. Give
it OpenBLAS, since it is several times slower on the reference BLAS.

Each contestant has a process of its own, and may use every core. The clock runs from its own kind of data
frame, in memory and with text levels, to finished weights. Its design object and the 200 delete-one-PSU
replicates are made before. A time is the median of five calls after a first, or for R that of one call.
Where a peer has several algorithms for the method, the fastest counts. The run stops unless every
contestant meets every control to 1e-8 in every column, and the peer's weights are within 1e-6 of ours.

The Add Health recipe runs as in a worker, with one BLAS thread, from the frozen cases to the replicates
in memory. Its 132 PSUs give 200 replicates only by the bootstrap. The yardstick is 200 times the median of
nine runs without replicates. The replicates must meet their own frame totals, and be the same in one
process as in two, and in a block as alone.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.calibration.races import peers_python, race
from benchmarks.calibration.workloads import WORKLOADS

ROWS = [*WORKLOADS, "add_health"]

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("--peers", type=Path, metavar="PYTHON")
parser.add_argument("--only", nargs="+", choices=ROWS, default=ROWS)
options = parser.parse_args()

with tempfile.TemporaryDirectory() as folder:
    peers = options.peers
    for name in (name for name in WORKLOADS if name in options.only):
        peers = peers or peers_python(Path(folder))
        race(WORKLOADS[name], peers)
if "add_health" in options.only:
    one_thread = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1")
    command = [sys.executable, "-m", "benchmarks.calibration.add_health"]
    sys.exit(subprocess.run(command, env=os.environ | one_thread).returncode)
