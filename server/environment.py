"""The settings that come from the environment."""

import os
import secrets
import tempfile
from contextlib import suppress
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url
import platformdirs

from fieldops.errors import InvalidInput

LOCK_WAIT_SECONDS = 15  # then a request is told to retry

# Left to TCP's own timers, a machine that vanished would keep its locks for two hours.
_KEEPALIVES = {"keepalives_idle": 30, "keepalives_interval": 10, "keepalives_count": 3}


def data_folder() -> Path:
    folder = (
        Path(os.environ.get("FIELDOPS_HOME") or platformdirs.user_data_dir("fieldops")).expanduser().resolve()
    )
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InvalidInput(
            "invalid_setting", f"FIELDOPS_HOME, {folder}, cannot be made: {error.strerror}."
        ) from None
    return folder


def secret_key(home: Path) -> str:
    """Made once. Linking it into place means that processes which start together agree on it."""
    path = home / "secret_key"
    if not path.exists():
        with tempfile.TemporaryDirectory(dir=home) as staging, suppress(FileExistsError):
            draft = Path(staging, "key")
            draft.touch(mode=0o600)
            draft.write_text(secrets.token_urlsafe(50))
            path.hardlink_to(draft)
    return path.read_text().strip()


def database(home: Path) -> dict[str, Any]:
    config: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": home / "fieldops.sqlite3"}
    if url := os.environ.get("DATABASE_URL"):
        if not url.startswith(("postgres://", "postgresql://", "sqlite://")):
            raise InvalidInput(
                "invalid_setting", "DATABASE_URL must start with postgresql://, or be unset for SQLite."
            )
        try:
            config = dict(dj_database_url.parse(url))
        except ValueError:  # whose text might quote the password
            raise InvalidInput(
                "invalid_setting", "DATABASE_URL cannot be read. Percent-encode its password."
            ) from None
    options = config.setdefault("OPTIONS", {})
    if config["ENGINE"].endswith("sqlite3"):
        options |= {
            "transaction_mode": "IMMEDIATE",
            "timeout": LOCK_WAIT_SECONDS,
            "init_command": "PRAGMA journal_mode=WAL",
        }
    else:
        ours = {"lock_timeout": f"{LOCK_WAIT_SECONDS}s", "tcp_user_timeout": 60_000}
        ours |= {f"tcp_{name}": value for name, value in _KEEPALIVES.items()}
        flags = [f"-c {name}={value}" for name, value in ours.items()]
        options["options"] = " ".join([*flags, options.get("options", "")]).strip()  # the URL's own win
        config["OPTIONS"] = {"connect_timeout": 10, **_KEEPALIVES, **options}
    return config | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}


def whole_number(name: str, default: int) -> int:
    text = os.environ.get(name) or str(default)
    if not text.isdecimal() or not int(text):
        raise InvalidInput("invalid_setting", f"{name} is a whole number above 0, not {text!r}.")
    return int(text)


def address(name: str, *schemes: str) -> str:
    url = os.environ.get(name, "")
    if url and not url.startswith(tuple(f"{scheme}://" for scheme in schemes)):
        raise InvalidInput(
            "invalid_setting", f"{name} must start with {' or '.join(f'{s}://' for s in schemes)}."
        )
    try:
        _ = urlsplit(url).port
    except ValueError:  # whose text might quote the password
        message = f"{name} cannot be read. Check its port, and percent-encode any password."
        raise InvalidInput("invalid_setting", message) from None
    return url


def networks(name: str) -> list[IPv4Network | IPv6Network]:
    try:
        return [ip_network(text) for text in os.environ.get(name, "").replace(",", " ").split()]
    except ValueError as error:
        message = f"{name} lists networks such as 10.2.0.0/16 or 127.0.0.1, but {error}."
        raise InvalidInput("invalid_setting", message) from None


def choice(name: str, default: str, *others: str) -> str:
    text = os.environ.get(name) or default
    if text.lower() not in (default, *others):
        raise InvalidInput("invalid_setting", f"{name} is {' or '.join([default, *others])}, not {text!r}.")
    return text.lower()
