"""The commands for users and tokens."""

import secrets
import sys

import click

from server.startup import open_database


@click.group()
def user() -> None:
    """Manage users."""


def _new_password() -> tuple[str, str]:
    """The password, and what to tell of it."""
    if sys.stdin is not None and sys.stdin.isatty():
        return click.prompt("Password", hide_input=True, confirmation_prompt=True), "."
    password = secrets.token_urlsafe(16)
    return password, f", with the password {password}"


@user.command("add")
@click.argument("name")
@click.option("--admin", is_flag=True, help="A manager of every study, who may also add users.")
def add_user(name: str, admin: bool) -> None:
    """Create a user. Without a terminal, the password is generated and printed."""
    open_database()
    from fieldops.actions import accounts

    new = accounts.NewUser.parse({"username": name, "admin": admin}, "user")
    password, told = _new_password()
    accounts.add_user(accounts.command_line_user(), new, password)
    click.echo(f"Added {name}{told}")


@user.command("password")
@click.argument("name")
def reset_password(name: str) -> None:
    """Give a user a new password, which also lifts a lockout."""
    open_database()
    from fieldops.actions import accounts, passwords

    found = accounts.find_user(name)
    password, told = _new_password()
    passwords.set_password(accounts.command_line_user(), found, password)
    click.echo(f"{name} can sign in again{told}")


@click.command()
@click.argument("name")
def token(name: str) -> None:
    """Print a new API token for a user."""
    open_database()
    from fieldops.actions import accounts

    accounts.find_user(name)
    click.echo(accounts.issue_token(accounts.command_line_user(), accounts.NewToken(user=name))[1])
