import random
from collections import Counter

import pyarrow as pa
import pytest

from weighting.changes import case_changes
from weighting.changes.case_changes import changed_values


@pytest.mark.parametrize("most_tallied", [50_000, 25])
@pytest.mark.parametrize(
    "values", [[None, True, False], [None, *map(float, range(9))], ["", *"abcdefgh"], ["a"]]
)
def test_the_commonest_changes_are_those_of_a_plain_count(monkeypatch, values, most_tallied):
    monkeypatch.setattr(case_changes, "MOST_TALLIED", most_tallied)
    chance = random.Random(1)
    pairs = [(chance.choice(values), chance.choice(values)) for _ in range(300)]
    table = pa.table(list(zip(*pairs, strict=True)), names=["before", "after"])
    plain = Counter((old, new) for old, new in pairs if old != new)
    assert changed_values(lambda: (table[start : start + 40] for start in range(0, 300, 40))) == (
        plain.total(),
        [{"before": old, "after": new, "count": count} for (old, new), count in plain.most_common(20)],
    )
