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


def test_no_script_may_come_from_a_string(client):
    assert "unsafe-eval" not in client.get("/").headers["Content-Security-Policy"]


@pytest.mark.parametrize(
    ("trigger", "stores", "words"),
    [
        ("released", {"released": {"parameter": "nothing", "position": 1}}, "nknown parameter"),
        ("released", {"released": {"parameter": "K1"}}, "is missing"),
        ("released", {"released": {"parameter": "K1", "position": 1}, "workspace": {"assumptions": {}}}, "is missing"),
        ("visited-link", {"visited_link": {"link": "/#v=1&s=abc"}}, "cut short"),
        ("model", {"model": "sirr", "screen": {}}, 'did you mean "sir'),
        ("capacity-level", {"capacity_level": "lots"}, "is not a number"),
    ],
)
def test_bad_input_is_refused_with_the_cause(call, trigger, stores, words):
    message = call(trigger, **stores)["sideUpdate"]["message"]["data"]
    assert message["bad"]
    assert words in message["text"]


def test_only_a_data_file_may_pass_the_usual_limit(client, call):
    content = "A" * (limits.REQUEST_BYTES + 4)
    body = {"inputs": [{"id": "typed-model", "value": content}]}
    assert client.post("/_dash-update-component", json=body).status_code == 413
    assert "dialog-body" in call("data-file", data_file={"name": "x", "content": content})["sideUpdate"]


@pytest.mark.parametrize("body", [b"{", b"[]", b"{}"])
def test_a_request_that_is_no_callback_is_refused(client, body):
    assert client.post("/_dash-update-component", data=body, content_type="application/json").status_code == 400


def test_no_callback_hides_another(client):
    """Dash names a callback without outputs by its inputs alone, and the later of two then replaces the earlier."""
    names = [it["output"] for it in client.get("/_dash-dependencies").json]
    assert len(names) == len(set(names))
