import pytest

from tests.support.client import Api
from tests.support.studies import member, new_study, new_user

NEW = {"slug": "wave-5", "name": "Wave V", "status_date": "2016-03-03"}


def test_a_new_study_has_the_defaults_and_its_creator_as_manager(manager):
    study = manager.post("/studies/", NEW)
    assert (study["time_zone"], study["presume_eligible"], study["late_responders"]) == (
        "UTC",
        True,
        "phase1",
    )
    assert manager.all("/studies/wave-5/members/") == [
        {"username": "manager-s", "role": "manager", "teams": []}
    ]
    assert manager.post("/studies/", NEW, 409)["code"] == "name_taken"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"status_date": "03/04/2016"}, "day or the month first. Write it as 2016-03-25"),
        ({"status_date": None}, "status_date"),
        ({"time_zone": "Mars/Olympus"}, "not a time zone"),
        ({"presume_eligable": False}, "Did you mean 'presume_eligible'"),
        ({"slug": "a/b"}, "slug"),
    ],
)
def test_a_bad_study_is_refused_with_the_cause(manager, change, words):
    assert words in manager.post("/studies/", NEW | change, 400)["message"]


def test_a_study_is_invisible_to_outsiders(manager):
    outsider = Api(new_user("outsider"))
    outsider.post("/studies/", NEW, 403)
    assert outsider.all("/studies/") == []
    assert outsider.get("", 404)["message"] == outsider.get("/studies/t/", 404)["message"].replace(
        "'t'", "'s'"
    )


@pytest.mark.usefixtures("four_cases")
def test_a_new_status_date_reaches_cases_and_not_freezes(manager):
    manager.record("a", "deceased", date_of_death="2016-06-01")
    manager.record("b", "responded")
    freeze = manager.post("freezes/", {"name": "before"})
    manager.patch("", {"status_date": "2016-12-31"})
    assert manager.get("cases/a/")["eligibility"] == "ineligible"
    assert manager.finish(freeze["run"])["cases"]["ineligible"] == 0
    assert manager.get("weights/final/")["behind_ledger"]
    assert manager.all("audit/")[0]["details"] == {
        "before": {"status_date": "2016-03-03"},
        "after": {"status_date": "2016-12-31"},
    }


@pytest.mark.usefixtures("four_cases")
def test_custom_dispositions_take_their_class_and_stay_while_used(manager):
    manager.patch("", {"dispositions": {"bounced": {"aapor_class": "UO"}, "spare": {"aapor_class": "R"}}})
    assert manager.record("a", "Bounced")["eligibility"] == "unknown"
    assert len(manager.all("dispositions/")) == 17
    assert "'bounced'" in manager.patch("", {"dispositions": {}}, 409)["message"]
    manager.patch("", {"dispositions": {"bounced": {"aapor_class": "NE"}}})
    assert manager.get("cases/a/")["eligibility"] == "ineligible"


@pytest.mark.usefixtures("four_cases")
def test_pending_cases_follow_presume_eligible(manager):
    manager.patch("", {"presume_eligible": False})
    assert manager.ids("eligibility=unknown") == list("abcd")


def test_a_study_keeps_a_manager(manager):
    assert manager.delete("members/manager-s/", 409)["code"] == "last_manager"
    manager.put("members/manager-s/", {"role": "reader"}, 409)
    reader = member(manager, "reader")
    manager.delete("members/reader/")
    reader.get("", 404)


def test_a_supervisor_needs_teams_and_no_one_else_has_them(db):
    manager = new_study()
    new_user("u")
    assert "`teams`" in manager.put("members/u/", {"role": "supervisor"}, 400)["message"]
    assert "whole study" in manager.put("members/u/", {"role": "reader", "teams": ["north"]}, 400)["message"]
