"""Making a resent request safe."""

import hashlib
import json
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import connection, transaction
from django.utils import timezone

from fieldops.errors import Conflict, InvalidInput
from fieldops.ledger.turns import turn_at
from fieldops.models import Reply, User

KEPT_FOR = timedelta(days=30)
LONGEST_KEY = 255

# Written out, because the study stays locked from `act` until these are through.
_TAKE_KEY = """
INSERT INTO fieldops_reply (user_id, key, fingerprint, created_at) VALUES (%s, %s, %s, %s)
ON CONFLICT (user_id, key) DO NOTHING"""
_KEEP_BODY = "UPDATE fieldops_reply SET body = %s WHERE id = %s"


def once(user: User, key: str, fingerprint: str, act: Callable[[], Any], keep: Callable[[Any], Any]) -> Any:
    """What `act` gives, or for a key that was used before, what `keep` made of it then.

    The key commits with the effect. So a twin that arrives at the same instant waits on the unique index,
    and a request that failed has not used up its key.
    """
    if not 0 < len(key) <= LONGEST_KEY or not key.isprintable():
        raise InvalidInput(
            "invalid_idempotency_key", f"An idempotency key is 1 to {LONGEST_KEY} printable characters."
        )
    with turn_at(None), transaction.atomic(), connection.cursor() as cursor:
        now = connection.ops.adapt_datetimefield_value(timezone.now())
        returning = "" if connection.vendor == "sqlite" else " RETURNING id"  # SQLite lacks it before 3.35
        cursor.execute(_TAKE_KEY + returning, [user.pk, key, fingerprint, now])
        if cursor.rowcount:
            reply_id = cursor.fetchone()[0] if returning else cursor.lastrowid
            body = act()
            cursor.execute(_KEEP_BODY, [Reply._meta.get_field("body").get_prep_value(keep(body)), reply_id])
            return body
        reply = Reply.objects.get(user=user, key=key)
    if reply.fingerprint != fingerprint:
        message = "This idempotency key was already used for a different request."
        raise Conflict("idempotency_key_reused", message, "Give each new request a new key.")
    return reply.body


def fingerprint(content: Any) -> str:
    """Of JSON values and uploads, since the bytes of a multipart body differ from one send to the next."""

    def digest(file: UploadedFile) -> str:
        sha256 = hashlib.sha256()
        for chunk in file.chunks():
            sha256.update(chunk)
        file.seek(0)
        return f"{file.name} {sha256.hexdigest()}"

    return hashlib.sha256(json.dumps(content, sort_keys=True, default=digest).encode()).hexdigest()


def forget_old_replies() -> None:
    old = Reply.objects.filter(created_at__lt=timezone.now() - KEPT_FOR)
    if old.exists():
        old.delete()
