"""Simulated studies that hold one of everything that a route can name.

| Study | Holds |
|---|---|
| `field` | Cases of the teams north and south, and all that follows from them up to weights and analyses |
| `schools` | A school sample with classes |
| `empty` | No cases, but frames and a dry run of a design |
| `wave` | The cases of a second wave |
| `other` | The outsider's own cases, run and webhook |

In the first four the same people have the same roles. Each case has a variable that starts with
`private-` and its team's name.
"""

from django.core.files.base import ContentFile

from fieldops.access import act_in
from fieldops.actions import accounts, staging
from fieldops.actions.passwords import password_key
from fieldops.imports.request import ImportRequest
from fieldops.jobs.running import run_waiting_jobs
from fieldops.models import Controls, Token, User
from fieldops.tables.documents import read_document
from tests.api.test_schools import DESIGN, agree, class_list
from tests.dashboard.test_sample_pages import LISTS, TWO_LISTS, as_csv
from tests.support.client import Api, table
from tests.support.studies import new_study, new_user

PRIVATE = "private-"
PASSWORD = "a long test password"
MEMBERS = {
    "manager": {"role": "manager"},
    "north": {"role": "supervisor", "teams": ["north"]},
    "south": {"role": "supervisor", "teams": ["south"]},
    "reader": {"role": "reader"},
    "removed": {"role": "manager"},
    "shut-out": {"role": "manager"},
}
RECIPE = {
    "weights": {"main": {"steps": [{"nonresponse": {"terms": ["sex"]}}]}},
    "replicates": {"method": "bootstrap", "count": 4},
}
COMPARISON = {"items": ["age"], "models": {"plain": {"terms": ["sex"]}}, "permutations": 2}
OUTCOMES = "case_id,disposition\nnorth-1,refused\n"


def build_world(receiver):
    """The names and IDs of what was made, and by user the secret of a token. Webhooks go to `receiver`."""
    admin = Api(new_user("administrator", admin=True))
    tokens = {name: Api(new_user(name)).token for name in MEMBERS} | {"administrator": admin.token}
    manager, outsider = User.objects.get(username="manager"), new_study("other")
    names = {"receiver": receiver, **_other(outsider, receiver)}
    for slug, fill in {"field": _field, "schools": _schools, "empty": _empty, "wave": _wave}.items():
        admin.slug = slug
        admin.post("/studies/", {"slug": slug, "name": "A study", "status_date": "2016-03-03"})
        for name, role in MEMBERS.items():
            admin.put(f"members/{name}/", role)
        admin.delete("members/removed/")
        names |= fill(Api(manager, slug))
    names |= _webhook(Api(manager, "field"), receiver)
    admin.patch("/users/shut-out/", {"active": False})
    tokens |= {"outsider": outsider.token, "revoked": Api(manager).token}
    accounts.revoke_token(manager, Token.objects.latest("pk").pk)
    names["token"] = accounts.issue_token(manager, accounts.NewToken())[0].pk
    colleague = accounts.add_user(admin.user, accounts.NewUser(username="colleague"), PASSWORD)
    return names | {"password_key": password_key(admin.user, colleague)}, tokens


def _job(api, path, body=None, state="succeeded"):
    job = api.post(path, body, 202)
    api.finish(job, state)
    return job["id"]


def _freeze(api, name):
    run = api.post("freezes/", {"name": name})["run"]
    api.finish(run)
    return run["id"]


def _webhook(api, receiver):
    webhook = api.post("webhooks/", {"url": receiver})["id"]
    return {"webhook": webhook, "delivery": api.post(f"webhooks/{webhook}/ping/", status=202)["id"]}


def _other(api, receiver):
    api.load("cases", "case_id,disposition,age\n1,responded,20\n2,responded,30\n")
    return {"own_run": _freeze(api, "theirs"), "own_webhook": _webhook(api, receiver)["webhook"]}


