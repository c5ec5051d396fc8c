import json
import sqlite3
import zlib
from contextlib import closing
from datetime import date
from decimal import Decimal
from pathlib import Path
from string import Formatter

import pytest

from station.language import LANGUAGES
from station.language._catalogue import placeholders
from station.model import Message, say
from station.web._presentation._labels import by_labels
from tests import translations

RUSSIAN = LANGUAGES["ru"]
# What these say may be stored in the journal.
STORING = (
    *("judgement", "lots", "quality/_notices.py", "bench/_commission", "bench/_motion"),
    *("bench/_cycle", "bench/_devices/_faults.py", "methods/_checking_block.py"),
    "methods/_soundness.py",
)
# Questions, advice on a recipe, and the labels of a budget, which is worked out when it is shown.
NEVER_STORED = {"ask", "unusual", "input", "source", "reference"}


def test_the_catalogue_is_that_of_the_source():
    """If not, run `python -m tests.translations`."""
    present, _ = translations.russian()
    assert set(present) == translations.english()
    assert translations.RUSSIAN.read_text(encoding="utf-8") == translations.updated()


def forms_in(template):
    return {spec.count("|") + 1 for _, _, spec, _ in Formatter().parse(template) if spec}


def test_translations_keep_their_placeholders_and_have_every_plural_form():
    present, former = translations.russian()
    for source, translation in (present | former).items():
        assert translation, source
        assert placeholders(translation) == placeholders(source), source
        assert forms_in(source) <= {2}, source
        assert forms_in(translation) <= {4}, source


def test_each_message_is_given_the_values_that_it_names():
    calls = [x for x in translations.marked_calls() if x.message_id or x.given]
    assert calls
    assert [x for x in calls if None not in x.given and placeholders(x.text) - x.given] == []


def test_each_message_that_may_be_stored_has_an_id_of_its_own():
    sentences = translations.sentences_by_id()
    stored = {
        message_id
        for path, message_id, *_ in translations.marked_calls()
        if message_id and path.as_posix().startswith(STORING)
    }
    assert "finding.zero_moved" in stored
    assert {each for each in stored if len(sentences[each]) > 1} <= NEVER_STORED


@pytest.mark.parametrize(
    ("message", "russian"),
    [
        (
            say("stopped.by_name", "Halted by {name}.", name="olga"),
            "«Стоп» нажал пользователь olga.",
        ),
        (say("temperatures_stale", "Older than {minutes}.", minutes=5), "более 5 мин назад"),
        # Today's sentence needs a value that this one never had.
        (say("temperatures_stale", "Too old."), "Too old."),
    ],
)
def test_a_stored_message_is_translated_though_it_has_been_reworded(message, russian):
    stored = Message.model_validate_json(message.model_dump_json(exclude_defaults=True))
    assert russian in RUSSIAN.say(stored)


def test_a_variant_is_no_part_of_the_code_that_programs_see():
    assert say("no_load.valve", "No load came.").code == "no_load"


def messages_in(stored):
    if isinstance(stored, dict) and {"code", "text"} <= set(stored):
        yield Message.model_validate(stored)
    elif isinstance(stored, dict | list):
        for each in stored.values() if isinstance(stored, dict) else stored:
            yield from messages_in(each)


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_what_a_release_stored_is_still_translated(release):
    address = (Path(__file__).parent / "release" / release / "station.sqlite").as_uri()
    with closing(sqlite3.connect(f"{address}?immutable=1", uri=True)) as file:
        bodies = file.execute("SELECT body FROM journal WHERE kind != 'noticed'").fetchall()
    messages = list(messages_in([json.loads(zlib.decompress(body)) for (body,) in bodies]))
    assert messages
    assert [str(each) for each in messages if RUSSIAN.say(each) == str(each)] == []
    terms = {word for each in messages for word in each.terms.values()}
    assert terms <= translations.english() | translations.russian()[1].keys()


@pytest.mark.parametrize(
    ("count", "english", "russian"),
    [
        (0, "0 days left", "Осталось 0 дней"),
        (1, "1 day left", "Остался 1 день"),
        (3, "3 days left", "Осталось 3 дня"),
        (11, "11 days left", "Осталось 11 дней"),
        (21, "21 days left", "Остался 21 день"),
        (112, "112 days left", "Осталось 112 дней"),
        ("1\u202f002", "1\u202f002 days left", "Осталось 1\u202f002 дня"),
        (Decimal("1.5"), "1.5 days left", "Осталось 1,5 дня"),
    ],
)
def test_a_count_takes_its_plural_form(count, english, russian):
    message = say("due", "{days} {days:day|days} left", days=count)
    assert str(message) == LANGUAGES["en"].say(message) == english
    assert RUSSIAN.say(message) == russian


def test_dates_in_a_message_follow_the_reader_and_a_lot_named_like_one_does_not():
    values = {"lot": "2030-06-30", "start": "2030-06-30 08:05", "due": date(2030, 7, 1)}
    message = say("finding", "{lot}, {start}, {due}", **values)
    assert LANGUAGES["ru"].say(message) == "2030-06-30, 30.06.2030 08:05, 01.07.2030"
    assert LANGUAGES["en"].say(message) == "2030-06-30, 2030-06-30 08:05, 2030-07-01"
    assert LANGUAGES["ru"].dated("≤ 2030-07-01") == "≤ 01.07.2030"


def test_a_date_that_must_not_break_follows_the_reader_too():
    assert LANGUAGES["ru"].dated("2030\u201106\u201130 14:05") == "30.06.2030 14:05"


def test_the_editor_names_keys_by_their_labels_but_leaves_a_user_s_words():
    advice = say("advice", "Give this, or state checking_load_n under [drawing].")
    assert by_labels(advice, LANGUAGES["en"]) == (
        "Give this, or state “Checking load” under “As the drawing states”."
    )
    assert "_" not in by_labels(advice, LANGUAGES["ru"])
    taken = say("taken", "“{name}” is retired. Ask QA.", name="width_mm")
    assert by_labels(taken, LANGUAGES["en"]) == "“width_mm” is retired. Ask QA."
