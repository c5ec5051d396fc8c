"""The pages in Russian, the longer language: nothing is cut off, and axe finds no barrier."""

import pytest
from playwright.sync_api import expect

from station.model import now
from tests.support.examples import RECIPE_ID, TOOLING_ID
from tests.support.pages import Demo, hesitate, press, run
from tests.support.processes import serving, wait_for
from tests.support.sight import barriers, faults, layout_faults

LONG_NAME = "Щ" * 64
CAPABILITY = "studies/capability?recipe=shell-64-crush-b&tooling=block-64"
DESK_PAGES = (
    "overview wall search search?q=desk label?name=desk "
    "review lots records process studies assembly diagnostics commissioning account help/methods "
    "setup/recipes setup/recipes/new?of=iso3547-a setup/tooling setup/accounts setup/trail"
)
LISTS = ("lots", "records", "studies", "setup/recipes", "setup/tooling")


@pytest.fixture(scope="module")
def url():
    with serving("demo", "--no-browser", "--no-history", "--port", 0, "--speed", 200) as demo:
        yield demo.url


@pytest.fixture
def demo(page, url):
    opened = Demo(page, url)
    yield opened
    opened.post("demo/hands")
    opened.post("v1/bench/stop")
    wait_for(lambda: opened.view()["state"] != "measuring")
    if opened.view()["job"]:
        opened.post("v1/bench/job/end", unchecked=True)


def test_the_operators_states(page, demo):
    page.goto(f"{demo.url}/bench")
    demo.shows("#choose", "shell-64-wall")
    demo.begin(LONG_NAME)
    page.locator("#temperatures").tap()
    demo.shows("#temperatures-form")
    page.locator("#temperatures-form [type=reset]").tap()
    demo.prove()
    for feed, tone in (("good", "pass"), ("large", "fail"), ("nothing", "invalid")):
        demo.cycle("measure", feed, serial=LONG_NAME)
        demo.shows(f"#verdict.{tone}", "Последняя деталь")
    demo.cycle("measure")
    demo.post("demo/hands", indicator_unplugged=True)
    demo.shows("#instruction", "не отвечает. Проверьте кабель")


def test_the_help_leaves_stop_in_view_and_gives_way_to_a_cycle(page, demo):
    demo.begin("helped")
    demo.prove()
    page.goto(f"{demo.url}/bench")
    page.locator("#serial").fill("S-9")
    panel = page.locator("#help-panel")
    page.locator("#help").tap()
    panel.get_by_role("link", name="Посмотрите результат").tap()
    expect(panel.locator("h1")).to_have_text("Как понять результат")
    assert barriers(page) == []
    panel.get_by_role("searchbox").fill("рычаг")
    panel.get_by_role("searchbox").press("Enter")
    expect(panel.locator("h2").first).to_have_text("Как работать рычагом")
    page.locator("#stop").tap(trial=True)
    assert run(page, "Пуск")["serial"] == "S-9"
    expect(panel).to_be_hidden()


def test_only_a_lone_key_starts_or_answers(page, demo):
    def pause(ms):
        page.clock.run_for(ms)
        page.evaluate("fetch('/api/v1/health').then(() => {})")  # Earlier requests are seen by now.

    demo.post("v1/bench/job", recipe="30A34x30-rings", tooling="rings-34", lot="keys")
    # The page's time passes only in a pause, so keys follow as closely as a scanner's.
    page.clock.pause_at(now())
    page.goto(f"{demo.url}/bench")
    expect(page.locator("#start")).to_have_attribute("aria-disabled", "false")
    sent = []
    page.on("request", lambda request: sent.append(request.url.rpartition("/")[2]))
    for ending in ("\n\n", "\t\n"):
        page.keyboard.type("SN-1")
        for key in ending:
            page.keyboard.press("Tab" if key == "\t" else "Enter")
        pause(450)
        expect(page.locator("#start")).to_be_focused()
    assert "measure" not in sent

    page.keyboard.press("Enter")
    expect(page.locator("#yes-no-form")).to_be_visible()
    pause(450)
    page.keyboard.type("1001\n")
    pause(450)
    assert "answer" not in sent

    page.keyboard.down("1")
    pause(250)
    expect(page.locator("#hint")).to_have_text("Шаг 2 из 2.")
    pause(450)
    page.keyboard.down("1")  # Still held, so a repeat.
    pause(250)
    assert sent.count("answer") == 1
    page.clock.resume()
    demo.shows("#yes-no-form")


