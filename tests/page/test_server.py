import re

import pytest

from lazaretto import limits
from lazaretto.components.server import create_app


def test_assets_are_compressed_and_kept(client):
    script = re.search(r'src="(/assets/\w+/main.js)"', client.get("/").text)[1]
    headers = client.get(script, headers={"Accept-Encoding": "gzip"}).headers
    assert (headers["Content-Encoding"], "immutable" in headers["Cache-Control"]) == ("gzip", True)
    assert client.get("/healthz").status_code == 200


def test_only_the_operator_allows_embedding(client, monkeypatch):
    headers = client.get("/").headers
    assert headers["Content-Security-Policy"].endswith("frame-ancestors 'self'")
    assert headers["X-Content-Type-Options"] == "nosniff"
    monkeypatch.setenv("LAZARETTO_FRAME_ANCESTORS", "https://course.example")
    policy = create_app().server.test_client().get("/").headers["Content-Security-Policy"]
    assert policy.endswith("frame-ancestors 'self' https://course.example")


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        (b"{", 400, "not valid JSON"),
        (b"[]", 400, "should be a table of keys"),
        (b'{"actions": [{"do": "explode"}]}', 400, "nknown action"),
        (b'{"actions": [{"do": "set", "knob": "K1", "value": -1}]}', 400, "cannot be negative"),
        (b'{"actions": [{"do": "set", "knob": ".days", "value": 1e9}]}', 400, "36,500"),
        (b'{"actions": [{"do": "remove_pin", "index": 3}]}', 400, "no longer there"),
        (b'{"state": {"scenario": {"model_name": "sqir"}}}', 400, "is missing"),
        (b" " * (limits.REQUEST_BYTES + 1), 413, "larger than the limit"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_requests_are_refused_with_the_cause(client, body, status, words):
    answer = client.post("/api/page", data=body)
    assert (answer.status_code, words in answer.json["error"]) == (status, True)
