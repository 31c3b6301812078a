"""Reading delimited text.

Python's csv module defines the result. Arrow's parser is many times faster but more forgiving, so it is given
only those stretches of a file in which the two must agree.
"""

import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from fieldops.errors import InvalidInput
from fieldops.tables import limits
from fieldops.tables.decoding import as_utf8
from fieldops.tables.formats import Format
from fieldops.tables.formulas import unguard
from fieldops.tables.grid import Block, Opened
from fieldops.tables.headers import HEADER_SEARCH_ROWS, Record, find_header
from fieldops.tables.names import INVISIBLE

DELIMITERS = ",;\t|"
STRETCH_BYTES = 2**21
_SEARCH_BYTES = 2**22
_CELLS_AT_ONCE = 250_000
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;]*(\r\n|\r|\n)', re.I)
_LINE_END = re.compile(rb"\r\n?|\n")


class _Cursor:
    """A place between two rows of a file."""

    def __init__(self, text: bytes, name: str, delimiter: str, offset: int) -> None:
        self.text, self.name, self.delimiter, self.offset = text, name, delimiter, offset
        self.row = 0
        self._row_start = offset

    def records(self, until: int) -> Iterator[Record]:
        """Move over the rows that start before the offset `until`."""
        self._row_start = self.offset
        try:
            for raw in csv.reader(
                self._lines(), delimiter=self.delimiter, skipinitialspace=True, strict=True
            ):
                self.row, self._row_start = self.row + 1, self.offset
                limits.check_shape(self.name, 0, len(raw))
                cells = [unguard(cell) if cell[:1] in "='" else cell for cell in map(str.strip, raw)]
                if any(cells):
                    yield self.row, cells
                if self.offset >= until:
                    return
        except InvalidInput:
            raise
        except (csv.Error, ValueError) as error:
            if "field limit" in str(error):
                raise limits.long_cell(self.name, self.row + 1) from None
            message = f"Row {self.row + 1} of {self.name} cannot be read: {error}."
            raise InvalidInput(
                "malformed_file", message, "Look there for a stray or unclosed quote."
            ) from None

    def line_end(self, start: int) -> int:
        most = start + limits.MOST_ROW_BYTES + 2
        found = _LINE_END.search(self.text, start, most)
        return found.end() if found else min(most, len(self.text))

    def _lines(self) -> Iterator[str]:
        while (start := self.offset) < len(self.text):
            self.offset = self.line_end(start)
            if self.offset - self._row_start > limits.MOST_ROW_BYTES:
                raise limits.too_large(f"Row {self.row + 1} of {self.name}", limits.MOST_ROW_BYTES, "bytes")
            yield self.text[start : self.offset].decode()


def open_delimited(content: bytes, name: str, wanted: Sequence[str], encoding: str | None) -> Opened:
    text, notes = as_utf8(content, name, encoding)
    for mark in INVISIBLE:
        text = text.replace(mark.encode(), b"")
    if len(text) > limits.MOST_ROWS and b'"' not in text:
        limits.check_shape(name, text.count(b"\n") - 1, 1)
    delimiters, start = DELIMITERS, 0
    if declared := _SEPARATOR_LINE.match(text[:2000].decode(errors="ignore")):
        delimiters, start = declared[1], len(declared[0].encode())
    readings: list[list[Record]] = [[] for _ in delimiters]
    faults = []
    for delimiter, reading in zip(delimiters, readings, strict=True):
        try:
            reading += islice(
                _Cursor(text, name, delimiter, start).records(_SEARCH_BYTES), HEADER_SEARCH_ROWS
            )
        except InvalidInput as error:  # quoting goes wrong under a delimiter that is not the file's
            faults.append(error)
    if not any(readings):
        raise faults[0] if faults else InvalidInput("empty_file", f"{name} is empty.")
    if all(len(cells) == 1 for reading in readings for _, cells in reading):
        for fault in (fault for fault in faults if fault.code == "too_large"):
            raise fault  # the file's own delimiter may be the one that met a limit
    at, (header_row, header) = find_header(readings, wanted)
    cursor = _Cursor(text, name, delimiters[at], start)
    next(row for row, _ in cursor.records(len(text)) if row == header_row)
    width = max(position for position, title in enumerate(header) if title) + 1
    return Opened(Format.TEXT, header_row, header, width, _blocks(cursor, width), notes, delimiters[at])


def _blocks(cursor: _Cursor, width: int) -> Iterator[Block]:
    header_row = cursor.row
    while cursor.offset < len(cursor.text):
        end = _stretch_end(cursor)
        if block := _regular_block(cursor, end, width):
            yield block
        else:
            records = cursor.records(end)
            while batch := list(islice(records, _CELLS_AT_ONCE // width + 1)):
                yield Block.of_records(batch, width)
        limits.check_shape(cursor.name, cursor.row - header_row, 1)


def _stretch_end(cursor: _Cursor) -> int:
    """The end of a line that is likely to be outside quotes."""
    end = cursor.line_end(cursor.offset + STRETCH_BYTES)
    quotes = cursor.text.count(b'"', cursor.offset, end)
    for _ in range(100):
        if quotes % 2 == 0 or end - cursor.offset > 2 * STRETCH_BYTES:
            break
        start, end = end, cursor.line_end(end)
        quotes += cursor.text.count(b'"', start, end)
    return end


def _regular_block(cursor: _Cursor, end: int, width: int) -> Block | None:
    """The rows up to `end`, if all have as many cells as the first and are quoted by the book."""
    stretch, delimiter = cursor.text[cursor.offset : end], cursor.delimiter
    if delimiter not in DELIMITERS or len(stretch) > limits.MOST_ROW_BYTES:
        return None
    if b'"' in stretch:
        cell = rf'(?:"(?:[^"]|"")*"| *(?:[^" {delimiter}\r\n][^{delimiter}\r\n]*)?)'
        pattern = rf"\A{cell}(?:[{delimiter}\r\n]{cell})*\z"
        if not pc.match_substring_regex(pa.scalar(stretch, pa.binary()), pattern).as_py():
            return None
    with suppress(InvalidInput, pa.ArrowInvalid):
        first = next(_Cursor(stretch, cursor.name, delimiter, 0).records(2**12), None)
        length = len(first[1]) if first else width
        # Arrow pads an empty line to the full width, so many of them could fill the memory.
        if length < width or (stretch.count(b"\n") + stretch.count(b"\r")) * length > 8 * len(stretch):
            return None
        names = list(map(str, range(length)))
        parsed = pyarrow.csv.read_csv(
            pa.BufferReader(stretch),
            pyarrow.csv.ReadOptions(use_threads=False, block_size=len(stretch) + 1, column_names=names),
            pyarrow.csv.ParseOptions(delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, pa.string())),
        )
        cells = pa.concat_arrays([chunk for column in parsed.columns for chunk in column.chunks])
        block = Block.of_cells(
            cells, cursor.row + 1 + np.arange(len(parsed)), width, cursor.name, guarded=True
        )
        cursor.offset, cursor.row = end, cursor.row + len(parsed)
        return block
    return None
