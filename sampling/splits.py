"""Splitting a study into subsamples or treatments, and moving cases between them."""

from collections.abc import Callable
from functools import partial
from typing import Any, Self

import pandas as pd
from pydantic import Field, model_validator

from fieldops.access import Actor
from fieldops.batching import batches
from fieldops.errors import Conflict, InvalidInput, NotFound, counted, listing
from fieldops.jobs import Progress, Publish
from fieldops.layouts.cases import spell_variables
from fieldops.ledger import Draft, Ledger
from fieldops.ledger.copies import CaseCopy
from fieldops.models import Job, Role, Study
from fieldops.queries.cases import variable_names
from fieldops.rules.dispositions import PENDING
from fieldops.rules.edits import edits
from fieldops.rules.frames import BUILT_IN_COLUMNS, frame_columns
from fieldops.rules.history import replay
from fieldops.tables.filters import Filter
from fieldops.tables.names import VARIABLE_PREFIX, name_key
from fieldops.values import Label, Reason, Title
from sampling.designs.ordering import SortKey
from sampling.designs.split import ALGORITHM_VERSION, SplitDesign, assign
from sampling.models import Split
from sampling.selections import SelectionRequest, Write, prepare_selection, queue_selection, record_of


class SplitRequest(SplitDesign, SelectionRequest):
    reason: Reason | None = None


class MoveRequest(SelectionRequest):
    """Moves the cases in `case_ids` or `where`; with `n`, so many of them, taken systematically."""

    to: Title
    reason: Reason
    case_ids: list[Label] = []
    where: Filter | None = None
    n: int | None = Field(default=None, ge=1)
    sort: list[SortKey] = []
    into: Title = "subsample"

    @model_validator(mode="after")
    def _says_which(self) -> Self:
        if bool(self.case_ids) == bool(self.where):
            raise ValueError("Give either `case_ids` or `where`.")
        return self


def start_split(actor: Actor, request: SplitRequest) -> Job:
    actor.require(Role.MANAGER)
    _refuse_used_name(actor.study, request.name)
    target_column(actor.study, request.into)
    return queue_selection(actor, "split", request, request.variables())


def start_move(actor: Actor, move: MoveRequest) -> Job:
    """A move is a split that takes a part of a list, or all of it, and overwrites."""
    actor.require(Role.MANAGER)
    for case_ids in batches(move.case_ids):
        known = set(actor.cases().filter(case_id__in=case_ids).values_list("case_id", flat=True))
        if unknown := [case_id for case_id in case_ids if case_id not in known]:
            raise InvalidInput(
                "unknown_case", f"The study has no case {listing(unknown)}.", "No case was moved."
            )
    shared = {key: value for key, value in move.as_written().items() if key in SplitRequest.model_fields}
    part = {"label": move.to, **({"n": move.n} if move.n else {"fraction": 1})}
    design = {"where": move.where or {"case_id": move.case_ids}, "split_off": part, "overwrite": True}
    return start_split(actor, SplitRequest.parse(shared | design, "request"))


def run_split(actor: Actor, job: Job, progress: Progress) -> Publish:
    actor.require(Role.MANAGER)
    request = SplitRequest.model_validate(job.request)
    progress(0.2, "Sorting the list and assigning its cases")
    _refuse_used_name(actor.study, request.name)
    names = _columns_read(actor.study, request)
    return prepare_selection(actor, request, names, partial(_split, actor.study, request))


def _columns_read(study: Study, design: SplitDesign) -> list[str]:
    target = target_column(study, design.into)
    exists = target in frame_columns(variable_names(study))
    return [*design.variables(), *([target] if exists else [])]


def _split(study: Study, request: SplitRequest, copy: CaseCopy) -> Write:
    design, warnings = request.design(SplitDesign), list[str]()
    _refuse_used_name(study, request.name)
    target = target_column(study, design.into)
    variable = target.removeprefix(VARIABLE_PREFIX) if target.startswith(VARIABLE_PREFIX) else None
    cases = copy.frame(_columns_read(study, design))
    assert request.seed is not None
    # A dry run takes a seed of its own, so that its counts tell nothing of what the real one will do.
    listed = assign(cases, design, 0 if request.dry_run else request.seed, warnings.append)
    listed.insert(1, "before", cases.get(target, ""))
    assigned = listed[listed["label"] != ""]
    _check_consequences(cases.loc[listed.index], listed["before"], design, warnings.append)
    counts = {label: int((assigned["label"] == label).sum()) for label in design.labels()}
    summary = {
        "into": target,
        "cases": len(listed),
        "counts": counts,
        "warnings": list(dict.fromkeys(warnings)),
    }
    if request.dry_run:
        return lambda _: summary

    labels, rules = (
        dict(zip(assigned["case_id"].tolist(), assigned["label"].tolist(), strict=True)),
        study.rules,
    )
    note = f"{request.name}: {request.reason}" if request.reason else request.name

    def details(case_id: str) -> dict[str, Any]:
        return {"variables": {variable: labels[case_id]}} if variable else {target: labels[case_id]}

    draft = Draft(
        study, labels, lambda case_id, history: edits(replay(history, rules), details(case_id), note)
    )
    moved = bool((assigned["before"] != "").any())
    facts = {
        "name": request.name,
        "reason": request.reason,
        "seed": request.seed,
        "into": target,
        "counts": counts,
    }

    def write(ledger: Ledger) -> dict[str, Any]:
        _refuse_used_name(study, request.name)  # a split that changed no case leaves no trace in the ledger
        record = record_of(ledger, request, design, listed)
        Split.objects.create(
            **record, algorithm_version=ALGORITHM_VERSION, summary=summary, reason=request.reason or ""
        )
        ledger.add_variables([variable] if variable else [])
        ledger.append_draft(draft)
        ledger.actor.audit("cases.moved" if moved else "cases.split", **facts)
        return summary | {"seed": request.seed}

    return write


def _check_consequences(
    listed: pd.DataFrame, before: pd.Series, design: SplitDesign, warn: Callable[[str], None]
) -> None:
    if not design.overwrite and (taken := int((before != "").sum())):
        message = f"{design.into} is already set for {counted(taken, 'case')} of the list."
        raise Conflict("already_assigned", message, "Set `overwrite` to replace it, or narrow `where`.")
    if name_key(design.into) == "subsample" and (worked := int((listed["disposition"] != PENDING).sum())):
        warn(
            f"Field work has reached {counted(worked, 'case')} of the list. A subsample stays a random one "
            "only if outcomes play no part in who goes where."
        )


def target_column(study: Study, into: str) -> str:
    built_in = {name_key(name): name for name in BUILT_IN_COLUMNS}.get(name_key(into))
    if built_in in ("subsample", "team"):
        return built_in
    if built_in:
        raise InvalidInput(
            "invalid_request", f"A split cannot set {built_in}.", "Use subsample, team or a variable."
        )
    return VARIABLE_PREFIX + spell_variables([into], variable_names(study))[0]


def _refuse_used_name(study: Study, name: str) -> None:
    if study.splits.filter(name=name).exists():
        raise Conflict("name_taken", f"There is already a split or a move {name!r}.", "Choose another name.")


def find_split(actor: Actor, name: str) -> Split:
    actor.require(Role.MANAGER)
    if split := actor.study.splits.filter(name=name).first():
        return split
    raise NotFound("unknown_split", f"The study has no split or move {name[:200]!r}.")
