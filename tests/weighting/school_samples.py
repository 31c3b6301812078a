"""School studies as cases files: small ones written out by hand, and draws from a simulated population."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

from sampling.methods import inclusion_probabilities, systematic_pps
from weighting.files import read_sample
from weighting.recipes.recipe import Recipe
from weighting.recipes.weighing import Weighing

GRADES = ("9", "10", "11", "12")
RACES = ("white", "black", "hispanic", "asian", "american_indian")
SEXES = {"F": "female", "M": "male", "X": "x", "?": ""}


def school(name, classes=None, *, disposition="responded", supplies=None, **variables):
    """The rows of a school of weight 10, with one class in five for each grade of `classes`.

    A class is a letter for each seat: F, M, X or ? for a respondent's sex, and - for a nonrespondent.
    """
    classes = classes or {}
    supplies = supplies or dict.fromkeys(classes, 1)
    shared = {"stratum": "h", "psu": name, "size_class": "large", "sector": "public", "ssu": name}
    shared |= {"psu_probability": 0.2, "subsample_probability": 1, "ssu_probability": 0.5}
    shared |= {key: variables.pop(key) for key in list(variables) if key in shared} | {"school_case": name}
    weight = 1 / (shared["psu_probability"] * shared["subsample_probability"] * shared["ssu_probability"])
    own = {f"grade_{grade}_probability": chance for grade, chance in supplies.items()}
    own |= {"covered_enrolment": 100, "class_case": "", "class_grade": "", "sex": ""} | variables
    rows = [
        {"case_id": name, "case_type": "school", "base_weight": weight, "disposition": disposition}
        | shared
        | own
    ]
    for grade, seats in classes.items():
        room = shared | {"class_case": f"{name}-{grade}", "class_grade": grade, "grade": grade}
        room |= {"grade_probability": supplies[grade], "class_probability": 0.2}
        room |= {"base_weight": weight * 5 / supplies[grade], "disposition": "responded"}
        rows.append(room | {"case_id": room["class_case"], "case_type": "class"})
        for number, seat in enumerate(seats, start=1):
            answers = {"sex": SEXES[seat]} if seat in SEXES else {"disposition": "pending"}
            rows.append(room | {"case_id": f"{name}-{grade}-{number}", "case_type": "student"} | answers)
    return rows


def study(*schools):
    rows = [row for each in schools for row in each]
    return pd.DataFrame(rows, dtype=object).set_index("case_id")


def weighed(cases, steps, tables=None, **more):
    """The weights of `final` by case, with any replicates as further columns, and the run's record."""
    recipe = steps
    if not isinstance(steps, Recipe):
        recipe = Recipe.parse({"weights": {"final": {"steps": steps}}, **more}, "recipe")
    table, notes = read_sample(cases.to_csv().encode(), "cases.csv", recipe)
    weighing = Weighing(recipe, table, recipe.study, tables or {})
    results, record = weighing.full_sample([], notes)
    full = results["final"].weights[:, 0]
    blocks = [weighing.block(numbers, {"final": full})["final"].to_pandas() for numbers in weighing.blocks()]
    weights = pd.concat([pd.DataFrame({"final": full}), *blocks], axis=1).set_index(cases.index)
    return weights if blocks else weights["final"], record


