"""Studies, their rules and their members."""

from typing import Any, Literal, Self

from django.db import transaction
from pydantic import Field, model_validator

from fieldops.access import Actor
from fieldops.actions.accounts import find_user
from fieldops.errors import Conflict, Forbidden, InvalidInput, NotFound, listing
from fieldops.ledger import Ledger, open_ledger
from fieldops.models import LedgerHead, Membership, Role, Study, User
from fieldops.rules.dispositions import StudyRules
from fieldops.specs import Spec
from fieldops.values import Day, Label, Title


class NewStudy(StudyRules):
    slug: str = Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]{0,49}$", description="The study's name in URLs.")
    name: Title
    status_date: Day = Field(description="Whoever died on or before this day is ineligible.")


class StudyChange(StudyRules):
    """Only the keys that are sent change. `dispositions` replaces all of the study's own."""

    name: Title | None = None
    status_date: Day | None = None


class Member(Spec):
    role: Literal["manager", "supervisor", "reader"]
    teams: list[Label] = Field(default=[], max_length=1000, description='"" stands for cases with no team.')

    @model_validator(mode="after")
    def _teams_are_for_supervisors(self) -> Self:
        if self.role == "supervisor" and not self.teams:
            raise ValueError(
                'A supervisor sees only the cases of their `teams`. Use [""] for cases with no team.'
            )
        if self.role != "supervisor" and self.teams:
            raise ValueError(f"`teams` limits only supervisors. A {self.role} has the whole study.")
        return self


def may_create_studies(user: User) -> bool:
    return user.is_superuser or user.memberships.filter(role=Role.MANAGER).exists()


@transaction.atomic
def create_study(user: User, new: NewStudy) -> Actor:
    """Gives the creator, as the new study's manager."""
    if not may_create_studies(user):
        raise Forbidden("forbidden", "Only an administrator or the manager of a study may create one.")
    study, is_new = Study.objects.get_or_create(
        slug=new.slug, defaults={"name": new.name, "rules_document": {}}
    )
    if not is_new:
        raise Conflict("name_taken", f"The slug {new.slug!r} is taken.", "Choose another.")
    LedgerHead.objects.create(study=study)
    Membership.objects.create(study=study, user=user, role=Role.MANAGER)
    actor = Actor(user, study, Role.MANAGER, None)
    with open_ledger(actor) as ledger:
        ledger.change_rules(StudyRules.model_validate(new.model_dump(exclude={"slug", "name"})))
    actor.audit("study.created", **new.as_written())
    return actor


def change_study(actor: Actor, change: StudyChange) -> Study:
    """A change of rules reaches every case at once. Freezes keep the rules that they had."""
    actor.require(Role.MANAGER)
    written = change.as_written()
    if blank := [key for key in ("name", "status_date") if written.get(key, "") is None]:
        raise InvalidInput("invalid_request", f"{listing(blank)} cannot be null.")
    with open_ledger(actor) as ledger:
        study, old = actor.study, ledger.rules
        was: dict[str, Any] = {"name": study.name, **study.rules_document}
        new_rules = {key: value for key, value in written.items() if key != "name"}
        rules = StudyRules.parse(study.rules_document | new_rules, "request")
        if rules.model_dump() != old.model_dump():
            _refuse_removing_used_codes(ledger, rules)
            ledger.change_rules(rules)
            ledger.reapply(old)
        if change.name:
            study.name = change.name
            study.save(update_fields=["name"])
        actor.audit("study.changed", before={key: was[key] for key in written}, after=written)
    return study


def _refuse_removing_used_codes(ledger: Ledger, rules: StudyRules) -> None:
    removed = [code for code in ledger.rules.catalogue if code not in rules.catalogue]
    if used := [code for code in removed if ledger.study.events.filter(disposition=code).exists()]:
        hint = "`dispositions` replaces all of the study's own, so send these again with the rest."
        raise Conflict(
            "disposition_in_use", f"The ledger uses {listing(used)}, which cannot be removed.", hint
        )


def set_member(actor: Actor, username: str, member: Member) -> Membership:
    actor.require(Role.MANAGER)
    with open_ledger(actor):
        membership, _ = Membership.objects.update_or_create(
            study=actor.study, user=find_user(username), defaults={"role": member.role, "teams": member.teams}
        )
        _require_a_manager(actor)
        actor.audit("member.set", username=username, role=member.role, teams=member.teams)
    return membership


def remove_member(actor: Actor, username: str) -> None:
    actor.require(Role.MANAGER)
    with open_ledger(actor):
        if not actor.study.memberships.filter(user__username=username).delete()[0]:
            raise NotFound("unknown_member", f"{username[:200]!r} has no role in this study.")
        _require_a_manager(actor)
        actor.audit("member.removed", username=username)


def _require_a_manager(actor: Actor) -> None:
    if not actor.study.memberships.filter(role=Role.MANAGER).exists():
        raise Conflict("last_manager", "The study would be left with no manager.", "Add another first.")
