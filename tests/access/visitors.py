"""Sending a call as each kind of visitor, and seeing what it changed."""

import hashlib
from contextlib import contextmanager

from django.apps import apps
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.test import Client

from fieldops.models import User
from tests.support.forms import shown_values

_BACKEND = "django.contrib.auth.backends.ModelBackend"
_FILES = settings.FIELDOPS_HOME / "files"


class Visitors:
    """Besides the world's users there are these.

    | Visitor | Brings to the API | Brings to a page |
    |---|---|---|
    | `stranger` | Nothing | Nothing |
    | `wrong` | A made-up token | A made-up session |
    | `revoked` | The manager's revoked token | The manager's session, after signing out |
    | `crossed` | The manager's session | The manager's token |
    """

    def __init__(self, names, tokens):
        self.names, self.client = names, Client()
        users = {name: name for name in tokens} | {"outsider": "manager-other", "revoked": "manager"}
        self.sessions = {name: self._session(username) for name, username in users.items()}
        self.client.cookies[settings.SESSION_COOKIE_NAME] = self.sessions["revoked"]
        self.client.post("/sign-out/")
        self.tokens, self.sessions["wrong"] = tokens | {"wrong": "fo_wrong"}, "w" * 32

    def _session(self, username):
        self.client.cookies.clear()
        self.client.force_login(User.objects.get(username=username), _BACKEND)
        return self.client.cookies[settings.SESSION_COOKIE_NAME].value

    def send(self, who, call, *, study=None, method=None, content=None):
        """The response, with its body as `shown`."""
        by_session = call.is_page != (who == "crossed")
        secret = (self.sessions if by_session else self.tokens).get("manager" if who == "crossed" else who)
        self.client.cookies.clear()
        options = {"headers": {"Authorization": f"Bearer {secret}"}} if secret and not by_session else {}
        if secret and by_session:
            self.client.cookies[settings.SESSION_COOKIE_NAME] = secret
        if content is not None and "file" in content:
            options["data"] = content | {"file": SimpleUploadedFile("f.csv", content["file"].encode())}
        elif call.is_page:
            options["data"] = content
        else:
            options |= (
                {"data": content or {}, "content_type": "application/json"} if call.method != "GET" else {}
            )
        send = getattr(self.client, (method or call.method).lower())
        response = send(call.path(self.names, study), **options)
        body = b"".join(response.streaming_content) if response.streaming else response.content
        response.shown = body.decode(errors="replace")
        return response

    def content(self, call):
        """What is sent. A form is filled in as an administrator's browser would fill it."""
        typed = call.content(self.names)
        if not call.is_page or call.method == "GET":
            return typed
        shown = shown_values(self.send("administrator", call, method="GET").shown)
        prefix = call.form and f"{call.form}-"
        fields = {name: value for name, value in shown.items() if not name.endswith(("key", "token"))}
        return fields | {prefix + name: value for name, value in {"key": "k", **(typed or {})}.items()}


def stored_state():
    """A digest of each of our tables, and the names of the stored files."""
    state = {"files": sorted(path for path in _FILES.rglob("*") if path.is_file())}
    with connection.cursor() as cursor:
        for model in apps.get_models():
            if model._meta.app_label in ("fieldops", "sampling", "weighting"):
                cursor.execute(f"SELECT * FROM {model._meta.db_table}")
                rows = sorted(map(repr, cursor.fetchall()))
                state[model.__name__] = hashlib.sha256("".join(rows).encode()).hexdigest()
    return state


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
