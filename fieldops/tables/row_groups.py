"""Going through a long table a few thousand rows at a time."""

from collections.abc import Iterable, Iterator, Sequence

import pyarrow as pa
import pyarrow.parquet as parquet


def row_groups(
    file: parquet.ParquetFile, columns: Sequence[str] | None = None, start: int = 0, stop: int | None = None
) -> Iterator[pa.Table]:
    """Those rows, from only the groups that hold them."""
    first, metadata = 0, file.metadata
    for group in range(metadata.num_row_groups):
        if stop is not None and first >= stop:
            return
        end = first + metadata.row_group(group).num_rows
        if end > start:
            table = file.read_row_group(group, columns, use_threads=False)
            yield table[max(start - first, 0) : None if stop is None else stop - first]
        first = end


def regrouped(parts: Iterable[pa.Table], size: int) -> Iterator[pa.Table]:
    """The same rows in tables of `size`, of which only the last may be shorter."""
    waiting, count = [], 0
    for part in parts:
        waiting.append(part)
        count += len(part)
        while count >= size:
            rows = pa.concat_tables(waiting)
            yield rows[:size]
            waiting, count = [rows[size:]], count - size
    if count:
        yield pa.concat_tables(waiting)


def find_row(file: parquet.ParquetFile, column: str, text: str) -> pa.Table | None:
    """The first row with that text in the column. Groups whose range leaves it out are not read."""
    metadata, position = file.metadata, file.schema_arrow.get_field_index(column)
    for group in range(metadata.num_row_groups):
        known = metadata.row_group(group).column(position).statistics
        if known and known.has_min_max and not known.min <= text <= known.max:
            continue
        if (row := file.read_row_group(group, [column], use_threads=False)[0].index(text).as_py()) >= 0:
            return file.read_row_group(group, use_threads=False)[row : row + 1]
    return None
