"""A request that succeeds in the studies of `world.py`, and for whom."""

import re
from dataclasses import dataclass
from typing import Any

ADMINISTRATOR = frozenset({"administrator"})
MANAGERS = ADMINISTRATOR | {"manager"}
OWN_TEAM = MANAGERS | {"north"}  # the cases that the calls name are of the team north
FIELD_STAFF = OWN_TEAM | {"south"}
WEIGHT_USERS = MANAGERS | {"reader"}
MEMBERS = FIELD_STAFF | {"reader"}
ANY_MANAGER = MANAGERS | {"outsider"}
USERS = MEMBERS | {"outsider", "removed"}
PUBLIC = USERS | {"stranger", "wrong", "revoked", "shut-out", "crossed"}


@dataclass(frozen=True)
class Call:
    """`{name}` in the path or the body stands for one of the world's objects."""

    line: str  # the method, and a path that is taken from the study unless it starts with a slash
    allowed: frozenset = MANAGERS
    body: Any = None  # for a page, what is typed over the values that it shows
    study: str = "field"
    status: int | None = None  # by default 200, and for a page's POST 302
    refusal: int = 403  # for someone who can see the study, but is not allowed
    not_found: int = 404  # if its objects are of another team or another study
    form: str = ""  # the prefix of the page's form
    writes: bool = True  # false for a method other than GET that stores nothing, such as a preview
    is_page: bool = False

    def __str__(self):
        return f"{'page' if self.is_page else 'api'} {self.line}"

    @property
    def method(self):
        return self.line.partition(" ")[0]

    @property
    def in_a_study(self):
        return not self.line.partition(" ")[2].startswith("/")

    @property
    def names_objects(self):
        return bool(set(re.findall(r"\{(\w+)\}", f"{self.line} {self.body}")) - {"receiver"})

    def path(self, names, study=None):
        path = self.line.partition(" ")[2].format_map(names)
        path = f"/studies/{study or self.study}/{path}" if self.in_a_study else path
        return path if self.is_page else f"/api/v1{path}"

    def content(self, names):
        def filled(value):
            if isinstance(value, dict):
                return {key: filled(each) for key, each in value.items()}
            if isinstance(value, list):
                return [filled(each) for each in value]
            return names[value[1:-1]] if re.fullmatch(r"\{\w+\}", str(value)) else value

        return filled(self.body)
