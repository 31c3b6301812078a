"""The manual's pages, and the examples in them.

A test claims an example by calling `example` or `script` with literal arguments. tests/test_manual.py
looks for those calls, and fails for an example that has none.
"""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
PAGES = {page.name: page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


class Block(NamedTuple):
    page: str
    heading: str
    language: str
    text: str


def read(page):
    return PAGES[page].read_text(encoding="utf-8")


def blocks(page):
    """The page's fenced blocks, each with the heading that it stands under."""
    heading = ""
    for found in re.finditer(r"^#+ ([^\n]*)|^( *)```(\w*)\n(.*?)^\2```", read(page), re.S | re.M):
        if found[1]:
            heading = found[1]
        else:
            yield Block(page, heading, found[3], found[4])


def example(page, heading, language):
    """The only block of that language under the heading."""
    (text,) = (block.text for block in blocks(page) if block[1:3] == (heading, language))
    return text


def script(page, language):
    """All the page's blocks of that language, in order."""
    texts = [block.text for block in blocks(page) if block.language == language]
    assert texts, f"{page} has no {language} block."
    return "".join(texts)
