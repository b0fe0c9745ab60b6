import os

# Set before NumPy loads: the matrices are tiny, and tests run two at a time.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """In this process the page's first answer waits for everything, so that no test depends on speed."""
    monkeypatch.setattr("lazaretto.limits.FIRST_ANSWER_SECONDS", 1e6)
    monkeypatch.setattr("lazaretto.limits.FRAME_WORDS_SECONDS", 1e6)


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run a command in this process. Returns the exit code, standard output and standard error."""
    from lazaretto.cli import main

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["lazaretto", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def client():
    from lazaretto.components.server import create_app

    made = create_app().server.test_client()
    made.get("/")  # the first app to answer a request is the one that gets the callbacks
    return made


@pytest.fixture(scope="session")
def call(client):
    """Call a callback by the id of its first input, with stores by name. Returns the answer."""
    from tests.callbacks import Callbacks

    callbacks = Callbacks(client.get("/_dash-dependencies").json)
    return lambda trigger, **stores: client.post("/_dash-update-component", json=callbacks.body(trigger, **stores)).json
