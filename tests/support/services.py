"""A PostgreSQL cluster and a Redis of a test's own, which it is free to stop."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import psycopg
import pytest
import redis

from tests.support.processes import PATIENCE, wait_for

# PostgreSQL refuses to run as root.
_OWNER = {"user": "postgres", "group": "postgres", "extra_groups": []} if os.geteuid() == 0 else {}


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Postgres:
    def __init__(self, programs, folder):
        self.programs, self.folder, self.port = programs, folder, free_port()
        self.url = f"postgresql://fieldops@127.0.0.1:{self.port}/postgres"
        self.running = False
        if _OWNER:
            shutil.chown(folder, "postgres")
        self._run("initdb", "-U", "fieldops", "--auth=trust", "-E", "UTF8", "--locale=C", "--no-sync")

    def start(self):
        if not self.running:
            self.running = True
            options = f"-h 127.0.0.1 -p {self.port} -k {self.folder}"
            self._run("pg_ctl", "start", "--timeout", str(PATIENCE), "-l", "log", "-o", options)

    def stop(self, mode="immediate"):
        """ "fast" is an operator's shutdown. "immediate" is a crash, and the next start replays the log."""
        if self.running:
            self.running = False
            self._run("pg_ctl", "stop", "--timeout", str(PATIENCE), "-m", mode)

    def query(self, statement, *values):
        with psycopg.connect(self.url, autocommit=True) as connection:
            cursor = connection.execute(statement, values or None)
            return cursor.fetchall() if cursor.description else None

    @contextmanager
    def holding(self, statement, *values):
        """Keep the locks that a statement takes. Gives a function that lists who is stuck behind them."""
        connection = psycopg.connect(self.url)
        try:
            connection.execute(statement, values or None)
            yield partial(self._stuck_behind, connection.info.backend_pid)
        finally:
            connection.close()

    def _stuck_behind(self, holder, name="%", query="%"):
        waiting = self.query(
            "SELECT pid, xact_start, pg_blocking_pids(pid), application_name LIKE %s AND query LIKE %s "
            "FROM pg_stat_activity WHERE wait_event_type = 'Lock'",
            name,
            query,
        )
        line = {holder}
        for (
            _
        ) in waiting:  # only the first in line for a row is blocked by its holder, and the rest by the first
            line |= {pid for pid, _, blockers, _ in waiting if line & set(blockers)}
        return [(pid, began) for pid, began, _, wanted in waiting if wanted and pid in line]

    def _run(self, program, *arguments):
        command = [self.programs / program, *arguments, "-D", "data"]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, **_OWNER)
        assert done.returncode == 0, done.stderr


class Broker:
    """It saves nothing, so it is empty whenever it starts."""

    def __init__(self, folder):
        self.folder, self.port, self.process = folder, free_port(), None
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        if not self.process:
            options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", "", "--dir", self.folder]
            self.process = subprocess.Popen(["redis-server", *options], stdout=subprocess.DEVNULL)
            wait_for(self._listens)

    def stop(self):
        if self.process:
            self.process.kill()
            self.process.wait()
            self.process = None

    def ask(self, *command):
        with redis.Redis.from_url(self.url) as client:
            return client.execute_command(*command)

    def _listens(self):
        assert self.process.poll() is None, "Redis did not start."
        with suppress(ConnectionError), socket.create_connection(("127.0.0.1", self.port)):
            return True
        return False


@contextmanager
def own_services():
    if not all(os.environ.get(f"FIELDOPS_TEST_{name}_URL") for name in ("DATABASE", "REDIS")):
        pytest.skip("needs FIELDOPS_TEST_DATABASE_URL and FIELDOPS_TEST_REDIS_URL")
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3]))
    initdb = debian[-1] if debian else shutil.which("initdb")
    if not (initdb and shutil.which("redis-server")):
        pytest.skip("needs initdb and redis-server, to start services that it can stop")
    with tempfile.TemporaryDirectory() as folder:  # pytest's own are closed to other users
        postgres, broker = Postgres(Path(initdb).resolve().parent, folder), Broker(folder)
        try:
            postgres.start()
            broker.start()
            yield postgres, broker
        finally:
            broker.stop()
            postgres.stop()
