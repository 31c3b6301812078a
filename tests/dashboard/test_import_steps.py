"""The import pages' edge cases, without a browser."""

import io
import uuid
from datetime import timedelta

import pandas as pd
import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from dashboard.views.imports.mapping_form import ROWS_READ
from fieldops.jobs.queue import sweep
from fieldops.jobs.running import run_waiting_jobs
from fieldops.models import Job, StagedUpload
from tests.support.browser import Pages
from tests.support.client import table
from tests.support.field_tools import CASES, FORMS, submissions
from tests.support.studies import member, new_study


class Importer(Pages):
    def upload(self, content, name="file.csv", **fields):
        data = content.encode() if isinstance(content, str) else content
        text = self.post("imports/", {"file": SimpleUploadedFile(name, data), **fields})
        self.form_path = f"imports/uploads/{StagedUpload.objects.latest('pk').pk}/"
        return text

    @property
    def answers(self):
        return {field.label: field.value() for field in self.response.context["form"].visible_fields()}

    def answer(self, answers=None, **extra):
        """Sends the form that is shown, with these answers changed."""
        fields = self.response.context["form"].visible_fields()
        assert set(answers or ()) <= {field.label for field in fields}
        data = {field.name: (answers or {}).get(field.label, field.value()) for field in fields}
        return self.post(
            self.form_path, {name: value for name, value in data.items() if value is not False} | extra
        )

    def result(self):
        run_waiting_jobs()
        self.job = Job.objects.latest("pk")
        return self.get(f"imports/{self.job.pk}/")

    def preview(self, answers=None):
        self.answer(answers)
        assert self.response.redirect_chain, self.response.context["form"].errors
        return self.result()

    def apply(self, **fields):
        self.post(f"imports/{self.job.pk}/", fields)
        return self.result()


@pytest.fixture
def pages(manager):
    manager.load("cases", CASES)
    return Importer(manager)


@pytest.mark.parametrize("name", FORMS)
def test_the_form_shows_any_saved_mapping_without_changing_what_it_does(manager, pages, name):
    form = FORMS[name]
    manager.put("mappings/m/", {"kind": "events", **form.options})
    pages.upload(form.content)
    assert "Used the mapping" in pages.result()
    expected = pages.job.result
    pages.get(pages.form_path)
    pages.preview()
    assert pages.job.result | {"mapping": "m", "summary": expected["summary"]} == expected


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (FORMS["odk_central"].content, {"Case ID": "intro-hhid", "Read it as": "odk_central"}),
        (
            FORMS["limesurvey"].content,
            {"Case ID": "attribute_1 <Sample ID>", "Quota": "ineligible", "Time zone": ""},
        ),
        (
            FORMS["survey_solutions"].content,
            {"Case ID": "hhid", "Outcome": "result", "Rejected": ":skip", "1": ""},
        ),
        (
            "n,who,Status\n1,001,2.11\n2,002,Not located\n",
            {"Case ID": "who", "2.11": "refused", "Not located": "not_located"},
        ),
        ("ID,age\n001,30\n", {"The file holds": "variables", "Case ID": "ID"}),
        (
            "Variable,Category,Population\nsex,F,1\n",
            {"The file holds": "controls", "Level": "Category", "Total": "Population"},
        ),
        ("class_case,q1\nc,1\n", {"The file holds": "students", "Class": "class_case"}),
        ("HH,Result,Visit date\n001,Refusal,2016-03-13\n", {"Case ID": "HH", "Time": "Visit date"}),
        (
            "Resp #;Final Result\n001;1 - Complete\n002;REF\n003;4. Not located\n004;5 - Not complete\n",
            {
                "1 - Complete": "responded",
                "REF": "refused",
                "4. Not located": "not_located",
                "5 - Not complete": "",
            },
        ),
        (
            "Margin,Category,Pop\nsex,F,1\n",
            {"The file holds": "controls", "Variable": "Margin", "Total": "Pop"},
        ),
        ("Resp #,Base Weight,Field Team\n9,2,red\n", {"Case ID": "Resp #", "Team": "Field Team"}),
    ],
    ids=[
        "odk",
        "limesurvey",
        "survey_solutions",
        "events",
        "variables",
        "controls",
        "students",
        "visits",
        "numbered codes",
        "margins",
        "cases",
    ],
)
def test_the_form_starts_with_suggestions(pages, content, expected):
    pages.upload(content)
    assert {label: pages.answers[label] for label in expected} == expected


def test_a_suggestion_that_was_turned_down_stays_so(manager, pages):
    pages.upload("ID,Weight\n008,70\n", holds="cases")
    pages.preview({"Base weight": ""})
    pages.get(pages.form_path)
    pages.preview()
    pages.apply()
    case = manager.get("cases/008/")
    assert (case["base_weight"], case["variables"]) == (1, {"Weight": "70"})


