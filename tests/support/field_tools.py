"""One simulated field period, written out as each tool exports it.

The layouts follow the tools' manuals and export code, as listed in docs/validation.md.
"""

import csv
import io
import json
from typing import NamedTuple

from tests.support.client import table

CASES = "case_id\n" + "".join(f"00{number}\n" for number in range(1, 8))
# In New York, which is five hours behind UTC in January and four in May.
CLEAN = table(
    "case_id,disposition,occurred_at",
    [
        ("001", "responded", "2017-01-31T23:30:00-05:00"),
        ("002", "ineligible", "2017-05-02T09:00:00-04:00"),
        ("003", "partial", "2017-05-03T10:15:00-04:00"),
    ],
)
ONE, TWO, THREE, LATER = (
    "2017-01-31 23:30:00",
    "2017-05-02 09:00:00",
    "2017-05-03 10:15:00",
    "2017-05-09 08:00:00",
)


class Form(NamedTuple):
    content: str | bytes
    options: dict
    skipped: dict[str, list[int]]
    untimed: tuple[str, ...] = ()  # the cases whose record has no time


def written(rows, delimiter=",", **options):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, **options).writerows(rows)
    return buffer.getvalue()


def screened(column, out):
    return {"column": column, "codes": {out: "ineligible"}, "otherwise": "responded"}


def qualtrics(*, text=False, header_rows=3, zone=None, delimiter=","):
    real, preview, test = ("IP Address", "Survey Preview", "Survey Test") if text else (0, 1, 2)
    done, left, yes, no = ("True", "False", "Yes", "No") if text else (1, 0, 1, 2)
    names = ["StartDate", "Status", "Progress", "Finished", "RecordedDate", "ResponseId", "ExternalReference"]
    names += ["Q1", "status"]
    labels = ["Start Date", "Response Type", "Progress", "Finished", "Recorded Date", "Response ID"]
    labels += ["External Data Reference", 'Do you live here?\n\nSay "yes", or no', "status"]
    ids = [
        json.dumps({"ImportId": name} | ({"timeZone": zone} if zone and "Date" in name else {}))
        for name in names
    ]
    rows = [
        [ONE, preview, 100, done, LATER, "R_p", "004", yes, ""],
        [ONE, real, 100, done, ONE, "R_1", "001", yes, "married"],
        [ONE, real, 100, done, TWO, "R_2", "002", no, ""],
        [ONE, real, 60, left, THREE, "R_3", "003", yes, "single"],
        [ONE, test, 100, done, LATER, "R_t", "", yes, ""],
    ]
    options = {
        "columns": {"case_id": "ExternalReference"},
        "statuses": {"finished": screened("Q1", str(no)), "unfinished": "partial"},
        **({} if zone else {"time_zone": "America/New_York"}),
    }
    content = written([*[names, labels, ids][:header_rows], *rows], delimiter)
    return Form(content, options, {"preview": [header_rows + 1], "test": [header_rows + 5]})


def qualtrics_legacy():
    names = [*(f"V{number}" for number in range(1, 11)), "Q1"]
    labels = ["ResponseID", "ResponseSet", "Name", "ExternalDataReference", "EmailAddress", "IPAddress"]
    labels += ["Status", "StartDate", "EndDate", "Finished", "Do you live here?"]
    rows = [
        [f"R_{case}", "Default Response Set", "Anonymous", case, "", "", status, ONE, time, finished, answer]
        for case, status, time, finished, answer in [
            ("001", 0, ONE, 1, 1),
            ("002", 0, TWO, 1, 2),
            ("003", 0, THREE, 0, 1),
            ("004", 1, LATER, 1, 1),
        ]
    ]
    options = qualtrics().options | {"columns": {"case_id": "ExternalDataReference"}}
    return Form(written([names, labels, *rows]), options, {"preview": [6]})


def redcap(*, labels=False):
    incomplete, complete = ("Incomplete", "Complete") if labels else (0, 2)
    header = "record_id,redcap_survey_identifier,survey_timestamp,here,pets___1,survey_complete"
    rows = [
        ("001", "", ONE, 1, 1, complete),
        ("002", "", TWO, 0, 0, complete),
        ("003", "", "[not completed]", 1, 0, incomplete),
        ("004", "", "", "", 0, incomplete),
    ]
    options = {
        "columns": {"case_id": "record_id"},
        "statuses": {"complete": screened("here", "0"), "started": "partial"},
        "time_zone": "America/New_York",
    }
    return Form(table(header, rows), options, {"not_opened": [5]}, ("003",))


def redcap_longitudinal():
    """The case ID and the screener are on the enrolment's row, and everyone completed the baseline."""
    header = "record_id,redcap_event_name,redcap_repeat_instrument,redcap_repeat_instance,sample_id,here,"
    header += "enrolment_complete,survey_timestamp,q1,survey_complete,call,calls_complete"
    rows = []
    for record, (time, answer, flag) in enumerate(
        [(ONE, 1, 2), (TWO, "", 2), ("[not completed]", 1, 0), ("", "", 0)], start=1
    ):
        rows += [
            (
                record,
                "base_arm_1",
                "",
                "",
                f"00{record}",
                int(record != 2),
                2,
                "2016-04-01 10:00",
                1,
                2,
                "",
                "",
            ),
            (record, "wave2_arm_1", "", "", "", "", "", time, answer, flag, "", ""),
        ]
    rows.append((4, "wave2_arm_1", "calls", 1, "", "", "", "", "", "", "no answer", 2))
    options = redcap().options | {
        "columns": {"case_id": "sample_id"},
        "form": "survey",
        "redcap_event": "wave2_arm_1",
    }
    skipped = {"not_opened": [9], "other_form": [10], "other_event": [2, 4, 6, 8]}
    return Form(table(header, rows), options, skipped, ("003",))


