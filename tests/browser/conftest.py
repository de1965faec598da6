"""One Chromium for all the tests of the pages. Any error in its console fails the test."""

import pytest
from chromium import start_chromium
from harness import wait_for
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By

WIDTH, HEIGHT = 1024, 576  # the shape of the daemon's frames, so that the page shows all of them

MEAN_COLOR = """
const context = new OffscreenCanvas(16, 9).getContext("2d");
context.drawImage(document.querySelector(arguments[0]), 0, 0, 16, 9);
const { data } = context.getImageData(0, 0, 16, 9);
return [0, 1, 2].map((channel) => data.reduce((sum, value, at) => sum + (at % 4 === channel) * value, 0) / 144);
"""


class Page:
    """A tab, as a user works it."""

    def __init__(self, browser):
        self.browser = browser
        self.run = browser.execute_script
        self.expected_errors = []  # parts of the console's messages that this test provokes

    def devtools(self, command, **parameters):
        return self.browser.execute_cdp_cmd(command, parameters)

    def resize(self, width, height, ratio=1, touch=False):
        self.devtools("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=ratio,
                      mobile=touch)
        self.devtools("Emulation.setTouchEmulationEnabled", enabled=touch, maxTouchPoints=2)

    def open(self, url):
        self.browser.get(url)
        self.wait_for_picture()

    def wait_for_picture(self):
        wait_for(lambda: self.run("return document.querySelector('#connection')?.textContent === ''"), "a picture")

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def find(self, selector):
        """Waits for an element to be shown."""
        return wait_for(lambda: [each for each in self.all(selector) if each.is_displayed()], selector, 30)[0]

    def click(self, selector):
        self.find(selector).click()

    def text(self, selector):
        return self.run("return document.querySelector(arguments[0])?.innerText ?? ''", selector)

    def wait_for_text(self, selector, words):
        wait_for(lambda: words in self.text(selector), f"{words!r} in {selector}")

    def actions(self):
        return ActionChains(self.browser, duration=0)

    def press(self, *keys):
        self.actions().send_keys(*keys).perform()

    def drag(self, start, end):
        """Drags the mouse between two pixels of the window; to the same pixel, it clicks."""
        actions = self.actions()
        actions.w3c_actions.pointer_action.move_to_location(*start).pointer_down().move_to_location(*end).pointer_up()
        actions.perform()

    def touch(self, kind, *points):
        self.devtools("Input.dispatchTouchEvent", type=f"touch{kind}",
                      touchPoints=[{"x": x, "y": y, "id": index} for index, (x, y) in enumerate(points)])

    def drop(self, path, x, y):
        for kind in ["dragEnter", "dragOver", "drop"]:
            self.devtools("Input.dispatchDragEvent", type=kind, x=x, y=y,
                          data={"items": [], "files": [str(path)], "dragOperationsMask": 1})

    def brightness(self, selector="#picture"):
        return sum(self.run(MEAN_COLOR, selector)) / 3


@pytest.fixture(scope="session")
def browser():
    with start_chromium("--disable-gpu") as started:
        yield started


@pytest.fixture
def tab(browser):
    """An empty tab."""
    page = Page(browser)
    page.resize(WIDTH, HEIGHT)
    yield page
    browser.get("about:blank")
    errors = [entry["message"] for entry in browser.get_log("browser") if entry["level"] == "SEVERE"]
    assert [error for error in errors if not any(part in error for part in page.expected_errors)] == []


@pytest.fixture
def page(daemon, tab):
    """The viewer, on the shared daemon. Its clock is stopped, which spares the CPU and keeps cameras moving."""
    daemon.patch("clock", {"paused": True})
    tab.open(daemon.url)
    return tab
