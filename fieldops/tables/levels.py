"""The levels of a categorical variable: when two spellings are one level, and how levels sort."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fieldops.errors import listing
from fieldops.tables.numbers import MISSING_MARKS

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,3})?", re.ASCII)
_WHOLE_NUMBER_WITH_POINT = re.compile(r"([+-]?\d+)\.0+", re.ASCII)


def level_text(value: object) -> str:
    """A value from a file, from JSON or from a data frame, as text. Missing is the empty string."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if pd.isna(value):
        return ""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    return str(value)


def level_key(value: object) -> str:
    """Spellings share a key when they differ only in letter case, spacing or a trailing `.0`."""
    text = " ".join(unicodedata.normalize("NFC", level_text(value)).casefold().split())
    whole = _WHOLE_NUMBER_WITH_POINT.fullmatch(text)
    return whole[1] if whole else text


def _as_number(key: str) -> Decimal | None:
    return Decimal(key) if _NUMBER.fullmatch(key) else None


def natural_order(label: str) -> tuple[int, Decimal, list[object], str]:
    """A sort key free of locale: 1, 2, 2a, 3, 10, then text with `a2` before `a10`, then missing."""
    key = level_key(label)
    if (number := _as_number(key)) is not None:
        return 0, number, [], key
    parts = re.split(r"([0-9]+)", key)
    chunks: list[object] = [Decimal(part) if index % 2 else part for index, part in enumerate(parts)]
    if key and not parts[0]:
        return 0, Decimal(parts[1]), chunks, key
    return (1 if key else 2), Decimal(0), chunks, key


class LevelIndex:
    """Finds a level from another file's spelling of it.

    `01` finds `1` because spreadsheets drop zeros, but only where no other level is the same number.
    """

    def __init__(self, labels: Iterable[str]) -> None:
        self._by_key = {level_key(label): position for position, label in enumerate(labels)}
        self._by_number: dict[Decimal, list[int]] = defaultdict(list)
        for key, position in self._by_key.items():
            if (number := _as_number(key)) is not None:
                self._by_number[number].append(position)

    def find(self, value: object) -> int | None:
        key = level_key(value)
        if key in self._by_key:
            return self._by_key[key]
        number = _as_number(key)
        candidates = [] if number is None else self._by_number.get(number, [])
        return candidates[0] if len(candidates) == 1 else None


@dataclass(frozen=True)
class Levels:
    """A column as codes into its labels, which are in natural order. Missing has the label ""."""

    codes: NDArray[np.intp]
    labels: list[str]
    merged_spellings: list[list[str]]

    @property
    def missing(self) -> NDArray[np.bool_]:
        return np.array([not label for label in self.labels], dtype=bool)[self.codes]


def code_levels(values: pd.Series) -> Levels:
    codes, uniques = pd.factorize(values, use_na_sentinel=False)
    keys = [level_key(value) for value in uniques]
    spellings: dict[str, dict[str, int]] = defaultdict(lambda: defaultdict(int))
    counts = np.bincount(codes).tolist() if len(set(keys)) < len(keys) else [1] * len(keys)
    for key, value, count in zip(keys, uniques, counts, strict=True):
        spellings[key][level_text(value)] += count
    ordered = sorted(spellings, key=natural_order)
    position = {key: index for index, key in enumerate(ordered)}
    return Levels(
        codes=np.array([position[key] for key in keys], dtype=np.intp).take(codes),
        # The commonest, so that a stray spelling does not rename a stratum and so change its draw.
        labels=[max(sorted(spellings[key]), key=spellings[key].__getitem__) for key in ordered],
        merged_spellings=[sorted(spellings[key]) for key in ordered if len(spellings[key]) > 1],
    )


def cross_levels(columns: list[Levels], rows: int) -> tuple[NDArray[np.intp], list[tuple[str, ...]]]:
    """Codes and labels of the cells that occur when the columns are crossed. No columns give one cell."""
    codes = np.zeros(rows, dtype=np.intp)
    cells: list[tuple[str, ...]] = [()]
    for column in columns:
        width = len(column.labels)
        crossed = codes * width + column.codes if len(cells) > 1 else column.codes.astype(np.intp)
        codes, pairs = _ranks(crossed, len(cells) * width)
        cells = [(*cells[pair // width], column.labels[pair % width]) for pair in pairs.tolist()]
    return codes, cells


def _ranks(codes: NDArray[np.intp], span: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Each code's place among those that occur, and those in order. All are below `span`."""
    if span > len(codes):
        return pd.factorize(codes, sort=True)
    occurs = np.zeros(span, dtype=bool)
    occurs[codes] = True
    return codes if occurs.all() else (np.cumsum(occurs) - 1).take(codes), np.flatnonzero(occurs)


def warn_of_missing_marks(name: str, labels: list[str], warn: Callable[[str], None]) -> None:
    if marks := [label for label in labels if label and label.casefold() in MISSING_MARKS]:
        warn(f"{listing(marks)} was taken as a level of {name}. Only a blank counts as missing.")


def with_blanks(values: pd.Series) -> pd.Series:
    """A column as text. Among codes that are all numbers, a mark such as `NA` can only mean missing."""
    codes, uniques = pd.factorize(values, use_na_sentinel=False)
    texts = [level_text(value) for value in uniques]
    blanked = ["" if text.casefold() in MISSING_MARKS else text for text in texts]
    if all(_NUMBER.fullmatch(text) for text in blanked if text):
        texts = blanked
    return pd.Series(np.array(texts, dtype=object)[codes], index=values.index, name=values.name)


def code_answers(values: pd.Series, name: str, warn: Callable[[str], None]) -> Levels:
    levels = code_levels(with_blanks(values))
    warn_of_missing_marks(name, levels.labels, warn)
    return levels
