"""Schemathesis hooks that lead generated requests past 404 and past the first missing key.

They run in its process. Its folder has `known.json`, with a sound request for each operation, and
gets `answers.jsonl`.
"""

import json
import random
from pathlib import Path

import schemathesis

KNOWN = json.loads(Path("known.json").read_text())
NAMED = ("draw", "split", "move", "freeze")  # each needs a name that is not taken

_streams = {}


def _operation(case):
    return case.operation.definition.raw["operationId"]


@schemathesis.hook
def before_call(context, case, kwargs):
    name = _operation(case)
    is_first = name not in _streams
    if case.method.upper() == case.operation.method.upper():
        _steer(case, name, _streams.setdefault(name, random.Random(name)), is_first)
    if "/webhooks/" in case.path:
        _pin_url(case)


def _pin_url(case):
    """The server looks up a webhook's host, and posts to it. It must never be given a generated one."""
    if isinstance(case.body, dict) and "url" in case.body:
        case.body = case.body | {"url": KNOWN["receiver"]}
    elif isinstance(case.body, str | bytes):
        case.body = []


def _steer(case, name, stream, is_first):
    """An operation's first request is the sound one. Later ones mix it with what was generated."""
    known = KNOWN["operations"][name]
    parts, body = dict(known["parts"]), known["body"]
    may_stray = not is_first and name != "revoke_token"  # a generated ID could be that of the run's own token
    if may_stray and case.path_parameters and stream.random() < 0.1:
        left = stream.choice(sorted(case.path_parameters))
        parts[left] = case.path_parameters[left]
    case.path_parameters = parts
    if case.headers and (is_first or stream.random() < 0.9):
        case.headers.pop("Idempotency-Key", None)
    if name in NAMED:
        body = body | {"name": f"name-{stream.getrandbits(32)}"}
    if body and "file" in body:
        body = body | {"file": body["file"].encode()}
    if is_first:
        case.query = known["query"]
        if body is not None:
            case.body, case.media_type = body, known["media_type"]
        return
    if isinstance(case.query, dict):
        case.query = _mixed(known["query"], case.query, stream)
    if isinstance(case.body, dict):
        case.body = _mixed(body or {}, case.body, stream)


def _mixed(sound, generated, stream):
    one = dict(stream.sample(list(generated.items()), min(len(generated), 1)))
    return stream.choice([generated, sound | generated, generated | sound, sound | one, sound | one])


@schemathesis.hook
def after_call(context, case, response):
    is_refusal = 400 <= response.status_code < 500 and response.content.startswith(b"{")
    with Path("answers.jsonl").open("a") as answers:
        code = response.json()["code"] if is_refusal else None
        print(json.dumps([_operation(case), response.status_code, code]), file=answers)
