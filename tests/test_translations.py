from datetime import date
from pathlib import Path
from string import Formatter

from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po

import station
from station.language import LANGUAGES
from station.model import say
from station.web._presentation._labels import by_labels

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


def test_dates_in_a_message_follow_the_reader_and_a_lot_named_like_one_does_not():
    values = {"lot": "2030-06-30", "start": "2030-06-30 08:05", "due": date(2030, 7, 1)}
    message = say("finding", "{lot}, {start}, {due}", **values)
    assert LANGUAGES["ru"].say(message) == "2030-06-30, 30.06.2030 08:05, 01.07.2030"
    assert LANGUAGES["en"].say(message) == "2030-06-30, 2030-06-30 08:05, 2030-07-01"
    assert LANGUAGES["ru"].dated("≤ 2030-07-01") == "≤ 01.07.2030"


def test_the_editor_names_keys_by_their_labels_but_leaves_a_user_s_words():
    advice = say("advice", "Give this, or state checking_load_n under [drawing].")
    assert by_labels(advice, LANGUAGES["en"]) == (
        "Give this, or state “Checking load” under “As the drawing states”."
    )
    assert "_" not in by_labels(advice, LANGUAGES["ru"])
    taken = say("taken", "“{name}” is retired. Ask QA.", name="width_mm")
    assert by_labels(taken, LANGUAGES["en"]) == "“width_mm” is retired. Ask QA."
