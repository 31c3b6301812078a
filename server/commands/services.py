"""`fieldops serve` and `fieldops worker`."""

import gc
import os
import signal
import sys

import click

from fieldops.errors import InvalidInput
from server.logs import log_what_python_prints
from server.serving import listen
from server.startup import open_database


@click.command()
@click.option("--port", default=8000, type=click.IntRange(0, 65535), show_default=True)
@click.option("--host", default="127.0.0.1", show_default=True, help="For any other, also set FIELDOPS_URL.")
def serve(port: int, host: str) -> None:
    """Serve the pages and the API. Without REDIS_URL, run the jobs too."""
    _keep_a_log()
    open_database()
    from django.conf import settings
    from django.urls import reverse

    from server.jobs import keep_a_job_process
    from server.wsgi import application

    server = listen(application, host, port, behind_tls=settings.SECURE_SSL_REDIRECT)
    if not settings.REDIS_URL:
        keep_a_job_process()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    address = settings.FIELDOPS_URL.rstrip("/") or f"http://{host}:{getattr(server, 'effective_port', port)}"
    jobs = "Jobs wait for `fieldops worker`." if settings.REDIS_URL else "Jobs run here too."
    click.echo(f"Serving {address}/ from {settings.FIELDOPS_HOME}. The API is at {address}{reverse('docs')}")
    click.echo(f"{jobs} Ctrl-C stops it.")
    gc.freeze()  # so that no collection goes through the loaded modules again
    server.run()


@click.command()
@click.option("--concurrency", type=click.IntRange(1), help="Jobs at once; by default one for each core.")
def worker(concurrency: int | None) -> None:
    """Run a Celery worker, with the sweeper that resends lost jobs."""
    if not os.environ.get("REDIS_URL"):
        raise InvalidInput(
            "invalid_setting", "A worker needs REDIS_URL.", "Without it, `fieldops serve` runs the jobs."
        )
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):  # before NumPy loads
        os.environ.setdefault(name, "1")
    _keep_a_log()
    open_database()
    from server.celery import app

    options = [f"--concurrency={concurrency}"] if concurrency else []
    app.worker_main(
        [
            "--quiet",
            "worker",
            f"--hostname=fieldops-{os.getpid()}@%h",
            "--without-mingle",
            "--without-gossip",
            "--without-heartbeat",
            *options,
        ]
    )


def _keep_a_log() -> None:
    """Of every request and job, unless a person is watching."""
    if not sys.stderr.isatty() and not os.environ.get("FIELDOPS_LOG_LEVEL"):
        os.environ["FIELDOPS_LOG_LEVEL"] = "info"
    log_what_python_prints()
