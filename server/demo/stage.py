"""What every demo needs: a study to play in, and jobs that run at once."""

import secrets
import time
from itertools import count
from typing import Any

import click
import pandas as pd
from django.core.files.base import ContentFile

from fieldops.access import act_in
from fieldops.actions import accounts
from fieldops.actions.imports import start_import
from fieldops.actions.passwords import set_password
from fieldops.actions.studies import Member, NewStudy, create_study, set_member
from fieldops.errors import FieldopsError
from fieldops.imports.request import ImportRequest
from fieldops.jobs.running import run_job
from fieldops.models import Job, Study, User
from fieldops.tables.documents import read_document
from weighting.actions import save_recipe
from weighting.examples import example_text
from weighting.recipes.recipe import Recipe

MANAGER, SUPERVISOR = "demo-manager", "demo-supervisor"


class Stage:
    def __init__(self, slug: str, name: str, status_date: str, after: "Stage | None" = None) -> None:
        """A second run makes a second study, since nothing in a ledger can be deleted."""
        shell, user = accounts.command_line_user(), _demo_user(MANAGER)
        slugs = (slug if number == 1 else f"{slug}-{number}" for number in count(1))
        self.slug = next(free for free in slugs if not Study.objects.filter(slug=free).exists())
        new = NewStudy.parse({"slug": self.slug, "name": name, "status_date": status_date}, "study")
        set_member(create_study(shell, new), MANAGER, Member(role="manager"))
        self.actor = act_in(self.slug, user)
        self._started: float = after._started if after else time.monotonic()

    def say(self, text: str) -> None:
        click.echo(f"{time.monotonic() - self._started:4.0f} s  {text}")

    def finish(self, job: Job) -> dict[str, Any]:
        """Run the job here, unless a server or a worker on the same database takes it first."""
        while job.state in Job.UNFINISHED:
            for job_id in [*job.parts.order_by("pk").values_list("pk", flat=True), job.pk]:
                run_job(job_id)
            time.sleep(0.02)
            job.refresh_from_db()
        if job.error:
            raise FieldopsError(job.error["code"], job.error["message"], job.error["hint"])
        return job.result

    def load(self, kind: str, table: pd.DataFrame, **options: Any) -> None:
        file = ContentFile(table.to_csv().encode(), name=f"simulated_{kind}.csv")
        self.finish(start_import(self.actor, file, ImportRequest.parse({"kind": kind, **options}, "request")))

    def use_example(self, name: str, **more: Any) -> None:
        """Save an example recipe, with `more` keys that only the simulated data has variables for."""
        document = read_document(example_text(name).encode(), "recipe")
        save_recipe(self.actor, Recipe.parse(document | more, "recipe"))

    def case_ids(self, **where: Any) -> pd.Index:
        cases = self.actor.cases().filter(**where).order_by("position")
        return pd.Index(cases.values_list("case_id", flat=True), name="case_id")

    def add_supervisor(self, team: str) -> None:
        set_member(self.actor, _demo_user(SUPERVISOR).username, Member(role="supervisor", teams=[team]))

    def say_how_to_sign_in(self, port: int, *routes: str) -> None:
        """Each run sets a new password, since the last one may have scrolled away."""
        shell, password = accounts.command_line_user(), secrets.token_hex(8)
        people = User.objects.filter(username__in=(MANAGER, SUPERVISOR), memberships__study=self.actor.study)
        for user in people:
            set_password(shell, user, password)
        names = " or ".join(sorted(user.username for user in people))
        click.echo(f"\nOpen the address that `fieldops serve` prints, and sign in as {names}")
        click.echo(f"with the password {password}\n\nOr use the API:\n")
        secret = accounts.issue_token(self.actor.user, accounts.NewToken(name="demo"))[1]
        for route in routes:
            click.echo(
                f"  curl -H 'Authorization: Bearer {secret}' 'http://127.0.0.1:{port}/api/v1/studies/{self.slug}/{route}'"
            )
        click.echo()


def _demo_user(name: str) -> User:
    user = User.objects.filter(username=name).first()
    return user or accounts.add_user(accounts.command_line_user(), accounts.NewUser(username=name))
