"""A run's cases, variables and plan of replicates, which a worker keeps from one block to the next."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Timer

from fieldops.freezes import frozen_cases, snapshot_of
from fieldops.rules.frames import frame_columns
from weighting.actions import refuse_other_rules
from weighting.models import Run
from weighting.recipes.checking import check_recipe
from weighting.recipes.recipe import Recipe
from weighting.recipes.weighing import Weighing

KEPT_SECONDS = 10  # The next block comes at once, or has gone to another worker.

_kept: dict[tuple[str, int], Weighing] = {}  # at most one
_timers: list[Timer] = []


@contextmanager
def prepared(run: Run) -> Iterator[Weighing]:
    """It follows from the run and its snapshot, which never change, so a kept one is as good as new."""
    key = snapshot_of(run.freeze).file, run.pk
    weighing = _kept.get(key)
    forget()
    weighing = weighing or _weighing(run)
    yield weighing
    if weighing.recipe.replicates:
        _kept[key] = weighing
        _timers.append(timer := Timer(KEPT_SECONDS, _kept.clear))
        timer.daemon = True
        timer.start()


def forget() -> None:
    _kept.clear()
    while _timers:
        _timers.pop().cancel()


def _weighing(run: Run) -> Weighing:
    freeze, recipe = run.freeze, Recipe.parse(run.recipe, "recipe")
    refuse_other_rules(recipe, freeze.rules)
    used = check_recipe(recipe, frame_columns(freeze.variables), run.controls)
    return Weighing(recipe, frozen_cases(freeze, used), freeze.rules, run.controls)
