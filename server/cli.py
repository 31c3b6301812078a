"""The `fieldops` command. Each subcommand imports what it needs, so that `weigh` needs no database."""

import os
import signal
import sys
from importlib import import_module
from typing import Any

import click
from django.db import Error as DatabaseError

import fieldops
from fieldops.errors import Conflict, FieldopsError, InvalidInput
from fieldops.tables.limits import MOST_FILE_BYTES
from fieldops.tables.problems import describe
from server.accounts import token, user
from server.attrition import attrition
from server.check import check
from server.draw import draw, sample_size
from server.estimate import estimate
from server.startup import open_database
from server.weigh import weigh
from weighting.examples import example_names, example_text

MOST_PROBLEMS_SHOWN = 20


class _Commands(click.Group):
    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except FieldopsError as error:
            others = [
                describe(problem) for problem in error.details.get("problems", [])[1:MOST_PROBLEMS_SHOWN]
            ]
            others += [f"Warning: {warning}" for warning in error.details.get("warnings", [])]
            raise click.ClickException("\n  ".join([str(error), *others])) from None
        except DatabaseError as error:
            raise click.ClickException(f"The database cannot be used: {error}") from None
        except BrokenPipeError:
            raise
        except OSError as error:
            raise click.ClickException(str(error)) from None


@click.group(cls=_Commands)
@click.version_option(fieldops.__version__, prog_name="fieldops")
def main() -> None:
    """Survey operations, from the sample to the weights.

    Settings come from FIELDOPS_HOME, DATABASE_URL and REDIS_URL.
    """


@main.command()
@click.argument(
    "name", default="cohort", type=click.Choice(["cohort", "veterans", "schools", "telephone", "attrition"])
)
def demo(name: str) -> None:
    """Run a simulated study from sample to weights, and print the results."""
    open_database()
    import_module(f"server.demo.{name}").run()


@main.command()
@click.option("--port", default=8000, type=click.IntRange(0, 65535), show_default=True)
@click.option("--host", default="127.0.0.1", show_default=True, help="For any other, also set FIELDOPS_URL.")
def serve(port: int, host: str) -> None:
    """Serve the pages and the API. Without REDIS_URL, run the jobs too."""
    open_database()
    from django.conf import settings
    from django.urls import reverse
    from waitress.server import create_server

    from server.jobs import keep_a_job_process
    from server.wsgi import application

    try:
        server: Any = create_server(
            application,
            host=host,
            port=port,
            threads=8,
            max_request_body_size=MOST_FILE_BYTES + 2**20,  # the rest is the form around the file
            ident="fieldops",
        )
    except (OSError, ValueError) as error:
        raise Conflict(
            "cannot_listen", f"Cannot listen on {host}:{port}: {error}.", "Choose another with --port."
        ) from None
    if not settings.REDIS_URL:
        keep_a_job_process()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    address = settings.FIELDOPS_URL.rstrip("/") or f"http://{host}:{getattr(server, 'effective_port', port)}"
    jobs = "Jobs wait for `fieldops worker`." if settings.REDIS_URL else "Jobs run here too."
    click.echo(f"Serving {address}/ from {settings.FIELDOPS_HOME}. The API is at {address}{reverse('docs')}")
    click.echo(f"{jobs} Ctrl-C stops it.")
    server.run()


@main.command()
@click.option("--concurrency", type=click.IntRange(1), help="Jobs at once; by default one for each core.")
def worker(concurrency: int | None) -> None:
    """Run a Celery worker, with the sweeper that resends lost jobs."""
    if not os.environ.get("REDIS_URL"):
        raise InvalidInput(
            "invalid_setting", "A worker needs REDIS_URL.", "Without it, `fieldops serve` runs the jobs."
        )
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):  # before NumPy loads
        os.environ.setdefault(name, "1")
    open_database()
    from server.celery import app

    options = [f"--concurrency={concurrency}"] if concurrency else []
    app.worker_main(
        ["worker", f"--hostname=fieldops-{os.getpid()}@%h", "--without-mingle", "--without-gossip", *options]
    )


main.add_command(check)
main.add_command(attrition)
main.add_command(token)
main.add_command(user)
main.add_command(draw)
main.add_command(estimate)
main.add_command(sample_size)
main.add_command(weigh)


@main.command()
@click.argument("name", type=click.Choice(example_names()))
def example(name: str) -> None:
    """Print an example recipe."""
    click.echo(example_text(name), nl=False)
