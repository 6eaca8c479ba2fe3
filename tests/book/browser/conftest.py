import os
import shutil
import threading
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import sync_playwright

from tcp_book.parameters import table as parameters
from tcp_book.site import assets

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
FIREFOX_SETTINGS = {
    "layout.css.prefers-color-scheme.content-override": 0,  # dark, which the driver cannot ask for
    "browser.sessionhistory.max_total_viewers": 0,  # it loses a page that Back restores from memory
}
BROWSER = os.environ.get("TCP_BOOK_BROWSER", "chromium")
PROGRAMS = {
    "chromium": ["chromium", "chromium-browser", "google-chrome"],
    "firefox": ["firefox-esr", "firefox"],
}


@pytest.fixture(scope="package")
def browser():
    if BROWSER not in PROGRAMS:
        pytest.fail(f"TCP_BOOK_BROWSER must be {' or '.join(PROGRAMS)}, not {BROWSER!r}")
    if (path := next(filter(None, map(shutil.which, PROGRAMS[BROWSER])), None)) is None:
        stop = pytest.fail if os.environ.get("TCP_BOOK_REQUIRE_BROWSER") else pytest.skip
        stop(f"no {' or '.join(PROGRAMS[BROWSER])} on the PATH")
    with sync_playwright() as playwright:
        if BROWSER == "firefox":  # the system's own, through WebDriver BiDi
            yield playwright.firefox.launch(
                executable_path=path, channel="moz-firefox", firefox_user_prefs=FIREFOX_SETTINGS
            )
        else:
            yield playwright.chromium.launch(executable_path=path, args=QUIET)


class Handler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def handle(self):
        with suppress(ConnectionError):  # a page that closes leaves its requests unanswered
            super().handle()

    def do_GET(self):
        if self.path == "/favicon.ico":  # the browser's own request, not the site's
            self.send_response(204)
            self.end_headers()
        else:
            super().do_GET()


@pytest.fixture(scope="package")
def site(browser, default_build):
    """The address of the book, served under a sub-path."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=default_build)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/html/"
        server.shutdown()


@pytest.fixture
def page(browser, site, default_build):
    """A page that fails its test on any console error or request outside the site."""
    faults, inside = [], (site, (default_build / "html").as_uri(), "blob:", "data:")

    def check(route):
        if route.request.url.startswith(inside):
            route.continue_()
        else:
            faults.append(f"request to {route.request.url}")
            route.abort()

    with browser.new_context(viewport={"width": 1300, "height": 900}) as context:
        context.route("**", check)
        page = context.new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        yield page
    assert faults == []


@pytest.fixture
def built_with(page):
    """Makes the page see a book built with the given parameters, without building one."""

    def substitute(**given):
        values = parameters.DEFAULTS | parameters.check(given)
        script = assets.built_with_script(values)
        page.route(
            "**/explorer/built_with.js*",
            lambda route: route.fulfill(body=script, content_type="text/javascript"),
        )
        return values

    return substitute