def test_questions_that_the_user_has_not_seen_are_not_answered_for_them(pages):
    pages.upload("case_id,Result,Final\n001,1,Complete\n")
    assert "new questions" in pages.answer({"Outcome": "Final"})
    assert not Job.objects.filter(dry_run=True).exists()
    assert "Responded" in pages.preview()


def test_redcap_asks_for_its_form_and_event_and_bounds_refine_a_status(manager, pages):
    pages.upload(FORMS["redcap-longitudinal"].content)
    for answers in [
        {"The instrument that is the interview": "survey"},
        {"The event": "wave2_arm_1"},
        {"Time zone": "UTC", "Complete": ":column"},
        {"Column": "here"},
    ]:
        pages.answer(answers, redraw="")
    assert "Write numbers" in pages.answer({"Bounds": "half"})
    pages.answer({"Bounds": "0.5"}, redraw="")
    pages.preview({"here is at least 0.5": "responded", "here is anything else": "ineligible"})
    pages.apply()
    assert [case["disposition"] for case in manager.all("cases/")[:4]] == [
        "responded",
        "ineligible",
        "partial",
        "pending",
    ]


def test_a_code_far_down_the_file_is_asked_about_after_the_preview(pages):
    pages.upload(table("case_id,disposition", [("001", "noncontact")] * ROWS_READ + [("002", "zz")]))
    assert "zz" not in pages.answers
    assert "1 problem" in pages.preview()
    pages.get(pages.form_path)
    assert "2 changed" in pages.preview({"zz": "refused"})


def test_a_workbook_asks_for_its_sheet_and_its_controls_are_shown(manager, pages):
    book = io.BytesIO()
    with pd.ExcelWriter(book) as writer:
        for sheet, total in [("2016", 1000), ("2017", 2000)]:
            pd.DataFrame({"variable": ["sex"], "level": ["F"], "total": [total]}).to_excel(
                writer, sheet_name=sheet, index=False
            )
    pages.upload(book.getvalue(), "totals.xlsx")
    pages.answer({"Sheet": "2017"}, redraw="")
    assert "2,000" in pages.preview({"Name of the table": "census"})
    pages.apply()
    assert [(each["name"], each["totals"]) for each in manager.all("controls/")] == [
        ("census", {"sex": {"F": 2000}})
    ]


def test_an_encoding_can_be_given_and_blanks_can_clear(manager, pages):
    assert "does not look like Windows-1252" in pages.upload("case_id,town\n001,Москва\n".encode("cp1251"))
    pages.answer({"Encoding": "cp1251"}, redraw="")
    pages.preview()
    pages.apply()
    assert manager.get("cases/001/")["variables"] == {"town": "Москва"}
    pages.upload("case_id,town\n001,\n")
    assert "Москва → (blank)" in pages.preview({"Columns whose blank cells erase the stored value": ["town"]})


def test_an_unknown_encoding_is_shown_among_the_questions(pages):
    pages.upload("case_id,age\n001,30\n")
    text = pages.post(pages.form_path, {"encoding": "x" * 300}, headers={"HX-Request": "true"})
    assert 'class="notice bad"' in text.partition('id="questions"')[2]


def test_only_the_latest_preview_applies_and_only_once(pages):
    pages.upload("case_id,Result\n001,1\n")
    pages.preview({"1": "refused"})
    old = pages.job.pk
    pages.get(pages.form_path)
    pages.preview({"1": "responded"})
    assert "not the latest preview" in pages.post(f"imports/{old}/")
    for _ in range(2):
        pages.post(f"imports/{pages.job.pk}/", {"key": uuid.uuid4().hex})
    assert Job.objects.filter(pk__gt=pages.job.pk).count() == 1


def test_a_file_that_fits_no_mapping_or_two_is_not_imported_at_once(manager, pages):
    for name in "ab":
        manager.put(
            f"mappings/{name}/",
            {"kind": "events", "columns": {"disposition": "Result"}, "codes": {"1": "refused"}},
        )
    assert "No saved mapping fits" in pages.upload("case_id,x\n001,1\n", now="")
    assert "Several saved mappings fit" in pages.upload("case_id,Result\n001,1\n", now="")
    pages.get(f"{pages.form_path}?mapping=a")
    assert (pages.answers["1"], Job.objects.count()) == ("refused", 1)
    pages.upload("case_id,Result\n001,1\n", now="", holds="mapping:b")
    assert "1 changed" in pages.result()


def test_a_saved_mapping_is_edited_and_removed(manager, pages):
    manager.put("mappings/m/", {"kind": "events"})
    assert "Line 2" in pages.post("imports/mappings/m/", {"mapping": "kind: events\ntime_zone: Mars"})
    pages.post("imports/mappings/m/", {"mapping": "kind: events\ncodes: {01: refused}"})
    assert manager.get("mappings/m/")["mapping"]["codes"] == {"01": "refused"}
    pages.post("imports/mappings/m/", prefix="remove")
    assert manager.all("mappings/") == []


