"""A study with a PSU for each case is tallied without them, and keeps the errors that they give."""

import random

import pytest

from fieldops.access import act_in
from fieldops.queries import editions, stored_tallies, tallies
from fieldops.queries.tallying import CLUSTER, Tallying
from fieldops.variance.own_units import OwnUnits
from tests.support.answers import nearly
from tests.support.client import table


@pytest.mark.parametrize(
    ("batches", "expected"),
    [
        ([[("1", "a"), ("2", "a")], [("1", "b"), ("3", "")]], True),
        ([[("1", "a"), ("1", "a")]], False),
        ([[("1", "a")], [("1.0", "A ")]], False),
        ([[("1", "a")], [("1", "")]], False),
        ([[("1", ""), ("1", "")]], False),
    ],
)
def test_psus_are_cases_own_unless_some_spelling_is_shared_or_a_stratum_has_them_in_part(batches, expected):
    units = OwnUnits()
    for batch in batches:
        units.see(batch)
    assert units.hold() is expected


@pytest.mark.parametrize("lone_psu", ["merge", "certainty", "remove"])
def test_leaving_them_out_changes_no_figure(manager, monkeypatch, lone_psu):
    chance, codes = random.Random(lone_psu), ["responded", "refused", "noncontact", "ineligible"]
    rows = [
        (n, chance.uniform(1, 9), n % 3 if n else "lone", f"p{n}", chance.choice("FM"), chance.choice(codes))
        for n in range(150)
    ]
    manager.load("cases", table("case_id,base_weight,stratum,psu,sex,disposition", rows))
    manager.job("draws/", {"name": "d", "n": 25, "seed": 1})
    manager.load(
        "events", table("case_id,disposition", [(n, "responded") for n in manager.ids("nrfu=selected")[::2]])
    )
    manager.post("freezes/", {"name": "f"})
    study = act_in("s", manager.user).study
    paths = [
        f"{route}&lone_psu={lone_psu}{scope}"
        for route in ("rates/?by=sex", "representativeness/?terms=sex")
        for scope in ("", "&as_of=2099-01-01", "&freeze=f")
    ]

    def figures():
        monkeypatch.setattr(editions, "_shelf", editions.Shelf(editions.MOST_BYTES))
        return [manager.get(path) for path in paths], len(
            tallies.study_tallies(study, Tallying((CLUSTER,))).table
        )

    without, few = figures()
    monkeypatch.setattr(OwnUnits, "hold", lambda _: False)
    with_psus, many = figures()
    assert few < 15 < 150 == many
    assert without[0]["overall"]["intervals"]["RR1"]["se"] > 0
    assert without == nearly(with_psus)


@pytest.mark.parametrize("before", [None, "2099-01-01T00:00Z"])
def test_a_psu_that_comes_to_be_shared_counts_at_once(manager, monkeypatch, before):
    monkeypatch.setattr(stored_tallies, "BATCH", 2)
    manager.load(
        "cases",
        table("case_id,psu,disposition", [(n, n, "responded" if n < 2 else "refused") for n in range(6)]),
    )

    def variance():
        rates = manager.get(f"rates/?as_of={before}" if before else "rates/")
        return rates["overall"]["intervals"]["RR1"]["se"] ** 2

    # n / (n - 1) times the sum of squares of the units' totals of (y - 1/3) / 6.
    assert variance() == pytest.approx(6 / 5 * (2 * 4 + 4) / 18**2)
    manager.patch("cases/5/", {"psu": "0"})
    assert variance() == pytest.approx(5 / 4 * (1 + 4 + 3) / 18**2)
