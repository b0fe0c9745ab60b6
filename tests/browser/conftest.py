import pytest

from tests.browser.visitor import Visitor
from tests.serving import chromium, dashboard


@pytest.fixture(scope="session")
def server():
    with dashboard() as process:
        yield process.url


@pytest.fixture(scope="session")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def visit(server, browser):
    """Open the page in a new browser context. A console error or a request to another host fails the test."""
    visitors = []

    def opened(address="", size=(1280, 720), **context):
        viewport = dict(zip(("width", "height"), size, strict=True))
        visitors.append(Visitor(browser.new_context(viewport=viewport, **context).new_page()))
        return visitors[-1].open(address if address.startswith("http") else server + address)

    yield opened
    for visitor in visitors:
        visitor.page.context.close()
    assert [fault for visitor in visitors for fault in visitor.faults] == []
