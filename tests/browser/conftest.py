import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.in_process import in_process
from tests.support.pages import NO_WAITING
from tests.support.processes import PATIENCE_S
from tests.support.service import furnish

expect.set_options(timeout=PATIENCE_S * 1000)

# The first is the lightest.
NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
# Each new window would spend a second on the address bar's pop-ups, and each new page would get a
# new frame. Chromium heeds only the last such list, so the other lines repeat Playwright's own.
UNWANTED = (
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,RenderDocument,"
    "AimEnabled,AvoidCorsURLLoaderRestartOnRedirect,AvoidUnnecessaryBeforeUnloadCheckSync,"
    "DestroyProfileOnBrowserClose,HttpsFirstBalancedModeAutoEnable,HttpsUpgrades,LensOverlay,"
    "MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PaintHolding,PreconnectToSearch,"
    "SuppressFullscreenFromUnfocusedView,TcpPortRandomizationWin,ThirdPartyStoragePartitioning"
)
# No emulated graphics card, fewer processes, and no optimising of scripts that run for a second.
FRUGAL = (
    "--disable-gpu",
    "--disable-software-rasterizer",
    "--in-process-gpu",
    "--enable-features=NetworkServiceInProcess2",
    "--js-flags=--no-opt --no-maglev",
)


@pytest.fixture(scope="package")
def browser(missing):
    """Not for the whole session: while Playwright runs, no other event loop can."""
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
    if not path:
        missing("Chromium was not found: install it, or set CHROMIUM to its path")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=[f"--disable-features={UNWANTED}", *FRUGAL]
        )


@pytest.fixture
def page(browser):
    """Fails the test on a script error, or on a request to another host."""
    screen = {"viewport": {"width": 1280, "height": 720}, "has_touch": True}
    # A plant's own certificate is unknown to the browser.
    with browser.new_context(**screen, ignore_https_errors=True) as context:
        context.add_init_script(NO_WAITING)
        opened, faults = context.new_page(), []
        opened.on("pageerror", lambda error: faults.append(error))
        # A refused request is logged too, and some tests ask for one.
        opened.on(
            "console",
            lambda m: (
                m.type == "error"
                and "Failed to load resource" not in m.text
                and faults.append(m.text)
            ),
        )
        opened.on("request", lambda r: "//127.0.0.1:" not in r.url and faults.append(r.url))
        yield opened
    assert faults == []


@pytest.fixture
def api(tmp_path, simulator):
    """A new station with the worked example, and its administrator's client."""
    with in_process(furnish(tmp_path, simulator), simulator) as client:
        yield client
