"""What each release left behind. A folder is written once, and never changes."""

from pathlib import Path

RELEASED = Path(__file__).with_name("released")


def kept(pattern):
    """Arguments for `parametrize`: what matches in every release."""
    paths = sorted(RELEASED.glob(f"*/{pattern}"))
    assert paths, f"No release has {pattern}."
    return {"argvalues": paths, "ids": [str(path.relative_to(RELEASED)) for path in paths]}


def answers_to(service, paths):
    """With links made relative, since the server's port is never the same."""
    replies = {path: service.call("GET", path) for path in paths}
    assert [path for path, reply in replies.items() if not reply.ok] == []
    return {
        path: reply.json(object_hook=lambda data: _unlinked(data, service)) for path, reply in replies.items()
    }


def _unlinked(data, service):
    host = service.root.removesuffix("/api/v1/")
    return {key: each.removeprefix(host) if isinstance(each, str) else each for key, each in data.items()}
