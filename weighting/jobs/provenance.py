"""How the cases of a freeze came to be there: the previous wave or the sample, the splits and the draws."""

from typing import Any

from fieldops.models import Freeze, Job
from sampling.models import Draw, Sample, Selection


def selections_at(freeze: Freeze) -> list[dict[str, Any]]:
    """In the order of the ledger. What was done after the freeze is left out, so a rerun says the same."""
    study, before = freeze.study, {"sequence__lt": freeze.sequence}
    found = [
        *(_sample(sample, freeze) for sample in study.samples.filter(**before).select_related("frame")),
        *(
            _described("split", split) | {"into": split.summary["into"], "reason": split.reason}
            for split in study.splits.filter(**before)
        ),
        *(_draw(draw, freeze) for draw in study.draws.filter(**before)),
    ]
    # A wave can only start in a study without cases, and so before any freeze.
    waves = study.jobs.filter(kind="wave", state=Job.State.SUCCEEDED)
    return [
        *({"kind": "wave", **(wave.result or {})} for wave in waves),
        *sorted(found, key=lambda each: each["sequence"]),
    ]


def _described(kind: str, selection: Selection) -> dict[str, Any]:
    return {
        "kind": kind,
        "name": selection.name,
        "sequence": selection.sequence,
        "seed": selection.seed,
        "algorithm_version": selection.algorithm_version,
        "design": selection.design,
        "counts": selection.summary["counts"],
        "warnings": selection.summary["warnings"],
    }


# Class draws, releases and voidings record no place in the ledger. Their times serve, because they and
# the freeze are all stamped while the ledger is locked.


def _sample(sample: Sample, freeze: Freeze) -> dict[str, Any]:
    class_draws = sample.class_draws.filter(created_at__lte=freeze.created_at)
    others = sample.study.frames.filter(pk__in=sample.job.request["frames"].values()).exclude(
        pk=sample.frame_id
    )
    return _described("sample", sample) | {
        "frame": {"name": sample.frame.name, "sha256": sample.frame.sha256},
        "other_frames": list(others.order_by("pk").values("name", "sha256")),
        "class_draws": class_draws.filter(number=1).count(),
        "class_draws_redone": list(class_draws.exclude(number=1).values("school", "reason")),
    }


def _draw(draw: Draw, freeze: Freeze) -> dict[str, Any]:
    voided = draw.voided and draw.voiding.created_at <= freeze.created_at
    return _described("draw", draw) | {
        "released": list(draw.releases.filter(created_at__lte=freeze.created_at).values_list("n", flat=True)),
        "voided": draw.voiding.reason if voided else None,
    }
