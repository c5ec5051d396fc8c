"""What an eye, or a screen reader, would find wrong with a page."""

import pytest
from axe_playwright_python.sync_playwright import Axe

# Russian is the longer, and so the harder on a layout. A long walk in English is left to CI.
EACH_LANGUAGE = [pytest.param("en", marks=pytest.mark.long), "ru"]

CUT_OFF = """() => [document.documentElement, ...document.querySelectorAll(
    ".top, .bench :is(main, .work, .guide, .stage, .verdict, .sheet, .controls, dl div, button)")]
  .filter((box) => box.scrollWidth > box.clientWidth + 1
    || (box.closest(".bench") && box.scrollHeight > box.clientHeight + 1))
  .map((box) => box.id || box.className || box.tagName)"""
# A chart's marks and a table's later rows are many and all alike.
# Each rule has a fixed impact, so those whose findings would not count are not run.
BARRIERS = """async () => {
  const exclude = [".chart svg", "tbody tr:nth-child(n+4)"];
  const runOnly = axe._audit.rules
    .filter(({ impact }) => !["minor", "moderate"].includes(impact))
    .filter(({ enabled, tags }) => enabled && !tags.includes("experimental"))
    .map(({ id }) => id);
  const options = { runOnly, resultTypes: ["violations"], preload: false, selectors: false };
  const { violations } = await axe.run({ exclude }, options);
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}"""
STOP_IS_CLEAR = """() => {
  const stop = document.getElementById("stop");
  const { left, top, right, bottom } = stop?.getBoundingClientRect() ?? {};
  const corners = [[left + 9, top + 9], [right - 9, bottom - 9]];
  return !stop || corners.every((at) => stop.contains(document.elementFromPoint(...at)));
}"""


def faults(page):
    return layout_faults(page) + barriers(page)


def layout_faults(page):
    covered = [] if page.evaluate(STOP_IS_CLEAR) else ["Stop is covered"]
    return page.evaluate(CUT_OFF) + covered


def barriers(page):
    if not page.evaluate("'axe' in window"):
        # Given this way, the script is compiled once for all the pages of a test.
        devtools = page.context.new_cdp_session(page)
        devtools.send("Runtime.evaluate", {"expression": Axe().axe_script})
        devtools.detach()
    return page.evaluate(BARRIERS)


def faults_in(code):
    """For a test that runs in each language: the markup is the same, so axe reads only one."""
    return faults if code == "ru" else layout_faults
