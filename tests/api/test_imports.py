import pytest

from fieldops.batching import BATCH
from fieldops.jobs.running import run_waiting_jobs
from tests.support.client import table
from tests.support.studies import member
from weighting.files import read_sample
from weighting.recipes.recipe import Recipe

STATUSES = (
    "case_id,disposition,occurred_at\na,noncontact,2016-05-01\na,noncontact,\na,responded,2016-05-09\n"
    "b,refused,\n"
)


def test_columns_and_codes_map_a_users_own_file(manager):
    content = "Serial;Wgt;Result;Age Group\n01;1,5;1;young\n02;2,25;9;old\n"
    columns = {"case_id": "Serial", "base_weight": "Wgt", "disposition": "Result"}
    result = manager.load("cases", content, columns=columns, codes={"1": "responded", "9": "refused"})
    assert (result["cases_created"], result["variables_added"]) == (2, ["Age Group"])
    assert [(c["case_id"], c["base_weight"], c["disposition"]) for c in manager.all("cases/")] == [
        ("01", 1.5, "responded"),
        ("02", 2.25, "refused"),
    ]
    entry = manager.all("audit/")[0]
    assert (entry["action"], entry["actor"], entry["details"]["rows"]) == ("file.imported", "manager-s", 2)


@pytest.mark.usefixtures("four_cases")
def test_every_fault_is_listed_by_row_and_column_and_nothing_is_kept(manager):
    rows = [("a", "responded"), ("b", "Responded "), ("c", "xx"), ("d", ""), ("z", "refused")]
    error = manager.load("events", table("case_id,disposition", rows), "failed")
    places = [(problem["row"], problem["column"]) for problem in error["details"]["problems"]]
    assert places == [(4, "disposition"), (5, "disposition"), (6, "case_id")]
    assert manager.ids("disposition=pending") == list("abcd")


def test_a_fault_found_after_many_rows_were_written_undoes_them_all(manager):
    header = "case_id,nrfu,nrfu_probability,nrfu_draw"
    manager.load("cases", table(header, [("old", "selected", 1, "first")]))
    rows = [*((n, "", "", "", "x") for n in range(BATCH + 5)), ("old", "selected", 1, "second", "x")]
    assert "already selected" in manager.load("cases", table(header + ",new", rows), "failed")["message"]
    assert (manager.ids(), manager.all("variables/")) == (["old"], [])
    assert manager.record("old", "responded")["event"]["sequence"] == 4


@pytest.mark.usefixtures("four_cases")
def test_a_dry_run_tells_what_the_real_one_does_and_stores_nothing(manager):
    ledger = manager.all("events/")
    preview = manager.load("events", STATUSES, dry_run=True)
    assert manager.all("events/") == ledger
    assert preview["disposition_changes"] == [
        {"before": "pending", "after": "responded", "cases": 1},
        {"before": "pending", "after": "refused", "cases": 1},
    ]
    assert manager.load("events", STATUSES) | {"dry_run": True, "summary": preview["summary"]} == preview
    manager.load("cases", "case_id,new\nz,1\n", dry_run="true")
    manager.load("controls", "variable,level,total\nsex,F,1\n", dry_run="1")
    assert (len(manager.ids()), len(manager.all("variables/")), manager.all("controls/")) == (4, 1, [])


@pytest.mark.usefixtures("four_cases")
def test_the_same_file_twice_changes_nothing_and_says_so(manager):
    assert manager.load("events", STATUSES)["events_added"] == 4
    manager.post("cases/a/corrections/", {"disposition": "refused", "reason": "wrong case"})
    again = manager.load("events", STATUSES)
    assert (again["changed"], again["events_added"]) == (False, 0)
    assert again["summary"].startswith("Nothing changed")
    assert manager.get("cases/a/")["disposition"] == "refused"
    assert manager.load("events", STATUSES + "b,refused,\na,noncontact,2016-05-02\n")["events_added"] == 2


@pytest.mark.parametrize(("kind", "header"), [("events", "disposition"), ("variables", "answer")])
@pytest.mark.parametrize(("ours", "theirs"), [("100000", "1e+05"), ("001017", "1017"), ("12", "12.0")])
def test_an_id_that_a_spreadsheet_rewrote_is_unmatched_with_a_hint(manager, kind, header, ours, theirs):
    manager.load("cases", f"case_id\n{ours}\n")
    message = manager.load(kind, f"case_id,{header}\n{theirs},refused\n", "failed")["message"]
    assert f"It has '{ours}'. Spreadsheets" in message
    assert manager.ids() == [ours]


