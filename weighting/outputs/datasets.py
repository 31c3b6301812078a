"""Weights, factors and replicates as labelled tables, for downloads and for `fieldops weigh` alike."""

from collections.abc import Iterable, Iterator, Mapping

import pyarrow as pa

from fieldops.exports.case_lists import CASE_ID
from fieldops.exports.dataset import Dataset, Labels
from weighting.methods.terms import Floats
from weighting.recipes.weighing import replicate_names


def weights_dataset(table: pa.Table, sets: Mapping[str, str], title: str) -> Dataset:
    """`sets` gives the weight set of each column but `case_id`."""
    labels = {column: Labels(f"Weight, set {name}") for column, name in sets.items()}
    return Dataset.of(table, title=title, labels={"case_id": CASE_ID, **labels}, short_name="weights")


def factors_dataset(table: pa.Table, name: str, title: str) -> Dataset:
    labels = {column: Labels(f"Factor of step {column.partition('_')[0]}") for column in table.column_names}
    labels |= {
        "case_id": CASE_ID,
        "base_weight": Labels("Base weight"),
        "weight": Labels(f"Weight, set {name}"),
    }
    return Dataset.of(table, title=title, labels=labels, short_name="factors")


def with_replicates(leading: Dataset, name: str, count: int, chunks: Iterable[Floats]) -> Dataset:
    """The columns of `leading`, and then the replicates, whose rows come a chunk at a time."""
    names = replicate_names(range(1, count + 1))
    schema = pa.schema([*leading.schema, *((each, pa.float64()) for each in names)])

    def parts() -> Iterator[pa.Table]:
        remaining, waiting = iter(leading.parts), leading.schema.empty_table()
        for chunk in chunks:
            while len(waiting) < len(chunk):
                waiting = pa.concat_tables([waiting, next(remaining)])
            columns = [pa.array(column, from_pandas=True) for column in chunk.T]
            yield pa.table([*waiting[: len(chunk)].columns, *columns], schema=schema)
            waiting = waiting[len(chunk) :]
        assert not len(waiting) + sum(map(len, remaining)), "The replicates have the rows of the weights."

    labels = {each: Labels(f"Replicate weight {n}, set {name}") for n, each in enumerate(names, start=1)}
    return Dataset(schema, leading.rows, parts(), leading.title, {**leading.labels, **labels}, "repwts")
