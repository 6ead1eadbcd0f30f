"""Headless browsers, which open only the pages that a test has written, and can find no host.

A module's tests run in Chromium, or in each of its `BROWSERS`.
"""

import itertools
import shutil

import pytest

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]
OPTIONS = {
    "chromium": {"args": FLAGS},
    "firefox": {"channel": "moz-firefox", "firefox_user_prefs": {"network.dns.disabled": True}},
}


def pytest_generate_tests(metafunc):
    if "browser" in metafunc.fixturenames and hasattr(metafunc.module, "BROWSERS"):
        metafunc.parametrize("browser", metafunc.module.BROWSERS, indirect=True, scope="module")


# By module: while Playwright runs it owns the thread's event loop, which other tests need.
@pytest.fixture(scope="module")
def browser(request):
    name = getattr(request, "param", "chromium")
    program = shutil.which(f"{name}-esr") or shutil.which(name)
    if program is None:
        pytest.skip(f"there is no '{name}' on the PATH to test the pages in")
    sync_api = pytest.importorskip("playwright.sync_api")
    with sync_api.sync_playwright() as playwright:
        browser = getattr(playwright, name).launch(executable_path=program, **OPTIONS[name])
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def tab(browser):
    """One tab for a module, since a new one takes longer than most tests."""
    tab = browser.new_page()
    tab.set_default_timeout(20_000)
    return tab


@pytest.fixture
def show(tab, tmp_path):
    """Opens a page's text. The test fails on any error in it, and on any request for more."""
    troubles, numbers = [], itertools.count()
    listeners = {
        "pageerror": lambda error: troubles.append(error),
        "console": lambda message: troubles.append(message.text),
        "request": lambda request: request.is_navigation_request() or troubles.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)

    def open_page(text, fragment="", width=1240):
        path = tmp_path / f"page{next(numbers)}.html"
        path.write_text(text, encoding="utf-8")
        tab.set_viewport_size({"width": width, "height": 1000})
        tab.mouse.move(0, 0)
        tab.goto(path.as_uri() + fragment)
        return tab

    yield open_page
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert not troubles
