"""Every page. A call with no list of users is for managers."""

from functools import partial

from tests.access.calls import (
    ADMINISTRATOR,
    ANY_MANAGER,
    FIELD_STAFF,
    MANAGERS,
    MEMBERS,
    OWN_TEAM,
    PUBLIC,
    USERS,
    WEIGHT_USERS,
    Call,
)
from tests.access.world import OUTCOMES, PASSWORD
from tests.dashboard.test_class_pages import LIST
from tests.dashboard.test_sample_pages import TWO_LISTS

Page = partial(Call, is_page=True)

NEW_PASSWORD = {"password": "another long password", "again": "another long password"}
NEW_STUDY = {"name": "New", "slug": "new", "status_date": "2016-03-03"}
# For those to whom the page is open, the action's refusal is shown on its form.
ON_THE_FORM = 200


def with_form(path, body, allowed=MANAGERS, *, status=None, form="", **options):
    return [
        Page(f"GET {path}", allowed, **options),
        Page(f"POST {path}", allowed, body, status=status, form=form, **options),
    ]


PAGE_CALLS = [
    # Accounts
    *with_form("/sign-in/", {"username": "colleague", "password": PASSWORD}, PUBLIC),
    Page("POST /sign-out/", PUBLIC, writes=False),
    *with_form("/password/{password_key}/", NEW_PASSWORD, PUBLIC),
    *with_form("/account/", {"name": "A script"}, USERS, form="token", status=200),
    Page("POST /account/tokens/{token}/revoke/", refusal=404),
    *with_form("/users/", {"username": "new"}, ADMINISTRATOR, status=200),
    Page("POST /users/", ADMINISTRATOR, {"user": "reader", "change": "promote"}),
    Page("GET /", USERS),
    Page("GET /new-study/", USERS),
    Page("POST /new-study/", ANY_MANAGER, NEW_STUDY, refusal=ON_THE_FORM),
    # The study and its people
    Page("GET ", MEMBERS, status=302),
    *with_form("settings/", {"name": "Renamed"}),
    *with_form("people/", {"username": "new", "role": "reader"}, status=200),
    *with_form("people/member/?user=reader", {"role": "manager"}),
    Page("GET activity/"),
    Page("GET jobs/{estimates}/progress/"),
    # Rates
    Page("GET overview/?by=address", MEMBERS),
    Page("GET overview/?by=team", MEMBERS, study="schools"),
    Page("GET status/?by=address", MEMBERS),
    Page("GET representativeness/?terms=sex"),
    # Cases
    Page("GET cases/?show=all", FIELD_STAFF),
    Page("GET cases/?find=th-1", FIELD_STAFF),
    Page("GET cases/download/?show=all&format=csv", FIELD_STAFF),
    *with_form("cases/outcomes/", {"disposition": "refused"}, FIELD_STAFF, status=200, writes=False),
    *with_form("cases/team/", {"team": "west"}, status=200, writes=False),
    *with_form("case/?id={case}", {"disposition": "refused"}, OWN_TEAM),
    Page("POST case/?id={case}", OWN_TEAM, {"name": "variables.sex", "value": "X"}, form="change"),
    Page("GET case/death/?id={case}&date_of_death=2016-01-01", OWN_TEAM),
    *with_form("case/correction/?id={case}&event={event}", {"reason": "A slip"}, OWN_TEAM),
    *with_form("classes/?school={school}", LIST, OWN_TEAM, study="schools"),
    *with_form("classes/students/?class={class}", {"sex_record_0": "male"}, OWN_TEAM, study="schools"),
    # Files
    *with_form("imports/", {"file": OUTCOMES, "holds": "events"}),
    *with_form("imports/{import}/", {}),
    *with_form("imports/uploads/{upload}/", {}),
    Page("POST imports/uploads/{upload}/discard/", not_found=302),  # as for one that is already gone
    *with_form("imports/mappings/{mapping}/", {"mapping": "kind: variables"}),
    Page("POST imports/mappings/{mapping}/", form="remove"),
    Page("GET imports/controls/{controls}/"),
    # Samples and splits
    *with_form("samples/", {"file": "case_id\na\n"}, study="empty"),
    *with_form("samples/design/?job={sample_preview}", {"design": TWO_LISTS}, study="empty"),
    *with_form("samples/runs/{sample_preview}/", {}, study="empty", form="draw"),
    *with_form("samples/runs/{sample_job}/", {}, study="schools", form="replay"),
    *with_form("samples/runs/{sample_preview}/pairs/", {"pair_0": "yes"}, study="empty"),
    Page("GET samples/runs/{sample_job}/tables/sample/", study="schools"),
    *with_form("splits/new/?job={split_preview}", {}),
    *with_form("splits/jobs/{split_preview}/", {}),
    *with_form("splits/split/?name={split}", {}, form="replay"),
    Page("GET splits/list/?name={split}"),
    # Follow-up
    Page("GET draws/"),
    *with_form("draws/plans/new/", {}),
    *with_form("draws/plans/{plan}/", {}),
    *with_form("draws/new/?job={draw_preview}", {}),
    *with_form("draws/jobs/{draw_preview}/", {}),
    *with_form("draws/draw/?name={draw}", {}, form="release"),
    Page("POST draws/draw/?name={draw}", body={"reason": "A slip"}, form="void"),
    Page("GET draws/pool/?name={draw}"),
    # Weighting
    *with_form("recipe/", {"recipe": "weights: {main: {}}"}),
    *with_form("readiness/", {}),
    *with_form("readiness/{check}/", {}),
    Page("GET readiness/{check}/findings/1/"),
    Page("GET readiness/{check}/findings.csv"),
    Page("GET readiness/{check}/cases.csv"),
    Page("GET weights/", WEIGHT_USERS),
    *with_form("weights/freeze/", {"name": "new"}),
    Page("GET runs/{run}/", WEIGHT_USERS),
    Page("GET runs/{failed_run}/", WEIGHT_USERS),
    Page("POST runs/{run}/", refusal=ON_THE_FORM),
    Page("GET runs/{run}/report/"),
    Page("GET runs/{run}/download/?set={set}&content=factors&format=csv", WEIGHT_USERS),
    Page("GET runs/{run}/bundle/"),
    Page("GET runs/{run}/comparison/?baseline={baseline}"),
    Page("GET trace/?run={run}&case={case}", WEIGHT_USERS),
    # Analyses
    Page("GET analyses/"),
    Page("GET analyses/{estimates}/tables/estimates/?format=csv"),
    *with_form("analyses/estimates/?job={estimates}", {}),
    Page("GET analyses/estimates/{estimates}/"),
    *with_form("analyses/composite-rates/?job={composite}", {}),
    Page("GET analyses/composite-rates/{composite}/"),
    *with_form("analyses/attrition/?job={attrition}", {}),
    *with_form("analyses/attrition/{attrition}/", {}, status=200),
    *with_form("analyses/wave/", {}, study="empty"),
    Page("GET analyses/wave/{wave}/", study="wave"),
    # Webhooks
    *with_form("webhooks/", {"url": "{receiver}"}),
    *with_form("webhooks/{webhook}/", {"name": "Renamed"}),
    Page("POST webhooks/{webhook}/ping/"),
    Page("POST webhooks/{webhook}/secret/"),
    Page("POST webhooks/{webhook}/remove/"),
    Page("POST webhooks/{webhook}/deliveries/{delivery}/redeliver/"),
]
