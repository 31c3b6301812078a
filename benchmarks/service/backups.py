"""The time, size and memory of `fieldops backup` and `fieldops restore`.

    .ci/with-services .venv/bin/python -m benchmarks.service.backups [--database sqlite] [--cases N ...]

A simulated study is saved while its server runs, and restored into an empty installation on the same kind of
database. A backup of SQLite is also restored into PostgreSQL, if that is there. Times are of whole commands,
with their start, and memory is the command's peak, without PostgreSQL's own. Each restored database must
give the original's counts and totals, and each file its bytes.

The yardsticks are the database's own tools, which leave out the stored files and cannot change database:
`pg_dump -Fc -Z1` and `pg_restore`, or SQLite's page-by-page copy, which also stands for a restore. The
targets are that ten times the cases takes at most twelve times as long, and at most 1.2 times the memory.
"""

import filecmp
import os
import sqlite3
import subprocess
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from benchmarks.service.stand import STACKS, loaded_study, options, peak_megabytes, service, verdict
from tests.support.backups import database_of, query
from tests.support.processes import FIELDOPS, Installation, installation

TOTALS = """
    SELECT disposition, count(*), sum(version), min(base_weight), max(base_weight)
    FROM fieldops_case GROUP BY 1 UNION ALL
    SELECT kind, count(*), sum(sequence), min(length(case_id)), max(id)
    FROM fieldops_event GROUP BY 1
"""


def timed(command: list[Any], environment: dict[str, str] | None = None) -> dict[str, float]:
    began, megabytes = time.perf_counter(), 0.0
    with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(IndexError, OSError):  # it has just ended
                megabytes = peak_megabytes(process.pid)
            time.sleep(0.02)
    assert process.returncode == 0, command
    return {"seconds": time.perf_counter() - began, "megabytes": megabytes}


def restored(original: Installation, backup: Path, database: str) -> dict[str, float]:
    with installation(STACKS[database], backup.with_name(database)) as copy:
        figures = timed([FIELDOPS, "restore", backup], copy.environment)
        assert sorted(query(copy, TOTALS)) == sorted(query(original, TOTALS))
        for path in (original.home / "files").rglob("*.parquet"):
            assert filecmp.cmp(path, copy.home / path.relative_to(original.home), shallow=False)
    return figures


def yardsticks(original: Installation, dump: Path) -> dict[str, Any]:
    if url := original.environment["DATABASE_URL"]:
        saving = timed(["pg_dump", "-Fc", "-Z1", "-f", dump, url])["seconds"]
        with installation("celery", dump.with_name("yardstick")) as copy:
            loading = timed(["pg_restore", "-d", copy.environment["DATABASE_URL"], dump])["seconds"]
        return {"backup": ("pg_dump", saving), "restore": ("pg_restore", loading)}
    began = time.perf_counter()
    with database_of(original) as source, closing(sqlite3.connect(dump)) as target:
        source.backup(target)
    return dict.fromkeys(["backup", "restore"], ("SQLite's copy", time.perf_counter() - began))


def measure(installed: Installation, study: str, size: int, database: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        backup, dump = Path(folder, "backup.zip"), Path(folder, "dump")
        commands = {"backup": timed([FIELDOPS, "backup", backup], installed.environment)}
        commands["restore"] = restored(installed, backup, database)
        if database == "sqlite" and "FIELDOPS_TEST_DATABASE_URL" in os.environ:
            commands["restore into PostgreSQL"] = restored(installed, backup, "postgresql")
        return {
            "commands": commands,
            "yardsticks": yardsticks(installed, dump),
            "bytes": backup.stat().st_size,
            "dump_bytes": dump.stat().st_size,
            "file_bytes": sum(path.stat().st_size for path in (installed.home / "files").glob("*/*")),
        }


def report(by_size: dict[int, dict[str, Any]]) -> None:
    for size, found in by_size.items():
        for name, figures in found["commands"].items():
            line = f"{size:,} cases, {name}: {figures['seconds']:.1f} s and {figures['megabytes']:.0f} MB"
            if name in found["yardsticks"]:
                tool, seconds = found["yardsticks"][name]
                line += f"; {tool} {seconds:.1f} s, so {figures['seconds'] / seconds:.1f} times that"
            print(f"{line}.")
        ours, files, theirs = (found[name] / 1e6 for name in ("bytes", "file_bytes", "dump_bytes"))
        print(
            f"{size:,} cases, size: {ours:.1f} MB, with {files:.1f} MB of stored files; "
            f"{found['yardsticks']['backup'][0]} {theirs:.1f} MB without them."
        )
    small, large = min(by_size), max(by_size)
    for name in by_size[small]["commands"] if small < large else ():
        before, after = (by_size[size]["commands"][name] for size in (small, large))
        slower, larger = (after[figure] / before[figure] for figure in ("seconds", "megabytes"))
        most = 1.2 * large / small
        print(
            f"{large / small:g} times the cases, {name}: {slower:.1f} times as long (target {most:g}: "
            f"{verdict(slower <= most)}), {larger:.2f} times the memory "
            f"(target 1.2: {verdict(larger <= 1.2)})."
        )


if __name__ == "__main__":
    chosen, measured = options(__doc__), {}
    for cases in chosen.cases:
        with service(chosen.database) as running:
            measured[cases] = measure(running, loaded_study(running, cases), cases, chosen.database)
    report(measured)
