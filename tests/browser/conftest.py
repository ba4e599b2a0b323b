import sys

import pytest
from playwright.sync_api import sync_playwright
from support import NO_CHROMIUM, chromium, running_lab


@pytest.fixture
def page():
    """A page that may reach this machine and nothing else."""
    found = chromium() or pytest.skip(NO_CHROMIUM)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found)
        page = browser.new_page(viewport={"width": 1400, "height": 1000})
        page.set_default_timeout(120_000)
        page.outside = []
        page.route(
            lambda url: url.startswith("http") and not url.startswith("http://127.0.0.1:"),
            lambda route: (page.outside.append(route.request.url), route.abort()),
        )
        yield page
        browser.close()


@pytest.fixture
def lab(page, tmp_path):
    with running_lab([sys.executable, "-m", "lecturelib", "lab"], tmp_path) as (address, token, _):
        yield lambda name: page.goto(f"{address}/lab/tree/{name}?token={token}")
