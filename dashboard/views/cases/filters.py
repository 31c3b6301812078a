"""Which cases a list shows. Its download and its bulk updates take the same query."""

from dataclasses import dataclass
from urllib.parse import urlencode

from django.http import HttpRequest

from fieldops.access import Actor
from fieldops.actions.filtered import Where
from fieldops.errors import InvalidInput, suggest
from fieldops.tables.names import VARIABLE_PREFIX

VIEWS: dict[str, tuple[str, Where]] = {
    "open": ("Open", {"nrfu_pool": "yes"}),
    "selected": ("Selected for follow-up", {"nrfu": "selected"}),
    "conflicts": ("Conflicts", {"conflict": "true"}),
    "all": ("All", {}),
}


@dataclass(frozen=True)
class CaseFilter:
    show: str
    disposition: str
    team: str
    variable: str
    value: str

    @classmethod
    def of(cls, request: HttpRequest) -> "CaseFilter":
        show = request.GET.get("show") or "open"
        if show not in VIEWS:
            raise InvalidInput("invalid_query", f"There is no list {show[:200]!r}.", suggest(show, VIEWS))
        return cls(
            show, *(request.GET.get(name, "") for name in ("disposition", "team", "variable", "value"))
        )

    @property
    def narrowing(self) -> list[tuple[str, str]]:
        """A variable with no value asks for the cases where it is missing."""
        named = [(name, value) for name in ("disposition", "team") if (value := getattr(self, name))]
        return named + ([(self.variable, self.value)] if self.variable else [])

    @property
    def where(self) -> Where:
        where = dict(VIEWS[self.show][1])
        for name, value in self.narrowing:
            # Letter case does not matter in a name, so a second filter on a field can stand beside the first.
            where[name.upper() if name in where else name] = value
        return where

    @property
    def query(self) -> str:
        return urlencode({name: value for name, value in vars(self).items() if value})

    def described(self, actor: Actor) -> list[str]:
        shown = [
            (name, labels(actor).get(value, value) if name == "disposition" else value)
            for name, value in self.narrowing
        ]
        return [f"{name.removeprefix(VARIABLE_PREFIX)} is {value or 'missing'}" for name, value in shown]


def labels(actor: Actor) -> dict[str, str]:
    return actor.study.rules.labels
