"""What the service's benchmarks share: their options, a running installation and its memory."""

import argparse
import io
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

import psutil

from benchmarks.service.study import simulated_cases, simulated_events
from tests.support.processes import Installation, installation

STACKS = {"postgresql": "celery", "sqlite": "sqlite"}


def options(description: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--database", choices=STACKS, default="postgresql")
    parser.add_argument("--cases", type=int, nargs="+", default=[100_000, 1_000_000])
    chosen = parser.parse_args()
    if chosen.database == "postgresql" and "FIELDOPS_TEST_DATABASE_URL" not in os.environ:
        parser.error("Run this through .ci/with-services, which starts PostgreSQL and Redis.")
    return chosen


@contextmanager
def service(database: str, **settings: str) -> Iterator[Installation]:
    """`fieldops serve`, and on PostgreSQL a Celery worker, on an empty database."""
    settings.setdefault("FIELDOPS_REQUESTS_PER_MINUTE", "1000000")  # one user stands for all the clients
    with (
        tempfile.TemporaryDirectory() as home,
        ExitStack() as afterwards,
        installation(STACKS[database], Path(home), **settings) as installed,
    ):
        yield installed.serve()
        afterwards.enter_context(redirect_stdout(io.StringIO()))  # the logs are shown only after a failure


def finished(installed: Installation, job: dict[str, Any], most_seconds: float = 3600) -> dict[str, Any]:
    """The job's result. It polls gently, so as not to take the processor from the job."""
    deadline = time.monotonic() + most_seconds
    while (job := installed.job(job))["state"] in ("queued", "running"):
        assert time.monotonic() < deadline, job
        time.sleep(0.1)
    assert job["state"] == "succeeded", job["error"]
    return job["result"]


def loaded_study(installed: Installation, size: int) -> str:
    """The route of a new study with its cases and their outcomes."""
    study = installed.new_study()
    for kind, table in (("cases", simulated_cases(size)), ("events", simulated_events(size))):
        finished(installed, installed.send_file(study, kind, table.to_csv(index=False)))
    return study


def peak_megabytes(pid: int) -> float:
    """The most memory that a process has held."""
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def descendants(process: subprocess.Popen[bytes]) -> list[int]:
    return [child.pid for child in psutil.Process(process.pid).children(recursive=True)]


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"
