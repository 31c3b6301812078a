"""Recipes that between them hold every step, and designs that hold every method, each with its results."""

import gzip
import shutil

import numpy as np
import pandas as pd
import yaml

from sampling.designs.files import draw_files
from sampling.examples import example_design
from server.demo.simulated_households import NATIONAL
from server.demo.simulated_schools import Country
from tests.weighting.school_samples import Population
from weighting.examples import example_text
from weighting.files import weigh_files

SEED = 20261224
TWO_PHASES = """
version: 1
variables:
  band: {cut: age, at: [30, 55]}
  group: {recode: race, levels: {white: [white]}, otherwise: other}
study: {status_date: 2016-03-03}
weights:
  both:
    steps:
      - unknown_eligibility: {terms: [stratum]}
      - nonresponse: {terms: [sex, band], upper: 6}
      - calibrate: {controls: frame, terms: [sex*group, band], lower: 0.3, upper: 3}
  first:
    phase: 1
    steps:
      - nonresponse: {terms: [sex], tree: {candidates: [race, band], min_cases: 30, min_chi_square: 1}}
      - calibrate: {controls: {set: both}, terms: [sex, smokes]}
  part:
    steps:
      - subset: {where: {subsample: "2"}}
      - propensity_classes: {terms: [race, sex], classes: 3}
      - poststratify: {controls: frame, terms: [sex, band], collapse: {min_cases: 10}}
  agreed:
    steps:
      - dual_frame: {sets: [both, first], agree_on: [race]}
  final:
    steps:
      - combine: {sets: [first, both], by: uwe}
      - trim: {iqr: 3}
      - undated_deaths
replicates: {method: bootstrap, count: 3, seed: 1}
"""
NEYMAN = """
version: 1
columns: {case_id: id}
stages:
  - method: simple_random
    strata: [{cumulative_root_f: residents, count: 3}]
    total: 60
    allocation: neyman
    spread: residents
"""


def write_recipes(folder):
    schools, few = Population(1), "replicates: {method: jackknife, count: 4}"
    _recipe(folder / "two_phases", TWO_PHASES, _followed_up())
    _recipe(
        folder / "telephone",
        example_text("telephone_national").replace("replicates: {method: jackknife}", few),
        NATIONAL.sample(1),
        {"population.csv": NATIONAL.controls().to_csv()},
    )
    _recipe(
        folder / "schools",
        example_text("schools").replace("iqr: 4", "iqr: 8") + "replicates: {method: jackknife}\n",
        schools.draw(1, agreeing=0.9),
        {"enrolment.csv": schools.controls_csv()},
    )


def write_designs(folder):
    random, numbers = np.random.default_rng(1), np.arange(1200)
    frame = pd.DataFrame(
        {"tract": numbers // 12, "region": numbers // 300}, index=pd.Index(numbers, name="id")
    )
    frame = frame.assign(zip=frame["tract"] // 3, residents=random.geometric(0.05, len(frame)))
    _design(folder / "stratified", example_design("stratified"), frame)
    _design(folder / "two_stage", example_design("two_stage"), frame)
    _design(folder / "neyman", NEYMAN, frame)

    country, design = Country(1, states=2), yaml.safe_load(example_design("schools"))
    design["schools"] |= {"psus": 24, "small_psus": 2, "strata": {"largest_metros": 2}, "yields": {"runs": 2}}
    official, vendor = country.lists()
    others = {"vendor.csv": vendor.to_csv(), "counties.csv": country.counties.to_csv(index=False)}
    others["adjacency.csv"] = country.adjacency().to_csv(index=False)
    _design(folder / "schools", yaml.safe_dump(design), official, others)


def _followed_up(size=600):
    random = np.random.default_rng(1)
    outcomes = ["responded", "refused", "ineligible", "unknown_eligibility", "deceased"]
    cases = pd.DataFrame(
        {
            "base_weight": random.lognormal(4, 0.4, size).round(1),
            "stratum": random.choice(["a", "b"], size),
            "psu": random.integers(6, size=size),
            "subsample": random.choice(["1", "2"], size),
            "sex": random.choice(["F", "M"], size),
            "race": random.choice(["white", "black", "other"], size, p=[0.5, 0.3, 0.2]),
            "age": random.integers(18, 80, size),
            "smokes": random.choice(["yes", "no"], size, p=[0.3, 0.7]),
            "disposition": random.choice(outcomes, size, p=[0.5, 0.4, 0.03, 0.03, 0.04]),
        }
    )
    pool, selected = cases["disposition"] == "refused", random.random(size) < 0.5
    cases.loc[pool, "nrfu"] = np.where(selected[pool], "selected", "not_selected")
    cases.loc[pool, "nrfu_probability"] = 0.5
    cases.loc[pool & selected & (random.random(size) < 0.7), "disposition"] = "responded"
    dead = cases["disposition"] == "deceased"
    cases.loc[dead, "date_of_death"] = random.choice(["", "2015-06-01", "2016-06-01"], dead.sum())
    return cases.rename_axis("case_id")


def _recipe(folder, recipe, cases, others=None):
    _write(folder, {"recipe.yaml": recipe.lstrip(), **(others or {})})
    cases.to_csv(folder / "cases.csv.gz")
    weigh_files(folder / "recipe.yaml", folder / "cases.csv.gz", out := folder / "out")
    _keep(folder, [out / "weights.csv", *out.glob("replicates_*.csv")])


def _design(folder, design, frame, others=None):
    _write(folder, {"design.yaml": design.lstrip(), "seed": f"{SEED}\n", **(others or {})})
    frame.to_csv(folder / "frame.csv.gz")
    draw_files(
        folder / "design.yaml", folder / "frame.csv.gz", SEED, out := folder / "out" / "sample.csv", None
    )
    _keep(folder, [out])


def _write(folder, texts):
    for name in ("out", "expected"):
        (folder / name).mkdir(parents=True)
    for name, text in texts.items():
        (folder / name).write_text(text)


def _keep(folder, paths):
    for path in paths:
        (folder / "expected" / f"{path.name}.gz").write_bytes(gzip.compress(path.read_bytes()))
    shutil.rmtree(folder / "out")
