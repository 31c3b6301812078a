"""Choosing an attrition model by the metrics of Slud and Bailey, on a simulated panel."""

import click

from server.commands.attrition import print_comparison
from server.commands.printing import print_warnings, print_weights
from server.demo.simulated_panel import COMPARISON, DRIVERS, panel
from server.demo.stage import Stage
from weighting.actions import NewFreeze, NewRun, freeze_study, start_run
from weighting.attrition.spec import Comparison
from weighting.jobs.model_choice import Adoption, adopt_model, start_comparison
from weighting.jobs.waves import PreviousWave, start_wave

SEED, CASES = 1996, 20_000


def run(port: int) -> None:
    click.echo("A simulated panel, with the variables and models of the 1996 SIPP. None of it is real.\n")
    people, later = panel(CASES, SEED), ["in_wave_4", "in_wave_12"]
    first = Stage("panel-wave1", "Simulated panel, wave 1", "1996-04-01")
    first.say(f"Importing and weighting {CASES:,} respondents in the study {first.slug!r}")
    first.load("cases", people.drop(columns=later).assign(disposition="responded"))
    first.finish(freeze_study(first.actor, NewFreeze(name="final")).runs.get().job)

    stage = Stage("panel-wave12", "Simulated panel, wave 12", "1999-12-01", after=first)
    stage.say(f"Starting {stage.slug!r} from those weights, and importing who stayed to waves 4 and 12")
    stage.finish(start_wave(stage.actor, PreviousWave(study=first.slug)))
    stage.load(
        "cases",
        people[later].assign(disposition=people["in_wave_12"]),
        codes={"1": "responded", "0": "noncontact"},
    )
    stage.finish(freeze_study(stage.actor, NewFreeze(name="final")).runs.get().job)
    stage.say(f"Comparing {len(COMPARISON['models'])} models, before and after raking")
    job = start_comparison(stage.actor, "final", Comparison.parse(COMPARISON, "request"))
    result = stage.finish(job)
    stage.say(f"Putting model {result['ranking'][0]['model']} into the recipe, and weighting wave 12 again\n")
    adopt_model(stage.actor, Adoption(job=job.pk, rake=True))
    weighted = stage.finish(start_run(stage.actor, "final", NewRun()).job)

    print_comparison(result)
    print_warnings(result["warnings"])
    click.echo(f"The true drivers, known only because this is simulated: {', '.join(DRIVERS)}.")
    click.echo("Only model III has them all. As in the paper, a model that has the items can do as well.\n")
    print_weights(weighted["sets"], weighted["warnings"])
    stage.say_how_to_sign_in(port, f"jobs/{job.pk}/tables/items/?format=csv", "recipe/")
