"""What can follow a draw: releasing its reserve, or voiding it."""

from typing import Any

from pydantic import Field

from fieldops.access import Actor
from fieldops.errors import Conflict, InvalidInput, counted, listing
from fieldops.jobs import Progress, Publish
from fieldops.jobs.queue import enqueue
from fieldops.ledger import Draft, open_ledger
from fieldops.models import Job, Role, Study
from fieldops.queries.histories import ledger_sequence
from fieldops.rules.entries import Entry, Kind, refuse_future
from fieldops.rules.history import standing_reports
from fieldops.specs import Spec
from fieldops.values import Moment, Reason
from sampling.designs.nrfu import NrfuDesign
from sampling.designs.nrfu_selection import select
from sampling.draws import current_selection, draft_statuses, find_draw
from sampling.models import Draw, Release, Voiding


class ReleaseRequest(Spec):
    n: int | None = Field(default=None, ge=1, description="How many to release; by default all that remain.")
    occurred_at: Moment | None = None


class VoidRequest(Spec):
    reason: Reason


def start_release(actor: Actor, name: str, request: ReleaseRequest) -> Job:
    refuse_future(request.occurred_at)
    _release_size(find_draw(actor, name), request)
    return enqueue(actor, "release", {"draw": name, "options": request.as_written()}, in_order=True)


def run_release(actor: Actor, job: Job, progress: Progress) -> Publish:
    request = ReleaseRequest.model_validate(job.request["options"])
    study, name = actor.study, job.request["draw"]

    def basis() -> tuple[Any, ...]:
        draw = find_draw(actor, name)
        return draw.released, draw.voided, study.rules_document

    read_under, early = basis(), _release(find_draw(actor, name), study, request)

    def publish() -> dict[str, Any]:
        with open_ledger(actor) as ledger:
            draw = find_draw(actor, name)
            n, left, statuses = early if basis() == read_under else _release(draw, study, request)
            Release.objects.create(draw=draw, actor=actor.user, n=n)
            ledger.append_draft(statuses)
            actor.audit("reserve.released", name=draw.name, n=n)
        return {"name": draw.name, "released": n, "reserve": left}

    return publish


def _release(draw: Draw, study: Study, request: ReleaseRequest) -> tuple[int, int, Draft]:
    """How many cases go, how many stay in reserve, and the entries."""
    n, design, before = (
        _release_size(draw, request),
        NrfuDesign.model_validate(draw.design),
        current_selection(draw),
    )
    after = select(draw.read().to_pandas(), design, draw.seed, [*draw.released, n])
    # Every case that was open to chance gets a new probability, not only those released.
    moved = after[(after["status"] != before["status"]) | (after["probability"] != before["probability"])]
    statuses = draft_statuses(study, draw.name, design, moved, request.occurred_at)
    return n, int((after["status"] == "reserve").sum()), statuses


def _release_size(draw: Draw, request: ReleaseRequest) -> int:
    _refuse_voided(draw)
    left = draw.summary["counts"]["reserve"] - sum(draw.released)
    if not left or (request.n or left) > left:
        raise InvalidInput(
            "reserve_too_small", f"Draw {draw.name!r} has {counted(left, 'case')} in reserve.", reserve=left
        )
    return request.n or left


def start_void(actor: Actor, name: str, request: VoidRequest) -> Job:
    _voidable(actor, name)
    return enqueue(actor, "void", {"draw": name, "reason": request.reason}, in_order=True)


def run_void(actor: Actor, job: Job, progress: Progress) -> Publish:
    name, reason = job.request["draw"], job.request["reason"]
    _voidable(actor, name)
    is_followed_up: dict[str, bool] = {}

    def entries_for(case_id: str, history: list[Entry]) -> list[Entry]:
        is_followed_up[case_id] = _worked_since_fielded(history, name)
        return [Entry(Kind.NRFU_VOIDED, note=reason, details={"draw": name})]

    def drafted() -> Draft:
        is_followed_up.clear()
        return Draft(actor.study, _touched_cases(actor.study, name), entries_for)

    read_at, early = ledger_sequence(actor.study), drafted()

    def publish() -> dict[str, Any]:
        with open_ledger(actor) as ledger:
            draw = _voidable(actor, name)
            may_have_grown = actor.study.events.filter(sequence__gt=read_at, kind=Kind.NRFU).exists()
            effect = ledger.append_draft(drafted() if may_have_grown else early)
            if followed_up := [case_id for case_id, is_so in is_followed_up.items() if is_so]:
                raise Conflict(
                    "follow_up_begun",
                    "Follow-up has begun: since the draw, "
                    f"outcomes were recorded for {listing(followed_up)}.",
                    "Drawing again now would bias the weights. If those outcomes are mistakes, "
                    "withdraw them first.",
                    case_ids=followed_up[:200],
                )
            if draw:
                Voiding.objects.create(draw=draw, actor=actor.user, reason=reason)
            actor.audit("draw.voided", name=name, reason=reason)
        return {"name": name, "cases": effect.changed}

    return publish


def _voidable(actor: Actor, name: str) -> Draw | None:
    """None for a draw that was made elsewhere and came in with a cases file."""
    actor.require(Role.MANAGER)
    if not actor.study.draws.filter(name=name).exists() and actor.study.cases.filter(nrfu_draw=name).exists():
        return None
    draw = find_draw(actor, name)
    _refuse_voided(draw)
    return draw


def _refuse_voided(draw: Draw) -> None:
    if draw.voided:
        raise Conflict("draw_voided", f"Draw {draw.name!r} has been voided.")


def _touched_cases(study: Study, name: str) -> list[str]:
    # From the ledger, because a later draw may have taken a case that this one excluded.
    events = study.events.filter(kind=Kind.NRFU).values_list("case_id", "details").order_by("sequence")
    return list(dict.fromkeys(case_id for case_id, details in events.iterator() if details["draw"] == name))


def _worked_since_fielded(history: list[Entry], name: str) -> bool:
    """Whether an outcome has come since the draw sent the case to the field or the short follow-up."""
    fielded_at = 0
    for entry in (entry for entry in history if entry.details.get("draw") == name):
        if entry.kind == Kind.NRFU_VOIDED:
            fielded_at = 0
        elif entry.details["status"] == "selected" or "short_follow_up" in entry.details:
            fielded_at = fielded_at or entry.sequence
    return any(0 < fielded_at < report.sequence for report in standing_reports(history))
