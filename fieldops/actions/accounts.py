"""Users and their API tokens."""

import hashlib
import secrets
from typing import Any

from django.contrib.auth.hashers import make_password
from django.db import DEFAULT_DB_ALIAS, transaction
from django.db.models import QuerySet
from django.utils import timezone
from pydantic import Field

from fieldops.access import Actor, as_member, require_administrator
from fieldops.actions.passwords import check_strength
from fieldops.database.lookups import Lookup, columns_of, instance
from fieldops.errors import Conflict, NotFound
from fieldops.models import AuditEntry, Membership, Study, Token, User
from fieldops.specs import Spec
from fieldops.values import Label

COMMAND_LINE = "(command line)"  # no one can sign in as this, or take the name
TOKEN_PREFIX = "fo_"

# What most requests need, in the models' order. Django fetches any other field when it is asked for.
_OF_USER, _OF_STUDY = ("id", "is_superuser", "username"), ("id", "slug", "name", "rules_document")


class NewUser(Spec):
    username: str = Field(pattern=r"^[\w@+-][\w.@+-]{0,149}$")
    admin: bool = False


class UserChange(Spec):
    active: bool | None = Field(default=None, description="False shuts the user out, and keeps their record.")
    admin: bool | None = None


class NewToken(Spec):
    name: Label = Field(default="", description="What the token is for.")
    user: str | None = Field(default=None, description="An administrator may issue a token for another user.")


def command_line_user() -> User:
    """Who the audit trail names for what is done in a shell on the server."""
    powers = {"is_superuser": True, "is_active": False, "password": make_password(None)}
    return User.objects.get_or_create(username=COMMAND_LINE, defaults=powers)[0]


def find_user(username: str) -> User:
    if user := User.objects.exclude(username=COMMAND_LINE).filter(username=username).first():
        return user
    raise NotFound("unknown_user", f"There is no user {username[:200]!r}.", "An administrator can add them.")


def add_user(actor: User, new: NewUser, password: str | None = None) -> User:
    require_administrator(actor)
    return create_user(actor, new, password)


def create_user(actor: User, new: NewUser, password: str | None = None) -> User:
    """For actions that have checked the actor's right themselves."""
    if password is not None:
        check_strength(password, User(username=new.username))
    fields = {"username": new.username, "is_superuser": new.admin, "password": make_password(password)}
    with transaction.atomic():
        user, is_new = User.objects.get_or_create(username__iexact=new.username, defaults=fields)
        if not is_new:
            raise Conflict("name_taken", f"There is already a user {user.username!r}.")
        _audit(actor, "user.added", username=user.username, admin=new.admin)
    return user


@transaction.atomic
def change_user(actor: User, username: str, change: UserChange) -> User:
    require_administrator(actor)
    user = find_user(username)
    if user == actor and False in (change.active, change.admin):
        raise Conflict("own_account", "You cannot shut yourself out.", "Ask another administrator.")
    user.is_active = user.is_active if change.active is None else change.active
    user.is_superuser = user.is_superuser if change.admin is None else change.admin
    user.save(update_fields=["is_active", "is_superuser"])
    _audit(actor, "user.changed", username=username, **change.as_written())
    return user


@transaction.atomic
def issue_token(actor: User, new: NewToken) -> tuple[Token, str]:
    """The token, and its secret, which cannot be had again."""
    owner = actor
    if new.user not in (None, actor.username):
        require_administrator(actor)
        owner = find_user(str(new.user))
    return create_token(actor, owner, new.name)


def create_token(actor: User, owner: User, name: str) -> tuple[Token, str]:
    """For actions that have checked the actor's right themselves."""
    if not owner.is_active:
        raise Conflict("inactive_user", f"{owner.username!r} has been shut out, so a token would not work.")
    secret = TOKEN_PREFIX + secrets.token_urlsafe(32)
    token = Token.objects.create(user=owner, name=name, digest=_digest(secret))
    _audit(actor, "token.issued", token=token.pk, username=owner.username, name=name)
    return token, secret


@transaction.atomic
def revoke_token(actor: User, token_id: int) -> None:
    token = (Token.objects if actor.is_superuser else actor.tokens).filter(pk=token_id).first()
    if token is None:
        raise NotFound("unknown_token", f"You have no token {token_id}.")
    if Token.objects.filter(pk=token_id, revoked_at=None).update(revoked_at=timezone.now()):
        _audit(actor, "token.revoked", token=token_id, username=token.user.username)


def token_owner(secret: str) -> User | None:
    return next((instance(User, row) for row in _owners(_digest(secret))), None)


@Lookup
def _owners(digest: str) -> QuerySet[User, Any]:
    owners = User.objects.filter(is_active=True, tokens__digest=digest, tokens__revoked_at=None)
    return owners.values_list(*columns_of(User))


def token_member(secret: str, slug: str) -> Actor | None:
    """What `token_owner` and then `act_in` give, in one query. None for anyone with no role in the study."""
    for role, teams, *values in _members(_digest(secret), slug):
        user = User.from_db(DEFAULT_DB_ALIAS, _OF_USER, values[: len(_OF_USER)])
        return as_member(
            user, Study.from_db(DEFAULT_DB_ALIAS, _OF_STUDY, values[len(_OF_USER) :]), role, teams
        )
    return None


@Lookup
def _members(digest: str, slug: str) -> QuerySet[Membership, Any]:
    members = Membership.objects.filter(
        study__slug=slug, user__is_active=True, user__tokens__digest=digest, user__tokens__revoked_at=None
    )
    related = [*(f"user__{name}" for name in _OF_USER), *(f"study__{name}" for name in _OF_STUDY)]
    return members.values_list("role", "teams", *related)


def _digest(secret: str) -> str:
    # The secret is 256 random bits, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()


def _audit(actor: User, action: str, **details: object) -> None:
    AuditEntry.objects.create(actor=actor, action=action, details=details)
