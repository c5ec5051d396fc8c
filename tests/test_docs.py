"""The manual's links lead somewhere, and the README leads to every page."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGES = [
    ROOT / "README.md",
    ROOT / "CHANGELOG.md",
    ROOT / "CONTRIBUTING.md",
    *sorted((ROOT / "docs").glob("*.md")),
]


def links_in(page):
    targets = re.findall(r"\]\(([^)\s]+)\)", page.read_text("utf-8"))
    return [target.partition("#")[::2] for target in targets if "://" not in target]


def anchors_in(page):
    headings = re.findall(r"^#+ (.+)$", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, path, anchor):
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors_in(target))


def test_no_link_is_broken():
    every = ((page, *link) for page in PAGES for link in links_in(page))
    assert [link for link in every if not leads_somewhere(*link)] == []


def test_each_file_of_code_that_is_named_exists():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    named = set(re.findall(r"`(\w+/[\w/]+\.py)`", text))
    examples = {each for each in named if each.lower().endswith("/_name.py")}
    folders = (ROOT, ROOT / "station")
    assert "standards/iso3547.py" in named
    assert [x for x in named - examples if not any((y / x).exists() for y in folders)] == []


def test_the_readme_names_every_page():
    assert set(PAGES[1:]) <= {ROOT / path for path, _ in links_in(PAGES[0])}
