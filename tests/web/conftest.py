"""Chromium, held to the server's own origin. Any error in its console fails the test."""

import shutil
from contextlib import ExitStack

import pytest

from tests.support import PATIENCE


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("chromium is not on the PATH")
    playwright.expect.set_options(timeout=PATIENCE * 200)
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path, args=["--disable-quic"])


@pytest.fixture
def visit(browser):
    """`visit(client, "/#/search")` gives a page. `refusals` are statuses that the test provokes."""
    faults = []
    with ExitStack() as contexts:

        def open_page(client, address, refusals=(), **options):
            origin = str(client.base_url).rstrip("/")
            context = contexts.enter_context(browser.new_context(**options))
            context.set_default_timeout(PATIENCE * 200)
            context.route(lambda url: not url.startswith(f"{origin}/"), block)
            page = context.new_page()
            page.on("pageerror", faults.append)
            page.on("console", lambda message: note(message, refusals))
            page.goto(origin + address)
            return page

        def block(route):
            faults.append(f"asked for {route.request.url}")
            route.abort()

        def note(message, refusals):
            expected = any(f"status of {status}" in message.text for status in refusals)
            if message.type == "error" and not expected:
                faults.append(message.text)

        yield open_page
    assert faults == []
