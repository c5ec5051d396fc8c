"""The demo's other rigs, from the first stroke to the certificate."""

import pytest
from playwright.sync_api import expect

from tests.support.office import text_of
from tests.support.pages import Demo, press
from tests.support.processes import serving
from tests.support.sight import faults


@pytest.fixture
def demo(page, request):
    flags = ("--no-browser", "--no-history", "--port", 0, "--speed", 3, *request.param)
    with serving("demo", *flags) as running:
        opened = Demo(page, running.url)
        opened.begin("L1")
        page.goto(f"{running.url}/bench")
        yield opened
        page.goto("about:blank")  # A chart may still be on its way.


@pytest.mark.parametrize("demo", [("--rig", "manual", "--signals")], indirect=True)
@pytest.mark.long
def test_a_lever_with_lamps_and_a_reject_bin(page, demo):
    press(page, "Задать ноль")
    for cue in ("Больше", "Держать"):
        expect(page.locator("#cue")).to_have_text(cue)
    assert page.locator("#band-lowest").inner_text() == "9429"
    assert faults(page) == []
    demo.cycle("verify")
    demo.cycle("measure", "good")
    demo.cycle("measure", "large")
    demo.shows("#instruction", "изолятор брака")
    page.locator(".hands summary").click()
    expect(page.locator(".lamp.lit")).to_have_attribute("data-output", "fail_output")

    page.goto(f"{demo.url}/diagnostics")
    page.locator("[name=reason]").fill("Нужна для разбора")
    assert faults(page) == []
    with page.expect_navigation():
        page.get_by_role("button", name="Продолжить без изолятора").click()
    assert demo.view()["state"] == "ready"

    page.goto(f"{demo.url}/records/{demo.view()['last']['id']}")
    demo.shows(".facts", "Положение ползуна не измеряется")
    paper = page.request.get(f"{demo.url}/api/v1/lot/report?name=L1&language=ru")
    assert "2 детали нагружены вручную" in text_of(paper.body())


@pytest.mark.parametrize("demo", [("--rig", "valve")], indirect=True)
def test_a_welded_relay_is_told_at_the_top_of_the_page(page, demo):
    page.locator(".hands summary").click()
    expect(page.get_by_label("Твёрдая")).to_be_attached()
    expect(page.get_by_label("Твёрдая")).to_be_hidden()
    with page.expect_response("**/api/demo/hands"):
        page.get_by_label("Приварить контакт реле").check()
    page.locator(".hands summary").click()
    press(page, "Задать ноль")
    demo.shows(".guide.alarm", "Пресс под нагрузкой, хотя клапан выключен")