class Population:
    """Eight schools in each of ten PSUs of each stratum. A tenth are private, and races cluster."""

    def __init__(self, seed, strata=4):
        random = np.random.default_rng(seed)
        count = strata * 80
        self.stratum, self.psu = np.arange(count) // 80, np.arange(count) // 8
        self.private = random.random(count) < 0.1
        sizes = random.lognormal(4, 0.5, count)[:, None, None]
        self.enrolled = random.poisson(np.broadcast_to(sizes, (count, 4, 2))) + 1  # by grade and sex
        self.frame = np.round(self.enrolled.sum(axis=(1, 2)) * random.lognormal(0, 0.25, count))
        self.races = random.dirichlet([2.5, 0.7, 1.1, 0.3, 0.08], count)

    def controls(self):
        by_race = self.enrolled.sum(axis=(1, 2))[:, None] * self.races
        public, private = by_race[~self.private].sum(axis=0), by_race[self.private].sum(axis=0)
        races = {f"public*{race}": total for race, total in zip(RACES, public, strict=True)}
        races |= {"private*white": private[0], "private*non_white": private[1:].sum()}
        cells = {
            f"{sector}*{grade}*{sex}": self.enrolled[rows, g, s].sum()
            for sector, rows in [("public", ~self.private), ("private", self.private)]
            for g, grade in enumerate(GRADES)
            for s, sex in enumerate(["female", "male"])
        }
        margins = {"sector*race_group": races, "sector*grade*sex_assigned": cells}
        return {name: {key: float(n) for key, n in totals.items()} for name, totals in margins.items()}

    def controls_csv(self):
        rows = (f"{name},{key},{n!r}\n" for name, each in self.controls().items() for key, n in each.items())
        return "variable,level,total\n" + "".join(rows)

    def draw(self, seed, agreeing=0.8):
        """Three PSUs of each stratum and three schools of each, by size, and one class in each grade."""
        random, schools = np.random.default_rng(seed), []
        psu_sizes = np.bincount(self.psu, self.frame).reshape(-1, 10)
        for stratum, sizes in enumerate(psu_sizes):
            for psu in systematic_pps(sizes, 3, seed=int(random.integers(10**9))):
                members = np.flatnonzero(self.psu == 10 * stratum + psu)
                for at in systematic_pps(self.frame[members], 3, seed=int(random.integers(10**9))):
                    chances = {
                        "psu_probability": inclusion_probabilities(sizes, 3)[psu],
                        "ssu_probability": inclusion_probabilities(self.frame[members], 3)[at],
                    }
                    schools.append(self._school(members[at], chances, random, random.random() < agreeing))
        return study(*schools)

    def _school(self, at, variables, random, agrees):
        variables |= {"stratum": f"h{self.stratum[at]}", "psu": f"p{self.psu[at]}"}
        variables |= {"sector": "private" if self.private[at] else "public"}
        variables |= {"covered_enrolment": self.frame[at]}
        if not agrees:
            return school(f"s{at}", disposition="refused", supplies=dict.fromkeys(GRADES, 1), **variables)
        classes = {}
        for grade, (female, male) in zip(GRADES, self.enrolled[at], strict=True):
            variables |= {f"enrolled_{grade}": female + male}
            variables |= {f"enrolled_{grade}_female": female, f"enrolled_{grade}_male": male}
            seats = random.permutation(["F"] * female + ["M"] * male)[: random.integers(15, 30)]
            fates = random.random(len(seats))
            classes[grade] = np.select([fates < 0.15, fates < 0.16], ["-", "?"], seats).tolist()
        rows = school(f"s{at}", classes, **variables)
        students = [row for row in rows if row["case_type"] == "student" and "sex" in row]
        answers = [*RACES, "other", "multiple", ""]
        races = random.choice(answers, len(students), p=[*self.races[at] * 0.92, 0.02, 0.04, 0.02])
        for row, race in zip(students, races, strict=True):
            row |= {"race": race, "smokes": int(random.random() < 0.1 + 0.2 * self.races[at, 0])}
        return rows


R = json.loads((Path(__file__).parents[1] / "references" / "schools.json").read_text())


def study_of_r():
    """The cases of tests/references/schools.R, and the IDs of its students in its order."""
    students, schools = pd.DataFrame(R["students"]), []
    for each in pd.DataFrame(R["schools"]).to_dict("records"):
        name, agreed = each.pop("case_id"), each.pop("agreed")
        rooms = students[students["school"] == name].groupby("grade")
        classes = {str(grade): [*room["sex"].str[0].str.upper(), "-"] for grade, room in rooms}
        schools.append(school(name, classes, disposition="responded" if agreed else "refused", **each))
    seats = students.groupby(["school", "grade"]).cumcount() + 1
    ids = students["school"] + "-" + students["grade"].astype(str) + "-" + seats.astype(str)
    return study(*schools).join(students[["race", "smokes"]].astype(str).set_index(ids)), ids.tolist()