def _field(api):
    rows = [
        (
            f"{team}-{n}",
            team,
            f"{PRIVATE}{team}-{n}",
            "FM"[n % 2],
            20 + n,
            "responded" if n > 40 else "pending",
        )
        for team in ("north", "south")
        for n in range(1, 61)
    ]
    api.load("cases", table("case_id,team,address,sex,age,disposition", rows))
    for team in ("north", "south"):
        api.record(f"{team}-1", "noncontact", note=f"{PRIVATE}{team}-note")
    names = {"case": "north-1", "event": api.all("cases/north-1/events/")[-1]["sequence"]}
    api.load("controls", "variable,level,total\nsex,F,60\nsex,M,60\n", name="totals")
    api.put("mappings/daily/", {"kind": "events"})
    api.job("splits/", {"name": "halves", "pattern": "1-2", "seed": 1})
    api.job("draws/", {"name": "first", "n": 40, "seed": 1, "where": {"age": {"gt": 28}}})
    api.load(
        "events",
        table("case_id,disposition", [(each, "responded") for each in api.ids("nrfu=selected")[::2]]),
    )
    api.put("recipe/", RECIPE)
    names |= {"baseline": _freeze(api, "interim"), "run": _freeze(api, "final")}
    # Its error and its check's findings quote the cases' variables.
    failing = {"weights": {"main": {"steps": [{"nonresponse": {"terms": ["address"]}}]}}}
    names["failed_run"] = _job(api, "freezes/final/runs/", {"recipe": failing}, "failed")
    api.job("draws/", {"name": "second", "n": 2, "reserve": 2, "seed": 1, "where": {"age": {"gt": 24}}})
    composite = {"etas": [0.5], "replicates": {"method": "bootstrap", "count": 2}}
    actor = act_in("field", api.user)
    upload = staging.stage_upload(actor, ContentFile(OUTCOMES.encode(), "f.csv"), {"kind": "events"})
    preview = staging.start_upload(actor, upload.pk, ImportRequest(kind="events", dry_run=True))
    run_waiting_jobs()
    return names | {
        "freeze": "final",
        "set": "main",
        "draw": "second",
        "split": "halves",
        "mapping": "daily",
        "controls": Controls.objects.get(study=actor.study).pk,
        "upload": upload.pk,
        "import": preview.pk,
        "plan": _job(api, "draw-plans/", {"steps": 2}),
        "draw_preview": _job(api, "draws/", {"name": "third", "n": 2, "dry_run": True}),
        "split_preview": _job(
            api, "splits/", {"name": "arms", "pattern": "1-2", "into": "arm", "dry_run": True}
        ),
        "check": _job(api, "readiness/", {"recipe": failing}),
        "estimates": _job(api, "estimates/", {"mean": ["age"]}),
        "composite": _job(api, "freezes/final/composite-rates/", composite),
        "attrition": _job(api, "freezes/final/attrition/", COMPARISON),
    }


def _schools(api):
    rows = [
        (f"{team}-{county}{n}", county, 60, 60, 10, 0, team)
        for county in "xy"
        for n, team in enumerate(["north", "north", "south", "south"])
    ]
    api.store_frame("schools.csv", table("school_id,county,g9,g10,black,hispanic,team", rows))
    design = {"schools": DESIGN | {"large_per_psu": 4}}
    job = _job(api, "samples/", {"name": "main", "frame": "schools", "design": design, "seed": 1})
    heads = [(school, PRIVATE + school) for school in api.ids()]
    api.load("variables", table("case_id,head", heads))
    (drawn, agreed), classes = api.ids("team=north"), class_list(2, 3)
    api.record(agreed, "responded")
    agree(api, api.ids("team=south")[0], classes)
    return {"sample": "main", "sample_job": job, "school": agreed, "class": agree(api, drawn, classes)[0]}


def _empty(api):
    for name, rows in LISTS.items():
        api.store_frame(name, as_csv(rows))
    design = read_document(TWO_LISTS.encode(), "design.yaml")
    request = {"name": "main", "frame": "ours.csv", "design": design, "seed": 5, "dry_run": True}
    return {"sample_preview": _job(api, "samples/", request)}


def _wave(api):
    return {"wave": _job(api, "previous-wave/", {"study": "field"})}
