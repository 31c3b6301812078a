"""Checking that what a study has stored is what was recorded."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from django.db.models import Count, Exists, Max, Min, Model, OuterRef, Q

from fieldops.access import Actor
from fieldops.database.moments import one_moment
from fieldops.errors import Conflict, count_and_list, counted, listing
from fieldops.ledger import Ledger, open_ledger
from fieldops.ledger.rebuilding import damaged_ledger
from fieldops.models import LedgerHead, Role, Study, User
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.entries import Kind
from fieldops.storage import StoredFile, stored_models

MOST_NAMED = 20


@dataclass
class Findings:
    events: int
    cases: int
    files: int = 0
    problems: list[str] = field(default_factory=list)
    ledger_is_whole: bool = True
    repairable: bool = False  # whether `repair_study` would put any problem right


def check_study(study: Study) -> Findings:
    """It writes nothing and takes no lock, so field work goes on meanwhile."""
    with one_moment():
        study = Study.objects.get(pk=study.pk)
        head = LedgerHead.objects.get(study=study).sequence
        found = Findings(head, study.cases.count(), problems=list(_ledger_problems(study, head)))
        found.ledger_is_whole = not found.problems
        if found.ledger_is_whole:  # or a rebuild would blame the cases
            try:
                found.problems = list(_differences(study, head))
                found.repairable = bool(found.problems)
            except Conflict as damage:
                found.problems, found.ledger_is_whole = [damage.message], False
        files = list(_files_of(study))
    found.files = len(files)
    found.problems += filter(None, map(_file_problem, files))
    return found


def repair_study(actor: Actor) -> list[str]:
    """Rebuild the rules and the cases from the ledger, and say what that changed."""
    actor.require(Role.MANAGER)
    study, repairs = actor.study, []
    with open_ledger(actor) as ledger:
        if problem := next(_ledger_problems(study, ledger.sequence), None):
            raise damaged_ledger(problem)
        if ledger.rules.model_dump() != (recorded := _recorded_rules(study)).model_dump():
            ledger.rules, study.rules_document = recorded, recorded.model_dump(mode="json")
            study.save(update_fields=["rules_document"])
            actor.audit("rules.rebuilt")
            repairs.append("Rebuilt the study's rules from the ledger.")
        differing = ledger.rebuild()
        # Also if none differ: it makes web processes count again, and they may have seen a damaged case.
        actor.audit("cases.rebuilt", count=len(differing), case_ids=differing[:200])
        if differing:
            repairs.append(f"Rebuilt {count_and_list(differing, 'case', MOST_NAMED)} from the ledger.")
    return repairs


def _ledger_problems(study: Study, head: int) -> Iterator[str]:
    events = study.events
    found = events.aggregate(
        within=Count("sequence", filter=Q(sequence__range=(1, head))),
        first=Min("sequence", default=head + 1),
        last=Max("sequence", default=0),
    )
    if missing := head - found["within"]:  # the numbers are unique, so counting them is enough
        followed = Exists(events.filter(sequence=OuterRef("sequence") + 1))
        ends = events.filter(~followed, sequence__lt=head).order_by("sequence")[:MOST_NAMED]
        starts = [1] * (found["first"] > 1) + [end + 1 for end in ends.values_list("sequence", flat=True)]
        yield (
            f"The ledger lacks {counted(missing, 'event')} of its {head:,}. "
            f"Gaps start at {', '.join(map(str, starts))}."
        )
    if found["last"] > head:
        yield f"The ledger goes on to event {found['last']}, but its head is at {head}."


def _differences(study: Study, head: int) -> Iterator[str]:
    ledger = Ledger(Actor(User(), study, Role.MANAGER, None), head, dry_run=True)
    stored, ledger.rules = ledger.rules.model_dump(), _recorded_rules(study)
    if names := [name for name, value in ledger.rules.model_dump().items() if value != stored[name]]:
        yield f"The study's rules differ from the ledger in {listing(names)}."
    if differing := ledger.rebuild():
        yield f"A rebuild from the ledger differs in {count_and_list(differing, 'case', MOST_NAMED)}."


def _recorded_rules(study: Study) -> StudyRules:
    return StudyRules.model_validate(
        study.events.filter(case_id="", kind=Kind.RULES).latest("sequence").details
    )


def _files_of(study: Study) -> Iterator[StoredFile]:
    for model in stored_models():
        rows = model._default_manager.filter(**{_way_to_study(model): study})
        yield from rows.only("file", "sha256").order_by("pk")


def _way_to_study(model: type[Model]) -> str:
    """The shortest chain of required keys, so that a new kind of stored file is checked without a list."""
    ways: list[tuple[list[str], type[Model]]] = [([], model)]
    for names, reached in ways:  # which grows as keys are followed
        if reached is Study:
            return "__".join(names)
        ways += [
            ([*names, key.name], key.related_model)
            for key in reached._meta.fields
            if isinstance(key.related_model, type) and not key.null
        ]
    raise TypeError(f"{model.__name__} belongs to no study.")


def _file_problem(stored: StoredFile) -> str | None:
    try:
        for _ in stored.chunks():
            pass
    except Conflict as error:
        return error.message
    except OSError as error:
        return f"The stored file {stored.file} cannot be read: {error.strerror}."
    return None
