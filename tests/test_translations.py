from pathlib import Path
from string import Formatter

from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po

import station

ROOT = Path(station.__file__).parent


def english():
    sources = [("**.py", "python"), ("**.html", "jinja2.ext:babel_extract")]
    keywords = {"_": None, "term": None, "say": (2,)}
    found = extract_from_dir(
        ROOT, sources, {"**.html": {"silent": "false"}}, keywords, directory_filter=lambda _: True
    )
    return {text for _, _, text, *_ in found}


def russian():
    with (ROOT / "language" / "ru.po").open("rb") as file:
        return {entry.id: entry.string for entry in read_po(file) if entry.id}


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def test_all_text_has_a_translation_and_none_is_left_over():
    assert set(russian()) == english()


def test_translations_keep_their_placeholders():
    for source, translation in russian().items():
        assert translation
        assert placeholders(translation) == placeholders(source), source
