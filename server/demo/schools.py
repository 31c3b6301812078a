"""The national YRBS design on simulated schools, from two raw lists to prevalence estimates."""

from typing import Any

import click
import pandas as pd
from django.core.files.base import ContentFile

from fieldops.actions.outcomes import Outcome, record_outcome
from fieldops.queries.school_rates import school_rates
from fieldops.queries.scopes import Scope
from sampling.class_draws import ClassDrawRequest, enter_class_list
from sampling.frames import NewFrame, store_frame
from sampling.samples import SampleRequest, start_sample
from server.commands.printing import print_design_tables, print_table, print_warnings, print_weights
from server.demo.simulated_schools import BEHAVIOURS, Country
from server.demo.stage import Stage
from weighting.actions import NewFreeze, freeze_study
from weighting.jobs.estimating import EstimateRequest, start_estimates
from weighting.queries.published import find_publication
from weighting.recipes.record import published_summaries

SEED = 2017

_LIST = {"race_unit": "share", "exclude": {"alternative": {"school_type": "alternative"}}}
DESIGN = {
    "schools": {
        "lists": [
            {"name": "official", **_LIST},
            {"name": "vendor", "source": "vendor", "match_ids": False, **_LIST},
        ],
        "counties": {"source": "counties"},
        "adjacency": {"source": "adjacency"},
        "strata": {"largest_metros": 25},
        "yields": {"rivals": {"weighted size": {"size_weights": {"black": 3}}}},
    }
}


def run(port: int) -> None:
    click.echo("Simulated schools and students, in the design of the national YRBS. None of it is real.\n")
    stage, country = Stage("schools", "Simulated schools", "2017-03-01"), Country(SEED)
    drawn = _draw_schools(stage, country)
    _field(stage, country)
    population = country.population()
    stage.load("controls", _controls(population), name="enrolment")
    stage.use_example("schools", outcomes=list(BEHAVIOURS))
    stage.say("Freezing, and weighting by the example recipe")
    stage.finish(freeze_study(stage.actor, NewFreeze(name="final")).runs.get().job)
    estimates = [
        row
        for by in (None, "sex_assigned", "grade", "race_assigned")
        for row in stage.finish(
            start_estimates(
                stage.actor, EstimateRequest.parse({"mean": list(BEHAVIOURS), "by": by}, "request")
            )
        )["estimates"]
    ]
    stage.say("Done\n")
    print_design_tables(drawn)
    _print_rates(school_rates(stage.actor, Scope(by="sector")))
    record = find_publication(stage.actor).record
    print_weights(published_summaries(record), record["warnings"])
    click.echo(f"The schools in scope enrol {population['students'].sum():,.0f}.")
    _print_prevalences(estimates, population)
    stage.say_how_to_sign_in(
        port, "samples/main/tables/coverage/", "school-rates/?by=size_class", "weights/final/?format=csv"
    )


def _draw_schools(stage: Stage, country: Country) -> dict[str, Any]:
    official, vendor = (each.reset_index() for each in country.lists())
    stage.say(f"Storing lists of {len(official):,} and {len(vendor):,} schools in the study {stage.slug!r}")
    files = {
        "official": official,
        "vendor": vendor,
        "counties": country.counties,
        "adjacency": country.adjacency(),
    }
    for name, table in files.items():
        store_frame(stage.actor, ContentFile(table.to_csv(index=False).encode()), NewFrame(name=name))
    request = SampleRequest.parse(
        {"name": "main", "frame": "official", "design": DESIGN, "seed": SEED}, "request"
    )
    drawn = stage.finish(start_sample(stage.actor, request))
    stage.say(
        "Drew {selected} of {frame:,} schools: {psus} PSUs, "
        "{large_ssus} large SSUs and {small_ssus} small".format(**drawn["counts"])
    )
    print_warnings(drawn["warnings"])
    return drawn


def _field(stage: Stage, country: Country) -> None:
    stage.say("Recruiting the schools, and drawing classes from the lists of those that agree")
    records = []
    for school in stage.case_ids():
        agrees = country.agrees(school)
        record_outcome(stage.actor, school, Outcome(disposition="responded" if agrees else "refused"))
        if agrees:
            listed = country.class_list(school)
            draw = enter_class_list(stage.actor, school, ClassDrawRequest.parse(listed, "request"))
            records += [
                country.records(school, row, listed["enrolment"][row["grade"]]) for row in draw.classes
            ]
    students = pd.concat(records).set_index("class_case")
    stage.say(f"Importing {len(students):,} anonymous student records from {len(records):,} classes")
    stage.load("students", students)


def _controls(population: pd.DataFrame) -> pd.DataFrame:
    lumped = (population["sector"] == "private") & (population["race"] != "white")
    cells = population.assign(
        race_group=population["race"].mask(lumped, "non_white"), sex_assigned=population["sex"]
    )
    rows = [
        (margin, "*".join(level), total)
        for margin in ("sector*race_group", "sector*grade*sex_assigned")
        for level, total in cells.groupby(margin.split("*"))["students"].sum().items()
    ]
    return pd.DataFrame(rows, columns=["variable", "level", "total"]).set_index("variable")


def _print_rates(rates: dict[str, Any]) -> None:
    def share(part: dict[str, Any]) -> str:
        return f"{part['responded']:,} of {part['eligible']:,}, {part['unweighted']:.1%}"

    print_table(
        ["Response", "Schools", "Students", "Overall", "Weighted"],
        (
            [
                row["level"],
                share(row["schools"]),
                share(row["students"]),
                f"{row['unweighted']:.1%}",
                f"{row['weighted']:.1%}",
            ]
            for row in [{"level": "all", **rates["overall"]}, *rates["groups"]]
        ),
    )
    click.echo()


def _print_prevalences(estimates: list[dict[str, Any]], population: pd.DataFrame) -> None:
    def truth(row: dict[str, Any]) -> float:
        cells = population[
            population[["sex", "grade", "race"]].eq(row["domain"]).any(axis=1) | (not row["domain"])
        ]
        return cells["students"] @ cells[row["variable"]] / cells["students"].sum()

    click.echo("\nPrevalence in percent, with Taylor errors and 95% logit intervals:")
    print_table(
        ["Behaviour", "Students", "n", "Estimate", "SE", "Low", "High", "Truth"],
        (
            [
                row["variable"],
                row["domain"] or "all",
                f"{row['n']:,}",
                *(
                    f"{100 * value:.1f}"
                    for value in (row["estimate"], row["se"], row["ci_low"], row["ci_high"], truth(row))
                ),
            ]
            for row in sorted(estimates, key=lambda row: row["variable"])
        ),
        2,
    )
    click.echo("\nThe truth is known only because the population is simulated.")
