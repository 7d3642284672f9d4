"""A page in headless Chromium, with everything that it logs and requests."""

import shutil
from contextlib import contextmanager

import pytest

QUIET = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
)


@contextmanager
def opened(path):
    """Give the Playwright page, its console errors, and its requests other than for itself."""
    from playwright.sync_api import sync_playwright

    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if browser is None:
        pytest.skip("needs Chromium on the PATH")
    errors, requests, address = [], [], path.resolve().as_uri()
    with sync_playwright() as playwright:
        running = playwright.chromium.launch(executable_path=browser, args=list(QUIET))
        try:
            page = running.new_context(
                offline=True, viewport={"width": 1010, "height": 900}
            ).new_page()
            page.set_default_timeout(180_000)
            page.on("console", lambda m: errors.append(m.text) if m.type == "error" else None)
            page.on("pageerror", lambda error: errors.append(str(error)))
            page.on("dialog", lambda dialog: (errors.append(dialog.message), dialog.dismiss()))
            page.on("request", lambda r: requests.append(r.url) if r.url != address else None)
            page.goto(address)
            page.wait_for_function(
                "() => [...document.querySelectorAll('.plot')].every(p => p._fullLayout)"
            )
            yield page, errors, requests
        finally:
            running.close()


def redrawn(page, width, height=700):
    """Give the window this size, and wait until every figure has followed."""
    page.set_viewport_size({"width": width, "height": height})
    page.wait_for_function(
        "() => [...document.querySelectorAll('.plot')].every(p => p.drawnAt == p.clientWidth)"
    )
