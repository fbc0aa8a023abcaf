"""A page as headless Chromium sees it."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

LAPTOP, PHONE = {"width": 1280, "height": 800}, {"width": 360, "height": 640}
QUIET = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


@contextmanager
def opened(path, *, scripts=True):
    """The page, and a list that gathers its errors and its requests for anything but itself."""
    chromium = shutil.which("chromium") or pytest.skip("chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        page, faults = browser.new_page(viewport=LAPTOP, java_script_enabled=scripts), []
        page.on("request", lambda one: one.url != path.as_uri() and faults.append(one.url))
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error.message))
        page.goto(path.as_uri())
        yield page, faults


def off_the_first_screen(page):
    """What must be scrolled for, of the whole header on a laptop and of its cards on a phone."""
    hidden = []
    for screen, selector in ((PHONE, "h1, .card"), (LAPTOP, "header > *")):
        page.set_viewport_size(screen)
        for one in page.locator(selector).all():
            box = one.bounding_box()
            if box["y"] + box["height"] > screen["height"]:
                hidden.append((screen["width"], one.inner_text()))
        if page.evaluate("document.documentElement.scrollWidth") > screen["width"]:
            hidden.append((screen["width"], "the page is wider than the screen"))
    return hidden


def pointed_at(page, plot, share):
    """The lines of the tip, with the pointer so far across a plot."""
    plot.scroll_into_view_if_needed()
    page.evaluate("new Promise(requestAnimationFrame)")  # scrolling hides the tip
    box = plot.bounding_box()
    page.mouse.move(box["x"] + share * box["width"], box["y"] + 5)
    return dict(line.split(": ") for line in page.locator("#tip").inner_text().splitlines())
