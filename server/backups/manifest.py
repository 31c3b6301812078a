"""What a backup says of itself. Format 1 must stay readable, so a change here needs a new version."""

import re
from typing import Annotated

from pydantic import AfterValidator, AwareDatetime, Field, NonNegativeInt

from fieldops.specs import Spec

FORMAT_VERSION = 1

_PART = r"[A-Za-z0-9_][A-Za-z0-9_.-]*"
_STORED_NAME = re.compile(rf"{_PART}(/{_PART})*")


def is_stored_name(name: str) -> bool:
    """Whether Fieldops could have given a file this name. None of them leads out of the folder."""
    return bool(_STORED_NAME.fullmatch(name))


def _stored_name(name: str) -> str:
    if not is_stored_name(name):
        raise ValueError(f"{name!r:.200} is not the name of a stored file.")
    return name


class SavedTable(Spec):
    columns: list[str]
    rows: NonNegativeInt
    last_id: NonNegativeInt  # the highest ever given, which a deleted row may have had


class Manifest(Spec):
    format_version: int
    release: str
    created_at: AwareDatetime
    database: str
    migrations: list[tuple[str, str]] = Field(min_length=1)
    tables: dict[str, SavedTable]
    left_out: list[str]
    files: list[Annotated[str, AfterValidator(_stored_name)]]
    damaged: list[str]  # sealed files that were missing or had changed

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())
