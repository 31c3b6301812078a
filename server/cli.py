"""The `fieldops` command. Each subcommand imports what it needs, so that `weigh` needs no database."""

from typing import Any

import click
from django.db import Error as DatabaseError

import fieldops
from fieldops.errors import FieldopsError
from fieldops.tables.problems import describe
from server.commands.accounts import token, user
from server.commands.attrition import attrition
from server.commands.backups import backup, restore
from server.commands.check import check
from server.commands.demo import demo
from server.commands.draw import draw, sample_size
from server.commands.estimate import estimate
from server.commands.example import example
from server.commands.services import serve, worker
from server.commands.weigh import weigh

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


for command in (
    attrition,
    backup,
    check,
    demo,
    draw,
    estimate,
    example,
    restore,
    sample_size,
    serve,
    token,
    user,
    weigh,
    worker,
):
    main.add_command(command)
