"""The manual's links lead somewhere, it names the screen's own labels, and its twins agree."""

import re
from pathlib import Path

import pytest

from station.language._catalogue import catalogue

ROOT = Path(__file__).parents[1]
ENGLISH = sorted((ROOT / "docs").glob("*.md"))
RUSSIAN = sorted((ROOT / "docs" / "ru").glob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", ROOT / "CONTRIBUTING.md", *ENGLISH, *RUSSIAN]
GUIDES = [page.name for page in RUSSIAN if page.name != "README.md"]


def links_in(page):
    targets = re.findall(r"\]\(([^)\s]+)\)", page.read_text("utf-8"))
    return [target.partition("#")[::2] for target in targets if "://" not in target]


def anchors_in(page):
    headings = re.findall(r"^#+ (.+)$", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, path, anchor):
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors_in(target))


def labels_in(page):
    prose = re.sub(r"```.*?```|`.*?`", "", page.read_text("utf-8"), flags=re.DOTALL)
    return set(re.findall(r"(?<!\*)\*(\w[^*\n]*)\*(?!\*)", prose))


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


@pytest.mark.parametrize("contents", ["docs/README.md", "docs/ru/README.md"])
def test_the_contents_name_every_page(contents):
    listed = {Path(path).name for path, _ in links_in(ROOT / contents)}
    assert {page.name for page in ENGLISH} - listed <= {"README.md"}


def test_every_picture_is_shown():
    shown = {Path(path).name for page in PAGES for path, _ in links_in(page)}
    assert {path.name for path in (ROOT / "docs" / "pictures").iterdir()} <= shown


def test_what_is_in_italics_is_on_the_screen():
    texts = catalogue("ru").by_text
    assert "Release the lot" in labels_in(ROOT / "docs" / "lots.md")
    for pages, known in ((ENGLISH, set(texts)), (RUSSIAN, set(texts.values()))):
        assert {label for page in pages for label in labels_in(page)} - known == set()


@pytest.mark.parametrize("name", GUIDES)
def test_a_russian_page_has_the_parts_of_its_english_twin(name):
    def outline(page):
        return re.findall(r"^(?:#+ |\d+\. |- |\||!|```)", page.read_text("utf-8"), re.MULTILINE)

    assert outline(ROOT / "docs" / "ru" / name) == outline(ROOT / "docs" / name)
