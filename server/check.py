"""`fieldops check`."""

import click

from fieldops.errors import Conflict, listing
from server.startup import open_database


@click.command()
@click.argument("study")
@click.option("--repair", is_flag=True, help="Rebuild the cases that differ.")
def check(study: str, repair: bool) -> None:
    """Check that a study's cases are what its ledger says."""
    open_database()
    from fieldops.access import act_in
    from fieldops.actions.accounts import command_line_user
    from fieldops.actions.studies import check_cases

    differing = check_cases(act_in(study, command_line_user()), repair=repair)
    if differing and not repair:
        raise Conflict(
            "cases_differ", f"These cases differ from the ledger: {listing(differing)}.", "Use --repair."
        )
    click.echo(
        f"Rebuilt from the ledger: {listing(differing)}."
        if differing
        else "Every case agrees with the ledger."
    )