def test_the_editor_gives_back_the_mapping_that_it_was_shown(manager, pages):
    by_progress = {
        "column": "p",
        "codes": {"": None, "no": "refused"},
        "at_least": {"50": "partial"},
        "otherwise": None,
    }
    saved = manager.put(
        "mappings/m/", {"kind": "events", "statuses": {"unfinished": by_progress, "spam": None}}
    )
    pages.get("imports/mappings/m/")
    assert "The mapping is saved" in pages.post("imports/mappings/m/", {"mapping": pages.answers["Mapping"]})
    assert manager.get("mappings/m/")["mapping"] == saved["mapping"]


@pytest.mark.parametrize("end", ["applied", "discarded", "forgotten"])
def test_an_upload_is_removed_with_its_file(pages, end, django_capture_on_commit_callbacks):
    pages.upload("case_id,age\n001,30\n")
    pages.preview()
    file = StagedUpload.objects.get().file
    with django_capture_on_commit_callbacks(execute=True):
        sweep()
        assert StagedUpload.objects.count() == 1
        if end == "applied":
            pages.apply()
        elif end == "discarded":
            pages.post(f"{pages.form_path}discard/")
        else:
            StagedUpload.objects.update(created_at=timezone.now() - timedelta(hours=25))
            sweep()
    assert (StagedUpload.objects.count(), default_storage.exists(file)) == (0, False)
    pages.get(pages.form_path, 404)


def test_an_upload_is_for_its_own_studys_managers(manager, pages):
    pages.upload("case_id,age\n001,30\n")
    pages.preview()
    paths = [pages.form_path, f"imports/{pages.job.pk}/"]
    outsider = Pages(new_study("other"))
    for path in paths:
        outsider.get(path, 404)
    outsider.post(f"{pages.form_path}discard/")
    for other in (Pages(member(manager, "supervisor", "north")), Pages(member(manager, "reader"))):
        for path in ["imports/", *paths]:
            other.get(path, 403)
    assert StagedUpload.objects.count() == 1


def test_a_saved_mapping_that_meets_a_new_code_is_offered_for_saving_again(manager, pages):
    manager.put("mappings/calls/", {"kind": "events", "codes": {"1": "responded", "3": "partial"}})
    pages.upload("case_id,disposition\n001,2\n", now="")
    assert "1 problem" in pages.result()
    pages.form_path = pages.response.context["remap"]
    pages.get(pages.form_path)
    pages.answer({"2": "refused"})
    assert pages.answers == {"Remember this mapping as": "calls"}
    pages.result()
    pages.apply(save_as="calls")
    assert manager.get("mappings/calls/")["mapping"]["codes"] == {
        "1": "responded",
        "2": "refused",
        "3": "partial",
    }


def test_a_preview_does_not_apply_once_its_mapping_has_changed(manager, pages):
    manager.put("mappings/m/", {"kind": "events", "codes": {"1": "refused"}})
    pages.upload("case_id,disposition\n001,1\n")
    pages.result()
    manager.put("mappings/m/", {"kind": "events", "codes": {"1": "responded"}})
    assert "has changed since this preview" in pages.post(f"imports/{pages.job.pk}/")


def test_refining_one_status_is_offered_for_those_like_it(pages):
    pages.upload(submissions(("a", "001", 4, "")))
    assert pages.answers["Approved"] == "responded"
    pages.answer({"Received": ":column"}, redraw="")
    pages.answer({"Column": "status"}, redraw="")
    assert [pages.answers[label] for label in ("Approved", "Edited", "Has issues")] == [
        ":same:received",
        ":same:received",
        "",
    ]


def test_an_older_export_can_be_put_back_from_the_page(pages, manager):
    header = "case_id,ResponseId,Status,Finished\n001,R_1,0,"
    statuses = {"finished": "responded", "unfinished": "partial"}
    manager.load("events", f"{header}1\n", statuses=statuses, save_as="web")
    pages.upload(f"{header}0\n")
    pages.result()
    assert pages.job.error["code"] == "older_export"
    pages.get(pages.form_path)
    pages.preview({"Go back to this file, undoing later exports": True})
    assert pages.job.result["disposition_changes"] == [
        {"before": "responded", "after": "partial", "cases": 1}
    ]


def test_a_trimmed_export_can_be_read_as_a_plain_file(pages):
    pages.upload("case_id,result,ReviewState\n001,refused,\n")
    pages.preview({"Outcome": "result"})
    assert pages.job.error["code"] == "not_an_export"
    pages.get(pages.form_path)
    pages.preview({"Read it as": "none"})
    assert pages.job.result["events_added"] == 1
