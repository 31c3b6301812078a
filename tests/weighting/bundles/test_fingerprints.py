import hashlib
import io

import numpy as np
import pyarrow as pa
import pyarrow.parquet as parquet
import pytest

from weighting.bundles import fingerprints


def test_parts_give_the_fingerprint_that_the_format_defines_on_whole_columns(monkeypatch):
    monkeypatch.setattr(fingerprints, "_ROWS_AT_ONCE", 16)
    random, rows = np.random.default_rng(1), 101
    columns = random.lognormal(size=(2, rows)) * random.choice([1, 1, 0, np.nan], (2, rows))
    table = pa.table([pa.array(each, from_pandas=True) for each in columns], names=["rep_1", "rep_2"])
    parquet.write_table(table, file := io.BytesIO(), row_group_size=7)
    multipliers = (np.random.PCG64(1).random_raw((4, rows)) >> np.uint64(11)) * 2.0**-52 - 1
    for found, column in zip(fingerprints.fingerprints([parquet.ParquetFile(file)]), columns, strict=True):
        values, mask = np.nan_to_num(column), np.packbits(np.isnan(column)).tobytes()
        assert found.sha256 == hashlib.sha256(values.astype("<f8").tobytes() + mask).hexdigest()
        assert found.empty_sha256 == hashlib.sha256(mask).hexdigest()
        assert [found.norm, *found.sums] == pytest.approx(
            [np.linalg.norm(values), *multipliers @ values], 1e-12
        )
