"""Brings ru.po up to the source: python -m tests.translations

New text gets an empty entry. Text that has gone stays as an obsolete entry, marked #~. Keep that if
a release could have stored it as a term, or with no id of its own; otherwise delete it.
"""

import ast
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import NamedTuple

from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po

import station

ROOT = Path(station.__file__).parent
RUSSIAN = ROOT / "language" / "ru.po"
DOCTORS_ADVICE = ROOT.parent / "drivers" / "_doctor" / "_causes.py"
HEAD = 'msgid ""\nmsgstr ""\n"Language: ru\\n"\n"Content-Type: text/plain; charset=utf-8\\n"\n'
# Which argument of each marking function is the English.
MARKERS = {"_": 0, "term": 0, "say": 1}


class Call(NamedTuple):
    """`given` has the names of its values, and None for a ** of them."""

    path: Path
    message_id: str | None
    text: str
    given: set[str | None]


@cache
def marked_calls():
    found = []
    for path in [*sorted(ROOT.rglob("*.py")), DOCTORS_ADVICE]:
        for node in ast.walk(ast.parse(path.read_bytes())):
            name = isinstance(node, ast.Call) and _name_of(node.func)
            if name not in MARKERS or len(node.args) <= MARKERS[name]:
                continue
            first, text = _literal(node.args[0]), _literal(node.args[MARKERS[name]])
            if text:
                message_id = first if name == "say" else None
                given = {keyword.arg for keyword in node.keywords}
                found.append(
                    Call(
                        path.relative_to(ROOT if path != DOCTORS_ADVICE else ROOT.parent),
                        message_id,
                        text,
                        given,
                    )
                )
    return found


def _name_of(function):
    return getattr(function, "id", None) or getattr(function, "attr", None)


def _literal(node):
    return node.value if isinstance(node, ast.Constant) else None


@cache
def english():
    """All that is marked for translation, in code and in templates."""
    method, options = [("**.html", "jinja2.ext:babel_extract")], {"**.html": {"silent": "false"}}
    pages = extract_from_dir(ROOT, method, options, {"_": None}, directory_filter=lambda _: True)
    return {text for _, _, text, *_ in pages} | {call.text for call in marked_calls()}


def sentences_by_id():
    sentences = defaultdict(set)
    for _, message_id, text, _ in marked_calls():
        if message_id:
            sentences[message_id].add(text)
    return sentences


def russian():
    """The translations in use, and the obsolete ones."""
    with RUSSIAN.open("rb") as file:
        entries = read_po(file)
    present = {entry.id: entry.string for entry in entries if entry.id}
    return present, {entry.id: entry.string for entry in entries.obsolete.values()}


def updated():
    present, former = russian()
    known, ids = former | present, defaultdict(list)
    for message_id, (text, *others) in sorted(sentences_by_id().items()):
        if not others:
            ids[text].append(message_id)
    entries = [HEAD]
    for text in sorted(english()):
        comments = "".join(f"#. {message_id}\n" for message_id in ids[text])
        entries.append(comments + _entry(text, known.get(text, "")))
    entries += [_entry(text, known[text], "#~ ") for text in sorted(known.keys() - english())]
    return "\n".join(entries)


def _entry(text, translation, mark=""):
    text, translation = (each.replace('"', r"\"") for each in (text, translation))
    return f'{mark}msgid "{text}"\n{mark}msgstr "{translation}"\n'


if __name__ == "__main__":
    RUSSIAN.write_text(updated(), encoding="utf-8", newline="\n")
