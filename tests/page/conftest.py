import pytest

from lazaretto.components.server import create_app


@pytest.fixture(scope="session")
def client():
    return create_app().server.test_client()
