"""A telephone survey's national and metropolitan weights, on simulated households."""

from typing import Any

import click

from fieldops.actions.studies import StudyChange, change_study
from server.commands.printing import print_replicates, print_table, print_warnings
from server.demo.simulated_households import METRO, NATIONAL, Households
from server.demo.stage import Stage
from weighting.actions import NewFreeze, freeze_study
from weighting.jobs.estimating import EstimateRequest, start_estimates
from weighting.queries.published import find_publication

SEED = 2009


def run(port: int) -> None:
    click.echo(
        "Simulated households, in the design of a random-digit-dial survey. The frame and sample counts and\n"
        "the population tables are the survey's. None of the data is real."
    )
    national = _weigh("national", NATIONAL)
    _weigh("metro", METRO)
    click.echo(
        "\nThe truth is known only because the population is simulated. The national table has age bands\n"
        "for white adults alone, so its weights leave some of the bias from young adults' low response."
    )
    national.say_how_to_sign_in(port, "weights/final/?format=csv", "weights/final/factors/?format=csv")


def _weigh(name: str, households: Households) -> Stage:
    stage = Stage(f"telephone-{name}", f"Simulated telephone households, {name}", "2009-10-01")
    change_study(stage.actor, StudyChange(presume_eligible=False))
    cases = households.sample(SEED)
    click.echo()
    stage.say(f"Importing {len(cases):,} of {households.frame:,} numbers into the study {stage.slug!r}")
    stage.load("cases", cases)
    stage.load("controls", households.controls(), name="population")
    stage.use_example(f"telephone_{name}", outcomes=["transit"])
    stage.say(f"Freezing, and weighting by the example recipe telephone_{name}")
    stage.finish(freeze_study(stage.actor, NewFreeze(name="final")).runs.get().job)
    request = EstimateRequest.parse({"mean": ["transit"]}, "request")
    (estimate,) = stage.finish(start_estimates(stage.actor, request))["estimates"]
    stage.say("Done\n")

    record = find_publication(stage.actor).record
    _print_steps(record["sets"]["final"]["steps"])
    _print_decisions(record, sum(households.totals.values()))
    print_replicates(record["replicates"])
    print_warnings(record["warnings"])
    unweighted = (cases["transit"][cases["disposition"] == "responded"] == "1").mean()
    shares = [unweighted, *(estimate[key] for key in ("estimate", "se", "ci_low", "ci_high"))]
    click.echo()
    print_table(
        ["Percent of adults", "Unweighted", "Estimate", "SE", "Low", "High", "Truth"],
        [["Use public transport", *(f"{100 * share:.1f}" for share in [*shares, households.true_share()])]],
    )
    return stage


def _print_steps(steps: list[dict[str, Any]]) -> None:
    print_table(
        ["After", "Respondents", "Sum", "Least", "Median", "Greatest", "UWE"],
        (
            [
                step["step"],
                *(f"{step['weights'][key]:,.0f}" for key in ("n", "sum", "min", "median", "max")),
                f"{step['weights']['uwe']:.3f}",
            ]
            for step in steps
        ),
    )


def _print_decisions(record: dict[str, Any], population: int) -> None:
    final = record["sets"]["final"]
    steps = {step["step"]: step for step in final["steps"]}
    casro, deflation, trim = (
        steps["casro"]["casro"],
        steps["poststratify"]["deflation"],
        steps["trim"]["trimming"],
    )
    click.echo(f"\nThe CASRO rate is {casro['rate']:.1%}, adjusted for in {len(casro['cells'])} cells.")
    click.echo(f"Counts of adults imputed: {record['imputations']['adults_assigned']['imputed']}.")
    for step in final["steps"]:
        for merge in step.get("merges", []):
            click.echo(f"Merged for {step['step']}: {', '.join(merge['levels'])}.")
    click.echo(
        f"Respondents in none of the {len(steps['poststratify']['controls'])} post-strata: "
        f"{deflation['cases']}. The deflation factor is {deflation['factor']:.4f}."
    )
    click.echo(
        f"The threshold is {trim['limit']:,.0f}, down from {trim['first_limit']:,.0f} "
        f"in {trim['rounds']} rounds. Weights trimmed: {trim['at_limit']}.\n"
    )
    print_table(
        ["Trimmed", "Cell", "Before", "After"],
        (
            [
                case["case_id"],
                (case["cell"] or "none").rpartition(" = ")[2],
                *(f"{case[key]:,.0f}" for key in ("untrimmed", "weight")),
            ]
            for case in trim["cases"]
        ),
        2,
    )
    click.echo(f"\nThe weights sum to {final['weights']['sum']:,.0f}, and the population is {population:,}.")
