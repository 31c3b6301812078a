"""Simulated studies part of the way through field work, each with a recipe that may or may not hold."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from fieldops.errors import InvalidInput
from tests.weighting.school_samples import Population
from weighting.files import read_sample
from weighting.readiness.findings import Limits
from weighting.readiness.trial import try_recipe
from weighting.recipes.recipe import Recipe
from weighting.recipes.weighing import Weighing


@dataclass
class Fieldwork:
    rows: pd.DataFrame  # by case ID
    document: dict
    tables: dict = field(default_factory=dict)

    @classmethod
    def of(cls, text, steps, tables=None, sets=None, **more):
        """From CSV rows parted by white space, whose first column is the case ID."""
        header, *rows = (line.split(",") for line in text.split())
        document = {"weights": (sets or {}) | {"final": {"steps": steps}}, **more}
        return cls(pd.DataFrame(rows, columns=header).set_index(header[0]), document, tables or {})

    def inputs(self):
        recipe = Recipe.parse(self.document, "recipe")
        cases, _ = read_sample(self.rows.to_csv(index_label="case_id").encode(), "cases.csv", recipe)
        return recipe, cases, recipe.study, self.tables

    def tried(self, **limits):
        return try_recipe(*self.inputs(), Limits(**limits))

    @np.errstate(divide="ignore", invalid="ignore")
    def error(self):
        """What stops the real run, with all its replicates."""
        weighing = Weighing(*self.inputs())
        try:
            results, _ = weighing.full_sample([], [])
            for numbers in weighing.blocks():
                weighing.block(numbers, {name: each.weights[:, 0] for name, each in results.items()})
        except InvalidInput as error:
            return error
        return None

    def ids(self, rows):
        return self.rows.index[rows].tolist()

    def completed(self, rows):
        changed = self.rows.copy()
        changed.iloc[rows, changed.columns.get_loc("disposition")] = "responded"
        return replace(self, rows=changed)


def household_study(seed):
    random = np.random.default_rng(seed)
    size, rate = int(random.integers(60, 260)), random.uniform(0.15, 0.7)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    rows = pd.DataFrame(
        {
            "base_weight": random.uniform(50, 150, size).round(1),
            "stratum": random.choice(["a", "b", "c"], size, p=[0.6, 0.36, 0.04]),
            "psu": random.integers(4, size=size),
            "subsample": random.choice(["1", "2"], size, p=[0.7, 0.3]),
            "sex": random.choice(["F", "M"], size),
            "race": random.choice(["white", "black", "asian", "other"], size, p=[0.6, 0.25, 0.1, 0.05]),
            "age": random.integers(18, 80, size),
        },
        index=[f"c{number}" for number in range(size)],
    )
    others = ["pending", "refused", "hostile_refusal", "ineligible", "unknown_eligibility", "deceased"]
    outcomes = random.choice(others, size, p=[0.55, 0.2, 0.07, 0.06, 0.08, 0.04])
    rows["disposition"] = np.where(random.random(size) < rate, "responded", outcomes)
    if has_draw := random.random() < 0.4:
        pool = rows["disposition"].isin(["pending", "refused", "unknown_eligibility"])
        drawn = random.choice(["selected", "not_selected", "reserve"], size, p=[0.6, 0.3, 0.1])
        rows["nrfu"], rows["nrfu_probability"] = np.where(pool, drawn, ""), np.where(pool, 0.6, np.nan)
        rows.loc[pool & (random.random(size) < np.where(drawn == "selected", rate, 0.05)), "disposition"] = (
            "responded"
        )

    def model():
        terms = pick(["sex"], ["stratum"], ["race", "sex"], ["band*sex"], ["group", "band"])
        return {"terms": terms, **pick({}, {}, {"collapse": {"min_cases": int(random.integers(1, 9))}})}

    def adjustment():
        return pick(
            {"nonresponse": model()},
            {"nonresponse": {**model(), "upper": pick(3, 6)}},
            {"nonresponse": {**model(), "method": pick("classes", "logistic"), "among": "all"}},
            {"nonresponse": {"tree": {"candidates": ["race", "sex"], "min_cases": 10, "min_chi_square": 1}}},
            {"propensity_classes": {"terms": ["race", "sex"], "classes": 4}},
            {"casro": model()},
        )

    def calibration(controls):
        return pick(
            {"calibrate": {**model(), "controls": controls, **pick({}, {"lower": 0.4, "upper": 2.5})}},
            {"poststratify": {**model(), "controls": controls}},
        )

    to_table = {"calibrate": {"controls": "totals", **pick({}, {"upper": 2}, {"trim": {"limit": 900}})}}
    last = pick(
        calibration("frame"), calibration("two_phase_frame"), to_table, {"trim": {"within": ["race"]}}
    )
    sets = pick(
        {"final": {"steps": [adjustment(), last]}},
        {"final": {"steps": [{"unknown_eligibility": model()}, {"nonresponse": model()}, last]}},
        {
            "part": {
                "steps": [{"subset": {"where": {"subsample": "2"}}}, adjustment(), calibration("frame")]
            },
            "first": {"phase": 1, "steps": [{"nonresponse": model()}, calibration({"set": "part"})]},
            "final": {"steps": [{"combine": {"sets": ["part", "first"]}}]},
        },
        {
            "both": {"steps": [adjustment()]},
            "first": {"phase": 1, "steps": [{"nonresponse": {}}]},
            "final": {"steps": [{"dual_frame": {"sets": ["both", "first"], "agree_on": ["race"]}}]},
            "more": {"from": "both", "steps": [last]},
        },
    )
    document = {
        "variables": {
            "band": {"cut": "age", "at": [30, 72]},
            "group": {"recode": "race", "levels": {"white": ["white"]}, "otherwise": "not white"},
        },
        "weights": sets,
        "study": {"late_responders": pick("phase1", "ignore") if has_draw else "phase1"},
        **pick(
            {}, {}, {"replicates": {}}, {"replicates": {"method": "bootstrap", "count": 6, "block_size": 4}}
        ),
    }
    shares = {"race": {"white": 0.6, "black": 0.25, "asian": 0.1, "other": 0.05}, "sex": {"F": 0.5, "M": 0.5}}
    totals = {
        name: {level: 90 * size * share for level, share in each.items()} for name, each in shares.items()
    }
    return Fieldwork(rows, document, {"totals": totals})


def school_study(seed):
    random, population = np.random.default_rng(seed), Population(seed, strata=2)
    rows = population.draw(seed, agreeing=random.uniform(0.4, 0.9))
    students = (rows["case_type"] == "student").to_numpy()
    by_school = {
        name: random.choice([0, 0.15, 0.9], p=[0.2, 0.3, 0.5]) for name in rows["school_case"].unique()
    }
    waiting = students & (random.random(len(rows)) > rows["school_case"].map(by_school).to_numpy())
    rows.loc[waiting, "disposition"] = "pending"
    merging = [{}, {"collapse": {"min_cases": 2}}, {"collapse": {"min_cases": 1}, "min_psus": 2}][seed % 3]
    steps = ["student_nonresponse", {"school_nonresponse": {"terms": ["stratum*sector"], **merging}}]
    return Fieldwork(
        rows, {"weights": {"final": {"steps": steps}}, **({"replicates": {}} if seed % 2 else {})}
    )
