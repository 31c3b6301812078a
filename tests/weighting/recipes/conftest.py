import numpy as np
import pandas as pd
import pytest

from weighting.files import read_sample
from weighting.recipes.engine import run_recipe
from weighting.recipes.recipe import Recipe


@pytest.fixture
def weigh():
    """Runs steps, or a whole recipe, on a data frame or on CSV rows parted by white space. Gives `final`."""

    def run(sample, steps, tables=None, replicates=None, **more):
        if not isinstance(steps, Recipe):
            sets = more.pop("sets", {}) | {"final": {"steps": steps}}
            steps = Recipe.parse({"weights": sets, **more}, "recipe")
        if isinstance(sample, str):
            header, *rows = (line.split(",") for line in sample.split())
            sample = pd.DataFrame(rows, columns=header)
        content = sample.to_csv(index_label="case_id").encode()
        cases, _ = read_sample(content, "sample.csv", steps)
        return run_recipe(steps, cases, steps.study, tables or {}, replicates)["final"]

    return run


@pytest.fixture
def follow_up():
    """A Phase 1 respondent, a pool of weight 120 with a late responder, a certainty and an exclusion."""
    return """
        base_weight,disposition,nrfu,nrfu_probability
        10,responded,,
        10,responded,selected,0.5
        30,refused,selected,0.5
        60,noncontact,not_selected,0.5
        20,responded,not_selected,0.5
        5,responded,selected,1
        15,hostile_refusal,excluded,
    """


@pytest.fixture
def cohort():
    """A simulated study with a draw, late responders, deaths and cases of unknown eligibility."""

    def build(seed, rows=600):
        random = np.random.default_rng(seed)
        cases = pd.DataFrame(
            {
                "base_weight": random.uniform(50, 400, rows),
                "stratum": random.choice(["east", "north", "south", "west"], rows, p=[0.4, 0.3, 0.25, 0.05]),
                "sex": random.choice(["F", "M"], rows),
                "age": random.integers(18, 80, rows),
            }
        )
        first = random.choice(
            ["responded", "refused", "ineligible", "deceased", "unknown_eligibility"],
            rows,
            p=[0.42, 0.45, 0.04, 0.06, 0.03],
        )
        pool = np.isin(first, ["refused", "unknown_eligibility"])
        selected = pool & (random.random(rows) < 0.5)
        answers = (first == "refused") & (random.random(rows) < np.where(selected, 0.55, 0.08))
        return cases.assign(
            disposition=np.where(answers, "responded", first),
            date_of_death=np.where(
                first == "deceased", random.choice(["2015-06-01", "2017-06-01", ""], rows), ""
            ),
            nrfu=np.where(selected, "selected", np.where(pool, "not_selected", "")),
            nrfu_probability=np.where(pool, 0.5, np.nan),
        )

    return build