def test_a_checklist_shows_its_limits_and_goes_back(page, demo):
    demo.post(
        "v1/bench/job", recipe="marine-200-complete", tooling="block-200", lot="list", melt="1"
    )
    demo.post("v1/bench/temperatures", block_c=21, part_c=21, soaked_h=3)
    demo.prove()
    page.goto(f"{demo.url}/bench")
    page.locator("#serial").fill("S-1")
    press(page, "Пуск")
    form = page.locator("#question-form")
    expect(page.locator("#question-limits")).to_contain_text("≤ 0,030 мм")  # Asked under load.
    demo.post("demo/answer")
    demo.shows("#question-limits", "≥ 80 %")
    expect(form.locator("[data-back]")).to_be_hidden()
    first = page.locator("#instruction").inner_text()
    for key in "91":
        form.locator(f'[data-key="{key}"]').tap()
    form.locator(".primary").tap()
    demo.shows("#question-form [data-back]")
    hesitate(page)
    form.locator("[data-back]").tap()
    expect(page.locator("#instruction")).to_have_text(first)


def test_a_size_with_several_points_shows_its_limits_once(page, demo):
    demo.post("v1/bench/job", recipe="washer-32", lot="points")
    page.goto(f"{demo.url}/bench")
    expect(page.locator("#idle-facts dd").filter(has_text="1,45")).to_have_count(1)
    demo.shows("#idle-facts", "53,")


def test_the_counts_of_grades(page, demo):
    demo.post("v1/bench/job", recipe="shell-50-grading", tooling="thickness-1.970", lot="graded")
    page.goto(f"{demo.url}/bench")
    demo.shows("#idle", "Сортировка")
    for label in ("Задать ноль", "Контрольный образец", "Пуск", "Пуск"):
        run(page, label)
    expect(page.locator("#count-pass")).to_have_text("2")
    demo.shows("#grades")
    counts = page.locator("#grades > span").all_inner_texts()
    assert sum(int(each.split()[-1]) for each in counts) == 2


def test_appraisers_see_no_readings(page, demo):
    design = {"kind": "grr", "parts": 2, "trials": 2, "appraisers": ["A", "B"]}
    demo.post("v1/studies", recipe=RECIPE_ID, tooling=TOOLING_ID, **design)
    page.goto(f"{demo.url}/bench")
    page.locator("#planned button").first.tap()
    expect(page.locator("#temperatures-form")).to_be_visible()
    demo.post("v1/bench/temperatures", block_c=21, part_c=21)
    demo.cycle("zero")
    demo.cycle("measure")
    demo.shows("#word", "Записано")
    value = demo.view()["last"]["characteristics"][0]["text"]
    assert value not in page.locator("main").inner_text()
    expect(page.locator("#run circle")).to_have_count(0)


@pytest.mark.long
def test_every_other_page(page, demo):
    demo.begin("desk")
    demo.prove()
    demo.cycle("measure", "large")
    page.goto(f"{demo.url}/studies")
    page.locator("#plan [name=recipe]").select_option(RECIPE_ID)
    expect(page.locator("[name=tooling]")).to_have_value(TOOLING_ID)
    with page.expect_navigation():
        page.locator("form .primary").click()
    found = {}
    for path in ("sign-in", *DESK_PAGES.split(), CAPABILITY):
        assert page.goto(f"{demo.url}/{path}").ok
        found[path] = faults(page)
        if path in LISTS:
            page.goto(page.locator("tbody a").first.evaluate("link => link.href"))
            found[page.url] = faults(page)
    assert {path: each for path, each in found.items() if each} == {}


def test_the_page_of_the_api(page, demo):
    assert page.goto(f"{demo.url}/docs").ok
    assert layout_faults(page) == []
    # Axe would spend seconds on its routes and schemas, which are all alike, even if told not to.
    for later in ("details:nth-of-type(n+4)", ":nth-child(n+4 of [id^=schema-]:has(table))"):
        page.locator(f"main {later}").evaluate_all("all => all.forEach((each) => each.remove())")
    assert barriers(page) == []
