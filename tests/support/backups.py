"""A simulated study with a little of everything in it, and ways to look into and spoil its backups."""

import json
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from zipfile import ZipFile

import psycopg

from server.backups.archive import new_archive
from tests.support import clustered
from tests.support.processes import PATIENCE

# Written by release 0.1.0 at the migration fieldops.0004, from `field_work`. It must never be made again.
FIRST_FORMAT = Path(__file__).parents[1] / "references" / "backup-format-1.zip"
STUDY = "studies/s/"
ODD_TEXT = "Zoë 𝔘 名 \u202e \"a\\N\", \\ 'b'; %s"  # noqa: RUF001
RECIPE = {
    "weights": {
        "z": {"steps": [{"nonresponse": {"method": "classes", "terms": ["easy"]}}]},
        "a": {"steps": []},
    },
    "replicates": {"method": "bootstrap", "count": 4, "block_size": 2},
}


def field_work(service):
    """An import, updates, a draw and a freeze with replicates. Gives the run."""
    service.json("POST", "studies/", json={"slug": "s", "name": ODD_TEXT, "status_date": "2016-03-03"})
    cases = clustered.cases()
    cases = cases.assign(base_weight=cases["base_weight"] / 3, größe=["é", "ü"] * (len(cases) // 2))
    cases.loc[cases.index % 4 == 0, "disposition"] = "noncontact"
    service.finish(service.send_file(STUDY, "cases", cases.to_csv()))
    event = {"disposition": "refused", "note": ODD_TEXT, "occurred_at": "2016-04-01T10:00:00.000001Z"}
    service.json("POST", f"{STUDY}cases/0/events/", json=event, headers={"Idempotency-Key": "first"})
    service.finish(service.json("POST", f"{STUDY}draws/", json={"name": "d", "n": 20, "seed": 7}))
    for row in service.json("GET", f"{STUDY}draws/d/pool/?limit=1000")["results"]:
        if row["status"] == "selected":
            service.json("POST", f"{STUDY}cases/{row['case_id']}/events/", json={"disposition": "responded"})
    service.json("PUT", f"{STUDY}recipe/", json=RECIPE)
    run = service.json("POST", f"{STUDY}freezes/", json={"name": "final"})["run"]
    service.finish(run)
    return run["id"]


def succeeds(installed, *arguments):
    done = installed.run(*arguments)
    assert done.returncode == 0, done.stderr
    return done.stdout


def fails(installed, *arguments):
    done = installed.run(*arguments)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False), done.stdout + done.stderr
    return done.stderr


def run_after(lines, installed, *arguments):
    """The command, in a process that has first run these lines of Python."""
    script = f"from server.startup import set_up_django\nset_up_django()\n{lines}\n"
    return subprocess.run(
        [sys.executable, "-c", f"{script}from server.cli import main\nmain()", *arguments],
        env=installed.environment,
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )


def database_of(installed):
    if url := installed.environment["DATABASE_URL"]:
        return psycopg.connect(url, autocommit=True)
    return closing(sqlite3.connect(installed.home / "fieldops.sqlite3", isolation_level=None, timeout=60))


def query(installed, statement):
    with database_of(installed) as database:
        cursor = database.execute(statement)
        return cursor.fetchall() if cursor.description else None


def stored_files(installed):
    folder = installed.home / "files"
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def members_of(path):
    with ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def manifest_of(path):
    return json.loads(members_of(path)["manifest.json"])


def rows_of(path, table):
    columns = manifest_of(path)["tables"][table]["columns"]
    lines = members_of(path)[f"tables/{table}.jsonl"].splitlines()
    return [dict(zip(columns, json.loads(line), strict=True)) for line in lines]


def resealed(path, members=(), source=FIRST_FORMAT, **fields):
    """A backup with a true seal, and with other members (None for none) or other fields in its manifest."""
    manifest = {"manifest.json": json.dumps(manifest_of(source) | fields)}
    with path.open("w+b") as file, new_archive(file) as archive:
        for name, content in (members_of(source) | manifest | dict(members)).items():
            if content is not None:
                archive.writestr(name, content)
    return path
