"""Answering a POST that carries an `Idempotency-Key`."""

from collections.abc import Callable
from typing import Any

from django.http import QueryDict
from rest_framework.request import Request

from fieldops.access import Actor
from fieldops.actions.studies import may_create_studies
from fieldops.errors import Forbidden
from fieldops.idempotency import fingerprint, once
from fieldops.models import Role, User

REPLY_VERSION = 1


def answer_once(request: Request, key: str, actor: Actor | None, act: Callable[[], Any]) -> Any:
    """A resend skips the action and so its checks. It needs the rights that the first request had."""
    user: Any = request.user
    rights = _rights(user, actor)
    content = dict(request.data.lists()) if isinstance(request.data, QueryDict) else request.data
    reply = once(
        user,
        key,
        fingerprint([request.path, content]),
        lambda: {"version": REPLY_VERSION, "rights": rights, "answer": act()},
        _without_secret,
    )
    manages = actor is not None and actor.role == Role.MANAGER
    if not (manages or set(reply["rights"]) <= set(rights)):
        message = "This request has been carried out, but you have since lost a role that you had then."
        raise Forbidden("forbidden", message, "Do not send it again under a new key.")
    return reply["answer"]


def _rights(user: User, actor: Actor | None) -> list[str]:
    if actor is None:
        held = {"administrator": user.is_superuser, "manager": may_create_studies(user)}
        return [name for name, is_held in held.items() if is_held]
    return [actor.role] if actor.teams is None else [f"team:{team}" for team in actor.teams]


def _without_secret(reply: dict[str, Any]) -> dict[str, Any]:
    answer = {key: None if key == "secret" else value for key, value in reply["answer"].items()}
    return reply | {"answer": answer}
