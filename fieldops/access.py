"""Who is acting in a study, and what they may see and do there."""

from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from fieldops.database.lookups import Lookup, columns_of, instance, unforeseen
from fieldops.errors import Forbidden, NotFound
from fieldops.models import AuditEntry, Case, Job, Membership, Role, Study, User

FIELD_STAFF = (Role.MANAGER, Role.SUPERVISOR)
WEIGHT_USERS = (Role.MANAGER, Role.READER)


@dataclass(frozen=True)
class Actor:
    user: User
    study: Study
    role: str
    teams: list[str] | None  # None for the whole study
    job: Job | None = None  # the job that is acting for the user

    def require(self, *roles: Role) -> None:
        if self.role not in roles:
            message = f"This needs the role {' or '.join(roles)}, and yours in this study is {self.role}."
            raise Forbidden("forbidden", message, "Ask a manager of the study.")

    def cases(self) -> QuerySet[Case]:
        self.require(*FIELD_STAFF)
        cases = Case.objects.filter(study=self.study)
        return cases if self.teams is None else cases.filter(team__in=self.teams)

    def case(self, case_id: str) -> Case:
        self.require(*FIELD_STAFF)
        case = Case.objects.filter(study=unforeseen(self.study.pk), case_id=case_id).first()
        if case and (self.teams is None or case.team in self.teams):
            return case
        raise NotFound("unknown_case", f"You have no case {case_id[:200]!r} in this study.")

    def audit(self, action: str, **details: Any) -> None:
        details |= {"job": self.job.pk} if self.job else {}
        AuditEntry.objects.create(study=self.study, actor=self.user, action=action, details=details)


def visible_studies(user: User) -> QuerySet[Study]:
    return Study.objects.all() if user.is_superuser else Study.objects.filter(memberships__user=user)


def act_in(slug: str, user: User, job: Job | None = None) -> Actor:
    """To someone with no role in it, a study looks as if it did not exist."""
    if user.is_superuser:
        for study in _studies(slug):
            return Actor(user, instance(Study, study), Role.MANAGER, None, job)
    else:
        for role, teams, *study in _memberships(slug, user.pk):
            return as_member(user, instance(Study, study), role, teams, job)
    raise NotFound("unknown_study", f"You have no study {slug[:200]!r}.")


def as_member(user: User, study: Study, role: str, teams: list[str], job: Job | None = None) -> Actor:
    role = Role.MANAGER if user.is_superuser else role
    return Actor(user, study, role, teams if role == Role.SUPERVISOR else None, job)


@Lookup
def _studies(slug: str) -> QuerySet[Study, Any]:
    return Study.objects.filter(slug=slug).values_list(*columns_of(Study))


@Lookup
def _memberships(slug: str, user_id: int) -> QuerySet[Membership, Any]:
    memberships = Membership.objects.filter(study__slug=slug, user=user_id)
    return memberships.values_list("role", "teams", *columns_of(Study, "study__"))


def require_administrator(user: User) -> None:
    if not user.is_superuser:
        raise Forbidden("forbidden", "Only an administrator may do this.")
