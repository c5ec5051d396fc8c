"""The manual's pages as HTML, and the search through them."""

import re
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, NamedTuple

from station.runtime.resources import shipped

if TYPE_CHECKING:
    from markdown_it.token import Token

CONTENTS = "README"
_MOST_FOUND = 20


class Section(NamedTuple):
    address: str
    page_title: str
    heading: str
    text: str


@dataclass(frozen=True)
class ManualPage:
    language: str
    title: str
    html: str
    sections: tuple[Section, ...]


@cache
def _files(language: str) -> dict[str, Path]:
    """Each page by its name. One that has no translation is in English."""
    folder = shipped("docs")
    paths = (*sorted(folder.glob("*.md")), *(folder / language).glob("*.md"))
    return {path.stem: path for path in paths}


def page_named(name: str, language: str) -> ManualPage | None:
    path = _files(language).get(name)
    return _rendered(path) if path else None


def sections_with(words: str, language: str) -> list[Section]:
    """Finds the sections that have every word, those with the words in their headings first."""
    wanted = words.casefold().split()

    def has_all(text: str) -> bool:
        return all(word in text.casefold() for word in wanted)

    pages = [_rendered(path) for name, path in _files(language).items() if name != CONTENTS]
    pages.sort(key=lambda page: page.language != language)
    sections = [section for page in pages for section in page.sections]
    found = [each for each in sections if has_all(f"{each.heading} {each.text}")]
    found.sort(key=lambda each: not has_all(each.heading))
    return found[:_MOST_FOUND]


@cache
def _rendered(path: Path) -> ManualPage:
    # Loaded late, since most starts never show the manual.
    from markdown_it import MarkdownIt
    from markdown_it.token import Token

    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    blocks = markdown.parse(path.read_text("utf-8"))
    sections: list[Section] = []
    language = "en" if path.parent == shipped("docs") else path.parent.name
    # A translation has the same headings, and links from English pages name those.
    originals = () if language == "en" else _rendered(_files("en")[path.stem]).sections
    for before, block in pairwise(blocks):
        pieces = block.children or []
        text = "".join(" " if piece.type == "softbreak" else piece.content for piece in pieces)
        if before.type == "heading_open":
            anchor = _anchor(text)
            before.attrSet("id", anchor)
            if len(sections) < len(originals):
                mark = f'<span id="{_anchor(originals[len(sections)].heading)}"></span>'
                pieces.insert(0, Token("html_inline", "", 0, content=mark))
            title = sections[0].heading if sections else text
            sections.append(Section(f"/help/{path.stem}#{anchor}", title, text, ""))
        elif pieces or block.type == "fence":
            longer = f"{sections[-1].text} {text or block.content}".strip()
            sections[-1] = sections[-1]._replace(text=longer)
        _relink(pieces, path)
    html = markdown.renderer.render(blocks, markdown.options, {})
    return ManualPage(language, sections[0].heading, html, tuple(sections))


def _anchor(heading: str) -> str:
    """As GitHub makes it, so that the same links work there."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _relink(pieces: list["Token"], path: Path) -> None:
    """Turns links between files into addresses. One that leaves the manual becomes plain text."""
    for piece in pieces:
        if piece.type == "image":
            piece.attrSet("src", f"/help/pictures/{PurePosixPath(str(piece.attrs['src'])).name}")
        elif piece.type == "link_open":
            file, mark, anchor = str(piece.attrs.pop("href")).partition("#")
            name = PurePosixPath(file or path.name).name.removesuffix(".md")
            if name in _files("en"):
                piece.attrSet("href", f"/help/{name}{mark}{anchor}")
