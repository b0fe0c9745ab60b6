import pytest

from tests.browser.visitor import Visitor
from tests.serving import chromium, chromium_path, dashboard


@pytest.fixture(scope="session")
def server():
    with dashboard() as process:
        yield process.url


@pytest.fixture(scope="session")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def profile(browser, tmp_path_factory):
    """A browser that keeps its compiled scripts, which halves the cost of opening the page."""
    context = browser.browser_type.launch_persistent_context(
        tmp_path_factory.mktemp("profile"), executable_path=chromium_path(), bypass_csp=True
    )
    yield context
    context.close()


@pytest.fixture
def visit(server, browser, profile):
    """Open the page. Every visit of a test but its first has a new browser context.

    A console error or a request to another host fails the test.
    """
    visitors = []

    def opened(address="", size=(1280, 720), color_scheme="light", **context):
        # Playwright's waits evaluate strings, which the page's policy forbids.
        page = browser.new_page(**({"bypass_csp": True} | context)) if visitors or context else profile.new_page()
        page.set_viewport_size(dict(zip(("width", "height"), size, strict=True)))
        page.emulate_media(color_scheme=color_scheme)
        visitors.append(Visitor(page))
        return visitors[-1].open(address if address.startswith("http") else server + address)

    yield opened
    for visitor in visitors:
        visitor.page.close()
    assert [fault for visitor in visitors for fault in visitor.faults] == []
