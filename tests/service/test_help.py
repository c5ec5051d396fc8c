"""The station serves its manual, to anybody and with no network."""

import re
from pathlib import Path

import pytest

from simulators import Simulator
from station.web._presentation._help import help_for
from tests.support.access import caller, calls
from tests.support.in_process import in_process
from tests.support.service import furnish

DOCS = Path(__file__).parents[2] / "docs"
# These give a file, or only lead to another page.
NO_PAGES = ("/api/", "/metrics", "/openapi.json", "/charts.js", "/export", "/help")


@pytest.fixture(scope="module")
def reader(tmp_path_factory):
    folder = tmp_path_factory.mktemp("help")
    with (
        Simulator() as simulator,
        in_process(furnish(folder, simulator), simulator) as api,
        caller(api) as stranger,
    ):
        yield stranger


def read(reader, address, language="en"):
    answer = reader.get(address, headers={"Cookie": f"language={language}"})
    assert answer.status_code == 200, address
    return answer


def test_each_page_of_the_station_has_a_page_of_help(reader):
    paths = [path for method, path in calls() if method == "GET" and not path.startswith(NO_PAGES)]
    assert {"/bench", "/lot", "/settings/x"} < set(paths)
    assert [path for path in paths if help_for(path) == "/help"] == ["/"]
    settings = ("backup", "devices", "export", "messages", "mqtt", "pc", "plant", "printer")
    for path in (*paths, *(f"/settings/{page}" for page in settings)):
        address, _, anchor = help_for(path).partition("#")
        for language in ("en", "ru"):
            assert f'id="{anchor}' in read(reader, address, language).text
    assert 'id="help" href="/help/access"' in read(reader, "/sign-in").text


@pytest.mark.parametrize("language", ["en", "ru"])
def test_the_contents_lead_to_every_page_and_picture(reader, language):
    seen, waiting = set(), {"/help"}
    while waiting:
        address = waiting.pop()
        seen.add(address)
        answer = read(reader, address, language)
        if not address.endswith(".png"):
            article = answer.text.partition("<article")[2].partition("</article>")[0]
            waiting |= set(re.findall(r'(?:href|src)="([^"#]*)', article)) - seen
    pages = {f"/help/{page.stem}" for page in DOCS.glob("*.md")} - {"/help/README"}
    assert pages < seen
    assert ("/help/pictures/operator-ru.png" in seen) == (language == "ru")


def test_a_page_with_no_translation_says_so(reader):
    assert "Как выпустить партию" in read(reader, "/help/lots", "ru").text
    assert "только на английском" not in read(reader, "/help/lots", "ru").text
    assert "только на английском" in read(reader, "/help/rigs", "ru").text


def test_the_search_puts_headings_first_and_shows_words_as_text(reader):
    found = re.findall(r'<h2><a href="(.*?)"', read(reader, "/help?q=CERTIFY+delivery").text)
    assert found[0] == "/help/documents#certify-a-delivery"
    assert "/help/complaints#handle-a-complaint" in found
    assert "/help/recalls#" in read(reader, "/help?q=трещину", "ru").text
    nothing = read(reader, "/help?q=<script>x").text
    assert ("&lt;script&gt;x" in nothing, "Nothing matches." in nothing) == (True, True)


@pytest.mark.parametrize("name", ["no-such-page", "mqtt-schema.json", "..%5CREADME"])
def test_any_other_name_leads_to_the_contents(reader, name):
    assert reader.get(f"/help/{name}").headers["location"] == "/help"
