"""Logs as JSON lines that hold no case data.

A case's ID or values can turn up in an address, in an exception's text and in what a library logs. So a line
holds only what is known to be free of them: our own words, numbers, the types of exceptions and their stacks.
"""

import json
import logging
import re
import sys
import threading
import traceback
from collections.abc import Iterator, Mapping
from contextlib import suppress
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

from fieldops.errors import FieldopsError

WITHHELD = "..."

request_id = ContextVar("request_id", default="")

# Ours, and that of Celery's pool, which speaks of processes and signals.
_TRUSTED_LOGGERS = ("api", "dashboard", "fieldops", "sampling", "server", "weighting", "multiprocessing")
# The first line of these speaks of a connection, a lock or a disk, and never of a row.
_SERVICE_FAULTS = {"OperationalError", "InterfaceError", "AuthenticationError", "ConnectionError"}
# From the first quotation mark or address to the end, since the text inside may hold anything.
_FROM_A_VALUE_ON = re.compile(r"""(?:(?<!\w)b?['"]|(?<= )/|\w+://|\n).*""", re.DOTALL)
# What follows a warning's place and category. Libraries put values there with no quotation marks.
_A_WARNINGS_TEXT = re.compile(r"(:\d+: \w+):.*", re.DOTALL)


def log_what_python_prints() -> None:
    """Warnings and uncaught errors in threads would otherwise go to standard error, with their text."""

    def log(uncaught: Any) -> None:
        logging.getLogger(__name__).error("An error was not caught.", exc_info=uncaught.exc_value)

    logging.captureWarnings(True)
    threading.excepthook = sys.unraisablehook = log


class JsonLines(logging.Formatter):
    """Our own loggers may add fields with `extra={"facts": {...}}`."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": _message(record),
            "process": record.process,
            **({"request": request} if (request := request_id.get()) else {}),
            **getattr(record, "facts", {}),
        }
        if record.exc_info and record.exc_info[1]:
            line["errors"] = [
                {"error": _named(error), "stack": _stack(error)} for error in _chain(record.exc_info[1])
            ]
        return json.dumps(line, default=str)


def _message(record: logging.LogRecord) -> str:
    is_trusted = record.name.partition(".")[0] in _TRUSTED_LOGGERS

    def shown(value: Any) -> Any:
        if isinstance(value, BaseException):
            return _named(value)
        return value if is_trusted or isinstance(value, int | float) else WITHHELD

    if record.name == "django.request":
        return "A request failed."
    text = record.msg if isinstance(record.msg, str) else str(shown(record.msg))
    with suppress(KeyError, TypeError, ValueError):  # or `logging` would print the arguments as they are
        if isinstance(record.args, Mapping):
            text %= {name: shown(value) for name, value in record.args.items()}
        elif record.args:
            text %= tuple(map(shown, record.args))
    if record.name == "py.warnings":
        text = _A_WARNINGS_TEXT.sub(r"\1", text)
    return text if is_trusted else _FROM_A_VALUE_ON.sub(WITHHELD, text.strip())


def _named(error: BaseException) -> str:
    name, said = type(error).__name__, ""
    if isinstance(error, FieldopsError):
        said = error.code
    elif isinstance(error, OSError):
        said = error.strerror or ""
    elif any(kind.__name__ in _SERVICE_FAULTS for kind in type(error).__mro__):
        said = str(error).partition("\n")[0]
    return f"{name}: {said}" if said else name


def _stack(error: BaseException) -> list[str]:
    return [
        f"{frame.f_globals.get('__name__')}:{line} in {frame.f_code.co_name}"
        for frame, line in traceback.walk_tb(error.__traceback__)
    ]


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    seen = set()
    while error and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
