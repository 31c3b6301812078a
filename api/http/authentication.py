from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from api.http.throttling import count_request, count_stranger
from fieldops.access import Actor
from fieldops.actions.accounts import token_member, token_owner
from fieldops.models import User


class BearerToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Actor | None] | None:
        """`request.auth` is the actor, if the route is in a study where the user has a role."""
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        offered = scheme.lower() == "bearer"
        slug = (request.parser_context or {}).get("kwargs", {}).get("slug", "")
        actor = token_member(secret.strip(), slug) if offered and slug and slug.isprintable() else None
        if offered and (user := actor.user if actor else token_owner(secret.strip())):
            count_request(user.pk)
            return user, actor
        count_stranger(request.META.get("REMOTE_ADDR", ""))
        if not offered:
            return None
        raise AuthenticationFailed("The token is unknown or has been revoked.")

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class BearerTokenScheme(OpenApiAuthenticationExtension):
    target_class = BearerToken
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {
            "type": "http",
            "scheme": "bearer",
            "description": "From `fieldops token NAME` or `POST tokens/`.",
        }
