"""The design of Add Health Wave V, from the sample to the grand sample weight, on simulated people."""

from typing import Any

import click
import pandas as pd

from fieldops.queries.rates import RateScope, response_rates
from sampling.draws import DrawRequest, start_draw
from sampling.splits import MoveRequest, SplitRequest, start_move, start_split
from server.commands.printing import print_table, print_weights
from server.demo.simulated_cohort import CASES, STATUS_DATE, Cohort
from server.demo.stage import Stage
from weighting.actions import NewFreeze, freeze_study

SEED = 2016
SORT = [
    "lgbtq",
    {"first_of": ["region_w4", "region_w3", "region_w1"]},
    {"first_of": ["state_w4", "state_w1"]},
    "sex",
    "race",
    "age",
]
SPLITS: list[dict[str, Any]] = [
    {"name": "samples", "sort": SORT, "pattern": "1-2-3-1-3"},
    {
        "name": "control sample",
        "where": {"subsample": "2"},
        "sort": SORT,
        "split_off": {"fraction": 0.315, "label": "2b", "rest": "2a", "random_start": False},
        "overwrite": True,
    },
    {
        "name": "questionnaire",
        "into": "questionnaire",
        "where": {"subsample": "1"},
        "shares": {"modular": 1, "single": 1},
    },
    {
        "name": "incentive",
        "into": "incentive",
        "where": {"subsample": "1"},
        "strata": ["questionnaire"],
        "shares": {"fixed": 1, "tailored": 1},
    },
]
MOVE = {
    "name": "larger control",
    "where": {"subsample": "3"},
    "sort": SORT,
    "n": 300,
    "to": "2b",
    "reason": "To compare modes",
}
PILOT = {"pilot": "yes", "propensity_group": "low"}
# In each, `n` is at first the source's whole Phase 2 sample, certainties included.
DRAWS: list[dict[str, Any]] = [
    {
        "name": "sample 1",
        "n": 2450,
        "occurred_at": "2016-11-01",
        "where": {"subsample": "1"},
        "certainty": {"any": [PILOT, {"disposition": "partial"}]},
        "exclude": {"any": [{"has_name": "no"}, {"has_address": "no"}]},
        "strata": ["has_phone"],
        "sort": ["questionnaire", "incentive"],
        "reserve": 200,
        "short_follow_up": {"where": {"has_phone": "yes", "has_name": "yes"}, "excluded_too": True},
    },
    {
        "name": "samples 2a and 3",
        "n": 2778,
        "occurred_at": "2018-01-15",
        "where": {"subsample": ["2a", "3"]},
        "exclude": {"has_name": "no"},
        "sort": ["propensity_group"],
    },
]


def run(port: int) -> None:
    click.echo("A simulated cohort, in the design of Add Health Wave V. None of the data is real.\n")
    stage, cohort = Stage("cohort", "Simulated cohort", STATUS_DATE), Cohort(SEED)
    stage.say(f"Importing {CASES:,} cases into the study {stage.slug!r}")
    stage.load("cases", cohort.frame)
    _split(stage)
    stage.say("Recording Phase 1 by web and paper, and the control sample face to face")
    phase1 = [
        cohort.first_attempt(stage.case_ids(subsample="1"), "2016-04-01", "web", ease=-0.04),
        cohort.first_attempt(stage.case_ids(subsample__in=["2a", "3"]), "2017-06-01", "web", ease=0.08),
        cohort.first_attempt(stage.case_ids(subsample="2b"), "2017-06-01", "in_person", ease=1.08),
    ]
    stage.load("events", pd.concat(phase1))
    for design in DRAWS:
        _follow_up(stage, cohort, design)
    stage.say("Importing the respondents' answers")
    stage.load("variables", cohort.answers(stage.case_ids(respondent=True)))
    stage.say("Freezing, and weighting by the recipe that `fieldops example add_health` prints")
    stage.use_example("add_health")
    run = freeze_study(stage.actor, NewFreeze(name="final")).runs.get()
    result = stage.finish(run.job)
    stage.say("Done\n")
    _print_rates(stage)
    print_weights(result["sets"], result["warnings"])
    stage.add_supervisor("south")
    stage.say_how_to_sign_in(
        port, "status/?format=csv", "weights/grand/?format=csv", f"runs/{run.pk}/report/"
    )


def _split(stage: Stage) -> None:
    for design in [*SPLITS, MOVE]:
        if design is MOVE:
            job = start_move(stage.actor, MoveRequest.parse(design | {"seed": SEED}, "request"))
        else:
            job = start_split(stage.actor, SplitRequest.parse(design | {"seed": SEED}, "request"))
        counts = ", ".join(f"{count:,} to {label}" for label, count in stage.finish(job)["counts"].items())
        stage.say(f"Assigned {design['name']!r}: {counts}")


def _follow_up(stage: Stage, cohort: Cohort, design: dict[str, Any]) -> None:
    def draw(**options: Any) -> dict[str, int]:
        return stage.finish(start_draw(stage.actor, DrawRequest.parse(design | options, "request")))["counts"]

    certainties = draw(dry_run=True)["certainties"] if "certainty" in design else 0
    counts = draw(n=design["n"] - certainties, seed=SEED)
    stage.say(
        f"Drew {counts['selected']:,} of {counts['pool']:,} nonrespondents in {design['name']}, "
        "and following them up"
    )
    in_pool, start = {"nrfu_draw": design["name"]}, design["occurred_at"]
    interviews = [
        cohort.later_interviews(stage.case_ids(**in_pool, nrfu="selected"), start, "in_person", ease=-0.27),
        cohort.later_interviews(
            stage.case_ids(**in_pool, short_follow_up="routed"), start, "telephone", ease=-2.5
        ),
        cohort.later_interviews(stage.case_ids(**in_pool, nrfu="not_selected"), start, "web", ease=-4),
    ]
    stage.load("events", pd.concat(interviews))


def _print_rates(stage: Stage) -> None:
    rates = response_rates(stage.actor, RateScope(by="subsample"))
    counted = ("cases", "eligible", "selected", "respondents")
    print_table(
        [
            "Subsample",
            "Cases",
            "Eligible",
            "Followed up",
            "Respondents",
            "Response rate",
            "Weighted",
            "Weighted RR3",
        ],
        (
            [
                group.get("level", "All"),
                *(f"{group['counts'][name]:,}" for name in counted),
                *(
                    f"{rate:.2%}"
                    for rate in (
                        group["unweighted"]["response_rate"],
                        group["weighted"]["response_rate"],
                        group["weighted"]["RR3"],
                    )
                ),
            ]
            for group in [*rates["groups"], rates["overall"]]
        ),
    )
    click.echo("Add Health itself had 62.79%, and 69.27% weighted.\n")