ODK_CODES = {"1": "responded", "2": "ineligible", "3": "partial", "4": "refused"}
ODK_OPTIONS = {"columns": {"case_id": "hhid", "disposition": "status"}, "codes": ODK_CODES}


def submissions(*rows):
    """Each is a key, a case, an outcome, a review state and optionally a time and a decryption status."""
    header = "SubmissionDate,deviceid,intro-hhid,status,meta-instanceID,"
    header += "KEY,SubmitterID,Status,ReviewState,DeviceID"

    def row(key, case, outcome, review, time="2017-05-01T12:00:00.000Z", locked=""):
        return time, "d1", case, outcome, f"uuid:{key}", f"uuid:{key}", 5, locked, review, "d1"

    return table(header, [row(*each) for each in rows])


def odk_central(*, by_status=False):
    content = submissions(
        ("a", "001", 1, "approved", "2017-02-01T04:30:00.000Z"),
        ("b", "002", 2, "", "2017-05-02T13:00:00.000Z"),
        ("c", "003", 1, "rejected"),
        ("d", "003", 3, "hasIssues", "2017-05-03T14:15:00.000Z"),
        ("e", "004", 1, "rejected"),
    )
    same = {"same_as": "received"}
    statuses = {"received": {"column": "status", "codes": ODK_CODES}, "approved": same, "has_issues": same}
    options = {"columns": {"case_id": "intro-hhid"}, "statuses": statuses} if by_status else ODK_OPTIONS
    return Form(content, options, {"rejected": [4, 6]})


def limesurvey():
    header = "tid,firstname,lastname,email,emailstatus,token,language,validfrom,validuntil,invited,reminded,"
    header += "remindercount,completed,usesleft,started, attribute_1 <Sample ID>, attribute_2 <Region>"
    sent = "2017-01-20 08:00"
    people = [(sent, ONE[:16], ""), (sent, "Q", ""), (sent, "N", THREE), (sent, "N", ""), ("N", "N", "")]
    rows = [
        [
            tid,
            "",
            "",
            "",
            "OK",
            f"tok{tid}",
            "en",
            "",
            "",
            invited,
            "N",
            0,
            completed,
            1,
            started,
            f"00{tid}",
            "x",
        ]
        for tid, (invited, completed, started) in enumerate(people, start=1)
    ]
    options = {
        "columns": {"case_id": "attribute_1"},
        "statuses": {"completed": "responded", "quota": "ineligible", "started": "partial"},
        "time_zone": "America/New_York",
    }
    content = f"\ufeff{header}\n" + written(rows, quoting=csv.QUOTE_ALL)
    return Form(content, options, {"invited": [5], "not_invited": [6]}, ("002",))


def interviews(*rows):
    """Each is a case, an outcome, a time and a status."""
    header = ["interview__key", "interview__id", "hhid", "result", "ended", "sssys_irnd", "interview__status"]
    cells = [[f"10-00-00-0{at}", f"{at:032x}", *row[:3], 0.5, row[3]] for at, row in enumerate(rows)]
    return written([header, *cells], "\t")


def survey_solutions():
    content = interviews(
        ("001", 1, ONE.replace(" ", "T"), 130),
        ("002", 2, "##N/A##", 120),
        ("003", 3, THREE.replace(" ", "T"), 100),
        ("004", 1, LATER, 65),
        ("005", 1, LATER, 125),
        ("##N/A##", -999999999, "##N/A##", 60),
    )
    options = {
        "columns": {"case_id": "hhid", "disposition": "result", "occurred_at": "ended"},
        "codes": ODK_CODES,
        "time_zone": "America/New_York",
    }
    return Form(content, options, {"rejected": [5, 6], "in_progress": [7]}, ("002",))


_TSV = qualtrics(text=True, delimiter="\t")
FORMS = {
    "qualtrics": qualtrics(),
    "qualtrics-choice-text": qualtrics(text=True),
    "qualtrics-declared-zone": qualtrics(zone="America/New_York"),
    "qualtrics-two-header-rows": qualtrics(header_rows=2),
    "qualtrics-labels-deleted": qualtrics(header_rows=1),
    "qualtrics-utf16-tsv": _TSV._replace(content=_TSV.content.encode("utf-16")),
    "qualtrics-legacy": qualtrics_legacy(),
    "redcap": redcap(),
    "redcap-labelled-values": redcap(labels=True),
    "redcap-longitudinal": redcap_longitudinal(),
    "odk_central": odk_central(),
    "odk_central-by-status": odk_central(by_status=True),
    "limesurvey": limesurvey(),
    "survey_solutions": survey_solutions(),
}
