"""The manual as a whole: it names what exists, its links lead somewhere, and no example goes untested."""

import ast
import re
import shlex
import shutil
import subprocess
from collections import Counter

import click
import pytest
from django.urls import URLResolver

from api.urls import urlpatterns
from server.cli import main
from tests.support.manual import PAGES, ROOT, blocks, read
from weighting.attrition.spec import Comparison
from weighting.examples import example_names
from weighting.recipes.steps import STEPS

BLOCKS = [block for page in PAGES for block in blocks(page)]
# `sh` is for commands that a test cannot run as printed, such as those that install or never end.
NOT_RUN = {"sh", "text", ""}


def unnamed(names, page):
    """Those of the names with which no code span of the page starts."""
    text = read(page)
    return [name for name in names if not re.search(rf"`{re.escape(name)}[` ]", text)]


def commands(group, prefix):
    for name, command in group.commands.items():
        if isinstance(command, click.Group):
            yield from commands(command, f"{prefix} {name}")
        else:
            yield f"{prefix} {name}"


def routes(patterns):
    """With * for each parameter, and without the prefix of a study."""
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns)
        else:
            yield re.sub(r"<.*?>", "*", str(pattern.pattern)) or "studies/*/"


def claims():
    """The arguments of each call of `example` or `script` in the tests."""
    for file in ROOT.glob("tests/**/*.py"):
        source = file.read_text(encoding="utf-8")
        if "tests.support.manual" not in source:
            continue
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("example", "script"):
                yield tuple(map(ast.literal_eval, node.args))


def test_a_test_claims_every_example():
    claimed = set(claims())
    counts = Counter(block[:3] for block in BLOCKS if block.language not in NOT_RUN)
    assert [
        (page, heading, language)
        for (page, heading, language), count in counts.items()
        if (page, language) not in claimed and not (count == 1 and (page, heading, language) in claimed)
    ] == []


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize(
    "block", [block for block in BLOCKS if block.language == "sh"], ids=lambda block: block.heading
)
def test_commands_that_are_not_run_still_parse(block):
    subprocess.run(["bash", "-n"], input=block.text, text=True, check=True)
    for line in re.findall(
        r"(?:^| |')fieldops ([a-z][^#&'>\n]*)", re.sub(r"createdb.*", "", block.text), re.M
    ):
        command, words = main, shlex.split(line)
        while isinstance(command, click.Group):
            command = command.commands[words.pop(0)]
        options = {option for parameter in command.params for option in parameter.opts}
        assert {word for word in words if word.startswith("--")} <= options | {"--help"}
    for target in re.findall(r"^make (\w+)", block.text, re.M):
        assert f"\n{target}:" in (ROOT / "Makefile").read_text()


def test_every_command_is_named():
    assert unnamed(commands(main, "fieldops"), "operations.md") == []


def test_every_setting_is_named():
    sources = ["server/settings.py", "server/environment.py", "docker/compose.yaml"]
    text = "".join((ROOT / name).read_text() for name in sources)
    settings = set(re.findall(r'(?:environ(?:ment)?\.\w+\("|\$\{(?=FIELDOPS))([A-Z_]+)', text))
    assert {"FIELDOPS_HOME", "REDIS_URL", "FIELDOPS_PORT"} <= settings
    assert unnamed(settings, "operations.md") == []


def test_the_routes_that_are_named_are_those_that_exist():
    named = re.findall(r"`(?:[A-Z]+ )?([a-z][\w/-]*/)`", read("api.md"))
    assert {re.sub(r"[A-Z]+", "*", route) for route in named} >= set(routes(urlpatterns))
    everywhere = re.findall(r"`(?:GET|POST|PUT|PATCH|DELETE) ([a-z][\w/-]*/)", "".join(map(read, PAGES)))
    assert {re.sub(r"[A-Z]+", "*", route) for route in everywhere} <= set(routes(urlpatterns))


def test_every_step_example_recipe_and_key_of_a_comparison_is_named():
    assert [name for name in STEPS if f"\n| `{name}` |" not in read("recipes.md")] == []
    assert unnamed(example_names(), "recipes.md") == []
    assert unnamed(Comparison.model_fields, "panels.md") == []


def test_the_readme_lists_every_page():
    assert [page for page in PAGES if page != "README.md" and f"(docs/{page})" not in read("README.md")] == []


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https://)(.*?)\)", read(page))
    for target, _, anchor in (link.partition("#") for link in links):
        text = (PAGES[page].parent / (target or page)).read_text(errors="replace")  # it may be a picture
        headings = re.findall(r"^#+ (.*)", text, re.M)
        assert anchor in ["", *(re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings)]
