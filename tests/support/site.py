"""An installation whose every part a test may break, and which is put right for the next."""

import os
import signal
from contextlib import closing, contextmanager
from pathlib import Path

import psutil

from tests.support.processes import Installation, wait_for
from tests.support.services import free_port, own_services


class Site(Installation):
    """With no services, it is one server on SQLite. Connections are named, to tell who waits for a lock."""

    def __init__(self, home, lease, postgres=None, broker=None):
        services = {"DATABASE_URL": postgres.url, "REDIS_URL": broker.url} if postgres else {}
        super().__init__(home, FIELDOPS_LEASE_SECONDS=str(lease), **services)
        self.postgres, self.broker, self.server, self.worker = postgres, broker, None, None
        self.port = free_port()  # always the same, so that clients find a restarted server
        self.root = f"http://127.0.0.1:{self.port}/api/v1/"

    def mend(self):
        """Start whatever is not running."""
        if self.postgres:
            self.postgres.start()
            self.broker.start()
            if not self.worker or self.worker.poll() is not None:
                self.worker = self.start_worker()
        if not self.server or self.server.poll() is not None:
            self.server = self.start("serve", "--port", str(self.port), PGAPPNAME="server")
        if "Authorization" not in self.http.headers:
            self.sign_in()
        wait_for(lambda: "Serving" in self.server.log.read_text() or self.server.poll() is not None)

    def start_worker(self, **settings):
        return self.start("worker", "--concurrency", "2", PGAPPNAME="worker", **settings)

    def family(self, process):
        parent = psutil.Process(process.pid)
        return [parent, *parent.children(recursive=True)]

    @contextmanager
    def paused(self, process):
        os.killpg(process.pid, signal.SIGSTOP)
        try:
            yield
        finally:
            os.killpg(process.pid, signal.SIGCONT)

    def writes_held(self, table):
        """Whoever comes to write to the table stops there, and readers go on."""
        return self.postgres.holding(f"LOCK TABLE {table} IN SHARE MODE")

    def study_held(self, slug):
        """As a long import holds it."""
        study = "SELECT id FROM fieldops_study WHERE slug = %s"
        return self.postgres.holding(
            f"SELECT FROM fieldops_ledgerhead WHERE study_id = ({study}) FOR UPDATE", slug
        )

    def row_of(self, job, columns):
        return self.postgres.query(f"SELECT {columns} FROM fieldops_job WHERE id = %s", job["id"])[0]

    def files(self):
        folder = Path(self.home, "files")
        return {str(path.relative_to(folder)) for path in folder.glob("*/*")}

    def named_files(self):
        columns = "SELECT table_name FROM information_schema.columns WHERE column_name = 'file'"
        tables = [name for (name,) in self.postgres.query(f"{columns} AND table_schema = 'public'")]
        return {file for name in tables for (file,) in self.postgres.query(f"SELECT file FROM {name}")}


@contextmanager
def site_with_services(home, lease):
    with own_services() as services, closing(Site(home, lease, *services)) as site:
        yield site
