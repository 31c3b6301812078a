"""A simulated study of any size: a stratified cluster sample, part of the way through field work."""

import numpy as np
import pandas as pd

STRATA, PSUS_IN_A_STRATUM, TEAMS = 50, 2, 20  # so a jackknife has 100 replicates
LEVELS = {"sex": 2, "age": 4, "race": 5, "education": 6, "region": 8}
OUTCOMES = {"responded": 0.55, "refused": 0.12, "noncontact": 0.15, "ineligible": 0.03, "pending": 0.15}


def case_ids(size: int) -> pd.Series:
    return pd.Series(np.arange(size)).map("C{:07d}".format)


def simulated_cases(size: int, seed: int = 1) -> pd.DataFrame:
    random = np.random.default_rng(seed)
    psu = random.integers(STRATA * PSUS_IN_A_STRATUM, size=size)
    cases = pd.DataFrame(
        {
            "case_id": case_ids(size),
            "base_weight": random.lognormal(5, 0.6, size).round(4),
            "stratum": psu // PSUS_IN_A_STRATUM,
            "psu": psu,
            "team": np.char.add("team", (psu % TEAMS).astype(str)),
        }
    )
    for name, levels in LEVELS.items():
        cases[name] = np.char.add(name, random.integers(levels, size=size).astype(str))
    return cases


def simulated_events(size: int, seed: int = 2) -> pd.DataFrame:
    """One outcome for each case that is no longer pending, over 60 days."""
    random = np.random.default_rng(seed)
    minutes = pd.to_timedelta(random.integers(60 * 24 * 60, size=size), "min")
    events = pd.DataFrame(
        {
            "case_id": case_ids(size),
            "disposition": random.choice(list(OUTCOMES), size, p=list(OUTCOMES.values())),
            "occurred_at": pd.Timestamp("2016-04-01") + minutes,
            "mode": random.choice(["web", "phone", "mail"], size),
        }
    )
    return events[events["disposition"] != "pending"]
