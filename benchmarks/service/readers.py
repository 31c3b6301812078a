"""Those who read a study in the benchmarks, and the database as the yardstick reaches it."""

import copy
import re
import sqlite3
import time
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any
from urllib.parse import urljoin

import psycopg
import requests

from tests.support.processes import Installation, wait_for


class Reader:
    """A member of a study. Paths are the API's, or with a slash in front the dashboard's."""

    def __init__(self, installed: Installation, study: str, role: str, teams: list[str]) -> None:
        self.installed, self.study, self.teams = installed, study, teams
        self.name = name = uuid.uuid4().hex
        password = installed.run("user", "add", name).stdout.split()[-1]
        installed.json("PUT", f"{study}members/{name}/", json={"role": role, "teams": teams})
        self.http = requests.Session()
        self.http.trust_env = False
        self.token = installed.json("POST", "tokens/", json={"user": name})["secret"]
        form = self.http.get(urljoin(installed.root, "/sign-in/"))
        secret = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', form.text)[1]
        self.http.post(form.url, {"username": name, "password": password, "csrfmiddlewaretoken": secret})

    def get(self, path: str) -> requests.Response:
        url, headers = self.installed.root + self.study + path, {"Authorization": f"Bearer {self.token}"}
        if path.startswith("/"):
            url, headers = urljoin(self.installed.root, f"/{self.study}{path[1:]}"), {}
        response = self.http.get(url, headers=headers, allow_redirects=False)
        assert response.status_code == 200, (path, response.status_code, response.text[:1000])
        return response

    def timed(self, path: str) -> tuple[float, requests.Response]:
        start = time.perf_counter()
        response = self.get(path)
        return time.perf_counter() - start, response

    def at(self, installed: Installation, study: str | None = None) -> "Reader":
        other = copy.copy(self)
        other.installed, other.study = installed, study or self.study
        return other


@contextmanager
def new_server(installed: Installation) -> Iterator[Installation]:
    """A second web process on the same database, which has worked nothing out yet."""
    other = copy.copy(installed)
    other.server = installed.start("serve", "--port", "0")
    try:
        other.root = wait_for(lambda: re.search(r"http://\S+/api/v1/", other.server.log.read_text()))[0]
        yield other
    finally:
        installed.kill(other.server)


@contextmanager
def database_of(installed: Installation) -> Iterator[Any]:
    url = installed.environment["DATABASE_URL"]
    path = installed.home / "fieldops.sqlite3"
    with closing(psycopg.connect(url, autocommit=True) if url else sqlite3.connect(path)) as connection:
        yield connection


def study_number(database: Any, study: str) -> int:
    return dict(database.execute("SELECT slug, id FROM fieldops_study").fetchall())[study.split("/")[1]]