@pytest.mark.usefixtures("four_cases")
def test_a_blank_leaves_a_value_and_clearing_is_explicit(manager):
    update = "case_id,base_weight,SEX\na,,\nb,25,X\n"
    assert manager.load("cases", update)["cases_changed"] == 1
    assert [(c["base_weight"], c["variables"]) for c in manager.all("cases/?team=north")] == [
        (10, {"sex": "F"}),
        (25, {"sex": "X"}),
    ]
    manager.load("cases", "case_id,team\na,east\n")
    manager.load("variables", "case_id,sex\na,\n", clear=["sex"])
    case = manager.get("cases/a/")
    assert (case["base_weight"], case["team"], case["variables"]) == (10, "east", {})


def test_imports_apply_in_the_order_sent(manager):
    manager.send_file("cases", "case_id\na\n")
    manager.finish(manager.send_file("events", "case_id,disposition\na,refused\n"))
    assert manager.get("cases/a/")["disposition"] == "refused"


def test_a_control_table_replaces_the_one_of_its_name(manager):
    for total, changed in [(5, True), (5, False), (6, True)]:
        assert (
            manager.load("controls", f"variable,level,total\nsex,F,{total}\n", filename="Totals.csv")[
                "changed"
            ]
            is changed
        )
    manager.load("controls", "variable,level,total\nsex,F,7\n", name="totals")
    assert [(table["name"], table["totals"]) for table in manager.all("controls/")] == [
        ("totals", {"sex": {"F": 7}})
    ]


@pytest.mark.parametrize(
    ("kind", "fields", "words"),
    [
        ("people", {}, "kind"),
        ("cases", {"columns": "{case_id: id}"}, "`columns` is not valid JSON"),
        ("cases", {"dryrun": "true"}, "Did you mean 'dry_run'"),
        ("cases", {"dry_run": "maybe"}, "dry_run"),
        ("controls", {"codes": {"1": "responded"}}, "`codes` is for"),
    ],
)
def test_a_bad_form_queues_nothing(manager, kind, fields, words):
    assert words in manager.send_file(kind, "case_id\na\n", 400, **fields)["message"]
    assert manager.all("jobs/") == []


def test_a_job_fails_if_its_sender_has_lost_their_role(manager):
    other = member(manager, "manager")
    job = other.send_file("cases", "case_id\na\n")
    manager.put("members/manager/", {"role": "reader"})
    run_waiting_jobs()
    assert (manager.get(job["url"])["error"]["code"], manager.ids()) == ("forbidden", [])


@pytest.mark.parametrize(
    ("delimiter", "other", "noted"), [(";", "2", True), (";", "2,5", False), (",", "2", False)]
)
def test_a_variable_whose_point_may_mean_thousands_is_pointed_out(manager, delimiter, other, noted):
    result = manager.load("cases", f"case_id{delimiter}income\na{delimiter}1.500\nb{delimiter}{other}\n")
    assert any("'income' has values like 1.500" in note for note in result["notes"]) is noted


def test_the_case_list_imports_again_as_no_change_and_weighs_as_the_study_does(manager, four_cases):
    manager.load("variables", "case_id,phase\na,late\n")
    manager.record("a", "responded", mode="web")
    manager.record("a", "deceased", date_of_death="2017-01-01", note="From a relative")
    manager.job("draws/", {"name": "d", "n": 2})
    listed = manager.get("cases/?format=csv")
    result = manager.load("cases", listed)
    assert (result["changed"], result["variables_added"]) == (False, [])
    assert manager.load("cases", listed.replace("pending", "refused", 1))["events_added"] == 1

    def notes(**rules):
        recipe = Recipe.parse(
            {"weights": {"w": {}}, "study": {"status_date": "2016-03-03", **rules}}, "recipe"
        )
        return " ".join(read_sample(listed.encode(), "list.csv", recipe)[1])

    assert "another `eligibility`" not in notes()
    assert "give 3 cases another `eligibility`" in notes(presume_eligible=False)


@pytest.mark.parametrize("kind", ["events", "cases"])
def test_an_interview_from_before_the_draw_that_arrives_after_it_is_noted(manager, four_cases, kind):
    manager.job("draws/", {"name": "d", "n": 2, "size": None, "occurred_at": "2017-05-02T15:00"})
    rows = [
        ("a", "responded", "2017-05-01"),
        ("b", "responded", "2017-05-02"),
        ("c", "refused", "2017-04-01"),
    ]
    (note,) = manager.load(kind, table("case_id,disposition,occurred_at", rows))["notes"]
    assert note.startswith("For 1 case ('a'), the interview is dated before")
