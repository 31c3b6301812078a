"""`fieldops check`."""

import click
from django.core.management import call_command
from django.core.management.base import SystemCheckError

from fieldops.errors import Conflict, InvalidInput, NotFound, counted, suggest
from server.startup import open_database, set_up_django


@click.command()
@click.argument("slug", metavar="[STUDY]", required=False)
@click.option("--repair", is_flag=True, help="Rebuild the cases that differ. Updates wait meanwhile.")
@click.option("--deploy", is_flag=True, help="Check the settings for production instead.")
def check(slug: str | None, repair: bool, deploy: bool) -> None:
    """Check each study's ledger, its cases against the ledger, and its stored files against their hashes."""
    if deploy and (slug is not None or repair):
        raise InvalidInput(
            "invalid_request", "--deploy checks only the settings, and takes no study or --repair."
        )
    if deploy:
        _check_settings()
    else:
        _check_studies(slug, repair=repair)


def _check_settings() -> None:
    set_up_django()
    try:
        call_command("check", deploy=True, fail_level="WARNING")
    except SystemCheckError as error:
        raise click.ClickException(str(error)) from None


def _check_studies(slug: str | None, *, repair: bool) -> None:
    open_database()
    from fieldops.access import act_in
    from fieldops.actions.accounts import command_line_user
    from fieldops.models import Study
    from fieldops.soundness import check_study, repair_study

    studies = {study.slug: study for study in Study.objects.order_by("slug")}
    if slug is not None and slug not in studies:
        raise NotFound("unknown_study", f"There is no study {slug[:200]!r}.", suggest(slug, studies))
    if not studies:
        click.echo("There are no studies to check.")
    problems, repairable = 0, False
    for name in studies if slug is None else [slug]:
        found, lines = check_study(studies[name]), []
        if repair and found.ledger_is_whole:
            lines = repair_study(act_in(name, command_line_user()))
            found = check_study(studies[name])
        sizes = [counted(found.events, "event"), counted(found.cases, "case"), counted(found.files, "file")]
        for line in [*lines, *(found.problems or [f"Sound: {', '.join(sizes)}."])]:
            click.echo(f"{name}: {line}")
        problems, repairable = problems + len(found.problems), repairable or found.repairable
    if problems:
        hint = (
            "--repair rebuilds the rules and cases. " * repairable
            + "Events and files come only from a backup."
        )
        raise Conflict("unsound", f"Found {counted(problems, 'problem')}.", hint)
