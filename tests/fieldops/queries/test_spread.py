"""Representativeness from tallies that keep the design apart, against tallies by everything at once."""

import random

import pytest

from fieldops.access import act_in
from fieldops.queries import stored_tallies
from fieldops.queries.histories import ledger_sequence, replayed_cases
from fieldops.rules.rates import tallies_of, weigh_tallies
from tests.support.answers import nearly
from tests.support.client import table
from weighting.estimates.representativeness import DESIGN_KEYS, Options, indicators


@pytest.mark.parametrize("seed", range(2))
def test_the_indicators_are_those_of_tallies_by_variables_and_design_together(manager, monkeypatch, seed):
    """Stratum 0 has no PSUs. The draw has strata, one of them thin, and there are late responders."""
    monkeypatch.setattr(stored_tallies, "BATCH", 40)
    chance, codes = random.Random(seed), ["responded", "responded", "refused", "noncontact", "ineligible"]
    rows = [
        (
            n,
            chance.uniform(1, 9),
            n % 3,
            n // 3 % 5 if n % 3 else "",
            *map(chance.choice, ["FM", "aaabbbbc", codes]),
        )
        for n in range(400)
    ]
    manager.load("cases", table("case_id,base_weight,stratum,psu,sex,age,disposition", rows))
    manager.job("draws/", {"name": "d", "n": 30, "strata": ["age"], "seed": seed})
    answering = [*manager.ids("nrfu=selected")[::2], *manager.ids("nrfu=not_selected")[::9]]
    manager.load("events", table("case_id,disposition", [(each, "responded") for each in answering]))
    manager.post(
        "cases/", {"case_id": "weightless", "base_weight": None, "variables": {"sex": "F", "age": "a"}}
    )

    study = act_in("s", manager.user).study
    cases = replayed_cases(study, ledger_sequence(study), study.rules, ["sex", "age"]).to_pandas()
    tallies, _ = weigh_tallies(
        tallies_of(cases, {"sex": "variables.sex", "age": "variables.age"} | DESIGN_KEYS)
    )
    variables = {name: tallies[name] for name in ("sex", "age")}
    for phase in ("both", "1"):
        everyone, warnings = tallies["cases"].to_numpy() > 0, []
        options = Options(phase=phase)
        expected = indicators(
            tallies, everyone, variables, [["sex"], ["age"]], study.rules, options, warnings.append
        )
        assert expected["variables"][0]["categories"][0]["se"] > 0
        for scope in ("", "&as_of=2099-01-01"):
            found = manager.get(f"representativeness/?terms=sex,age&phase={phase}{scope}")
            assert ({key: found[key] for key in expected}, found["warnings"]) == (nearly(expected), warnings)
