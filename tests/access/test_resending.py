"""A resend is answered from storage, without the action and its checks."""

import pytest

from fieldops.models import User
from tests.support.client import Api
from tests.support.studies import new_user

OUTCOME = "cases/a/events/", {"disposition": "refused"}
ROLES = {
    "manager": {"role": "manager"},
    "reader": {"role": "reader"},
    "north": {"role": "supervisor", "teams": ["north"]},
    "south": {"role": "supervisor", "teams": ["south"]},
    "both": {"role": "supervisor", "teams": ["south", "north"]},
}


def sender(manager, role):
    user = new_user("sender")
    manager.put("members/sender/", ROLES[role])
    return Api(user)


@pytest.mark.usefixtures("four_cases")
@pytest.mark.parametrize(
    ("before", "after"), [("manager", "reader"), ("manager", "south"), ("north", "reader"), ("both", "south")]
)
def test_it_gives_nothing_to_someone_who_has_lost_the_role(manager, before, after):
    api = sender(manager, before)
    first = api.post(*OUTCOME, key="k")
    manager.put("members/sender/", ROLES[after])
    refusal = api.post(*OUTCOME, 403, key="k")
    assert (refusal["code"], refusal["details"]) == ("forbidden", {})
    manager.delete("members/sender/")
    assert api.post(*OUTCOME, 404, key="k")["code"] == "unknown_study"
    manager.put("members/sender/", ROLES[before])
    assert api.post(*OUTCOME, key="k") == first
    assert manager.get("cases/a/")["version"] == first["version"]


@pytest.mark.usefixtures("four_cases")
@pytest.mark.parametrize("after", ["both", "manager"])
def test_it_still_serves_someone_who_has_gained_one(manager, after):
    api = sender(manager, "north")
    first = api.post(*OUTCOME, key="k")
    manager.put("members/sender/", ROLES[after])
    assert api.post(*OUTCOME, key="k") == first


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("path", "body"), [("/users/", {"username": "new"}), ("/tokens/", {"user": "colleague"})]
)
def test_it_gives_nothing_to_a_former_administrator(path, body):
    new_user("colleague")
    api = Api(new_user("sender", admin=True))
    api.post(path, body, key="k")
    User.objects.filter(username="sender").update(is_superuser=False)
    api.post(path, body, 403, key="k")
    User.objects.filter(username="sender").update(is_superuser=True, is_active=False)
    api.post(path, body, 401, key="k")
