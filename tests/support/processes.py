"""The real `fieldops` command, in processes of its own, on a database of its own."""

import os
import re
import signal
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest
import requests
from redis import Redis

FIELDOPS = Path(sys.executable).with_name("fieldops")
PATIENCE = 180  # seconds before a test gives up on a process that hangs

_free_redis_databases = list(range(1, 16))


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return result


class Installation:
    def __init__(self, home, **settings):
        self.home = home
        self.environment = {**os.environ, "FIELDOPS_HOME": str(home), "DATABASE_URL": "", **settings}
        self.environment.pop("DJANGO_SETTINGS_MODULE", None)
        self.processes = []
        self.http = requests.Session()
        self.http.trust_env = False

    def run(self, *arguments, **settings):
        return subprocess.run(
            [FIELDOPS, *arguments],
            env=self.environment | settings,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )

    def start(self, *arguments, **settings):
        log = self.home / f"{arguments[0]}-{len(self.processes)}.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [FIELDOPS, *arguments],
                env=self.environment | settings,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        process.log = log
        self.processes.append(process)
        return process

    def serve(self, **settings):
        """Start the server, and a worker beside it if there is a broker, and sign in as an administrator."""
        self.server = self.start("serve", "--port", "0", **settings)
        self.runner = self.start_worker() if "REDIS_URL" in self.environment else self.server
        if "Authorization" not in self.http.headers:
            self.sign_in()
        wait_for(lambda: "Serving" in self.server.log.read_text() or self.server.poll() is not None)
        self.root = re.search(r"http://\S+/api/v1/", self.server.log.read_text())[0]
        return self

    def sign_in(self):
        self.run("user", "add", "admin", "--admin")
        self.http.headers["Authorization"] = f"Bearer {self.run('token', 'admin').stdout.strip()}"

    def start_worker(self):
        return self.start("worker", "--concurrency", "2")

    def kill(self, process):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def close(self):
        for process in self.processes:
            self.kill(process)
            print(process.log.read_text())

    def call(self, method, path, **options):
        return self.http.request(method, self.root + path, timeout=PATIENCE, **options)

    def json(self, method, path, **options):
        response = self.call(method, path, **options)
        assert response.ok, response.text
        return response.json()

    def new_study(self):
        slug = uuid.uuid4().hex
        self.json("POST", "studies/", json={"slug": slug, "name": "A study", "status_date": "2016-03-03"})
        return f"studies/{slug}/"

    def send_file(self, study, kind, content, **fields):
        return self.json(
            "POST", f"{study}imports/", data={"kind": kind, **fields}, files={"file": ("f.csv", content)}
        )

    def job(self, job):
        return self.json("GET", job["url"].partition("/api/v1/")[2])

    def finish(self, job):
        wait_for(lambda: self.job(job)["state"] in ("succeeded", "failed"))
        job = self.job(job)
        assert job["state"] == "succeeded", job["error"]
        return job["result"]


@contextmanager
def installation(stack, home, **settings):
    """`stack` is "sqlite", with nothing configured, or "celery", on PostgreSQL and Redis."""
    home.mkdir(exist_ok=True)
    with _database(stack) as services:
        installed = Installation(home, **services, **settings)
        try:
            yield installed
        finally:
            installed.close()


@contextmanager
def _database(stack):
    if stack == "sqlite":
        yield {}
        return
    postgres, redis = (os.environ.get(f"FIELDOPS_TEST_{name}_URL") for name in ("DATABASE", "REDIS"))
    if not (postgres and redis):
        pytest.skip("needs FIELDOPS_TEST_DATABASE_URL and FIELDOPS_TEST_REDIS_URL")
    name = f"test_{uuid.uuid4().hex}"
    # Two installations on one queue would take each other's jobs.
    number = _free_redis_databases.pop(0)
    redis = urlsplit(redis)._replace(path=f"/{number}").geturl()
    with psycopg.connect(postgres, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield {"DATABASE_URL": urlsplit(postgres)._replace(path=f"/{name}").geturl(), "REDIS_URL": redis}
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")
            Redis.from_url(redis).flushdb()
            _free_redis_databases.append(number)
