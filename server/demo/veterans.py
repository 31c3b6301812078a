"""The composite response rates of the Gulf War Veterans Health Survey, on simulated people."""

from typing import Any

import click

from sampling.draws import DrawRequest, start_draw
from server.commands.printing import print_table, print_warnings
from server.demo.simulated_veterans import DESIGN, DRAW, Veterans
from server.demo.stage import Stage
from weighting.actions import NewFreeze, freeze_study
from weighting.estimates.composite_design import CompositeDesign
from weighting.jobs.composite_rates import start_composite_rates

SEED = 2001


def run(port: int) -> None:
    click.echo(
        "Simulated veterans, in the design of the Gulf War Veterans Health Survey. None of it is real.\n"
    )
    stage, veterans = Stage("veterans", "Simulated veterans", "2001-01-01"), Veterans()
    cases = veterans.sample(SEED)
    stage.say(f"Importing {len(cases):,} cases in 8 strata, with mail returns, into the study {stage.slug!r}")
    stage.load("cases", cases.drop(columns="if_followed_up"))
    stage.load("controls", veterans.controls(), name="population")
    request = DrawRequest.parse(DRAW | {"name": "telephone", "seed": SEED}, "request")
    counts = stage.finish(start_draw(stage.actor, request))["counts"]
    stage.say(f"Drew {counts['selected']:,} of {counts['pool']:,} nonrespondents, and telephoning them")
    stage.load("events", cases["if_followed_up"][stage.case_ids(nrfu="selected")].to_frame("disposition"))
    stage.say("Freezing, and weighting by the default recipe")
    stage.finish(freeze_study(stage.actor, NewFreeze(name="final")).runs.get().job)
    stage.say("Computing the composite response rates")
    job = start_composite_rates(stage.actor, "final", CompositeDesign.parse(DESIGN, "request"))
    result = stage.finish(job)
    domains = len(result["table2"])
    stage.say(
        f"Done: {result['controls']} controls, {domains} domains, {result['replicates']['count']} replicates "
        f"and {len(result['grid']) // domains} values of eta"
    )
    _print_tables(result, veterans)
    print_warnings(result["warnings"])
    stage.say_how_to_sign_in(port, f"jobs/{job.pk}/tables/table2/?format=csv", "rates/?by=component*gender")


def _print_tables(result: dict[str, Any], veterans: Veterans) -> None:
    def domain(row: dict[str, Any]) -> str:
        return (row["level"] or "overall").replace("*", " ")

    def rate(row: dict[str, Any], name: str) -> str:
        return f"{100 * row[name]:.1f} +- {100 * row[f'{name}_half_width']:.1f}"

    def phase(row: dict[str, Any], name: str) -> list[str]:
        return [f"{row[f'{name}_cases']:,}", f"{100 * row[f'{name}_unweighted']:.1f}", rate(row, name)]

    click.echo(
        "\nTable 1. Response rates in percent, with 95% half-widths. The ineligible count as responding.\n"
    )
    print_table(
        ["Domain", "Mail: cases", "Unweighted", "Weighted", "Follow-up: cases", "Unweighted", "Weighted"],
        ([domain(row), *phase(row, "initial"), *phase(row, "follow_up")] for row in result["table1"]),
    )
    click.echo("\nTable 2. Weighted rates by design weights, post-stratified (PS) and dual-frame weights.\n")
    names = ["initial", "double_sampling", "imputed", "poststratified", "composite"]
    print_table(
        ["Domain", "Design: mail", "Both", "PS: imputed", "Both", "Composite", "Eta", "Truth"],
        (
            [
                domain(row),
                *(rate(row, name) for name in names),
                f"{row['eta']:.2f}",
                f"{100 * veterans.true_rate(row['by'], row['level']):.1f}",
            ]
            for row in result["table2"]
        ),
    )
    click.echo(
        "\n'Both' is the double-sampling rate. The composite borrows its gain from the imputation model,\n"
        "whose bias no interval shows. The truth is known only because the population is simulated."
    )
