"""The routes behind the page. Each request carries the whole state, so any worker can answer it.

These are plain routes and not Dash callbacks because Dash drops an answer once a newer request exists, which
freezes the chart during a drag. They serve assets/*.js and are not a public interface.
"""

import time
from collections.abc import Callable
from functools import wraps
from typing import Any, Literal, TypeVar

import flask
import orjson
from pydantic import Field
from werkzeug.exceptions import HTTPException

from lazaretto import limits
from lazaretto.data.choices import Choices
from lazaretto.deadline import time_limit
from lazaretto.errors import InputError, Record, validated
from lazaretto.jobs import dispatch
from lazaretto.jobs.tasks import Job
from lazaretto.scenario.knobs import turned
from lazaretto.scenario.storage import read_link
from lazaretto.scenario.workspace import Workspace
from lazaretto.text import sentence

from . import actions, dialogs, downloads, page, upload
from .answers import answer, as_json
from .context import Address, Context, Screen
from .turns import others_wait, turn

routes = flask.Blueprint("api", __name__, url_prefix="/api")
_FRAME_SECONDS = 0.12


class Request(Record):
    state: Workspace | None = None
    screen: Screen = Screen()
    actions: list[dict[str, Any]] = Field(default_factory=list, max_length=20)
    results: dict[str, Any] = Field(default_factory=dict, max_length=4)

    def applied(self) -> tuple[Context, str]:
        """The state after the actions, and what the last of them had to say."""
        workspace, told = self.state or read_link(""), ""
        for message in self.actions:
            workspace, told = actions.apply(workspace, message)
        return Context(workspace, self.screen, self.results), told


class FramesRequest(Request):
    knob: str
    values: list[float] = Field(min_length=1, max_length=12)


class DownloadRequest(Request):
    file: downloads.Wish


class DialogRequest(Request):
    name: Literal["export", "qr"]
    address: Address


class UploadRequest(Request):
    choices: Choices = Choices()


R = TypeVar("R", bound=Record)


def json_response(data: object, status: int = 200) -> flask.Response:
    return flask.Response(as_json(data), status, mimetype="application/json")


def route(
    path: str, body: type[R], with_file: bool = False
) -> Callable[[Callable[[R], Any]], Callable[[], flask.Response]]:
    """A POST route whose JSON body is checked against `body`, and whose work is limited in time.

    With a file, the body is a form whose "request" field holds the JSON.
    """

    def register(handler: Callable[[R], Any]) -> Callable[[], flask.Response]:
        @routes.post(path)
        @wraps(handler)
        def view() -> flask.Response:
            if with_file:
                flask.request.max_content_length = limits.DATA_BYTES + limits.REQUEST_BYTES
                flask.request.max_form_memory_size = limits.REQUEST_BYTES
            try:
                data = orjson.loads(flask.request.form.get("request", "") if with_file else flask.request.get_data())
            except orjson.JSONDecodeError:
                raise InputError("the request is not valid JSON") from None
            with turn(), time_limit(limits.UPLOAD_SECONDS if with_file else limits.REQUEST_SECONDS):
                result = handler(validated(body, data))
            return result if isinstance(result, flask.Response) else json_response(result)

        return view

    return register


def _shown(error: InputError) -> str:
    """A message as a sentence, unless it starts with a name, whose case matters."""
    message = str(error)
    return sentence(message) if message.split(" ")[0] in _OPENERS else message


_OPENERS = ("a", "an", "at", "the", "this", "that", "there", "it", "no", "unknown", "intervention", "flow", "line")


@routes.errorhandler(Exception)
def _failed(error: Exception) -> flask.Response:
    if isinstance(error, InputError):
        return json_response({"error": _shown(error)}, 400)
    if isinstance(error, HTTPException):
        large = f"That is larger than the limit of {min(flask.request.max_content_length or 0, limits.DATA_BYTES) / 1e6:.0f} MB."
        return json_response({"error": large if error.code == 413 else error.name}, error.code or 400)
    flask.current_app.logger.exception("Unexpected failure")
    return json_response({"error": "Something went wrong on the server. Your settings are unchanged."}, 500)


@route("/page", Request)
def whole_page(request: Request) -> page.Json:
    context, told = request.applied()
    return {"page": answer(page.whole, context), "notice": told}


@route("/view", Request)
def one_view(request: Request) -> page.Json:
    return page.view(request.applied()[0])


@route("/frames", FramesRequest)
def frames(request: FramesRequest) -> list[object]:
    """Exact frames for the values that a drag is about to reach: one if others are waiting, else as many as fit in a short time."""
    context, started = request.applied()[0], time.monotonic()
    made: list[object] = []
    for value in request.values:
        try:
            moved = context.workspace.replace(scenario=turned(context.scenario, {request.knob: value}))
            made.append(answer(page.frame, Context(moved, context.screen, dragging=True)))
        except InputError as error:
            made.append({"error": _shown(error)})
        if time.monotonic() - started > _FRAME_SECONDS or others_wait():
            break
    return made


@route("/download", DownloadRequest)
def download(request: DownloadRequest) -> flask.Response:
    return downloads.respond(request.applied()[0], request.file)


@route("/dialog", DialogRequest)
def dialog(request: DialogRequest) -> page.Json:
    context = request.applied()[0]
    return {
        "html": str(dialogs.export(context) if request.name == "export" else dialogs.qr_code(context, request.address))
    }


@route("/data", UploadRequest, with_file=True)
def data(request: UploadRequest) -> page.Json:
    """The preview of a file. The browser keeps the file, and sends it again with each correction."""
    return {"html": str(upload.preview(request.applied()[0], flask.request.files["file"].read(), request.choices))}


@route("/job", Job)
def job(request: Job) -> flask.Response:
    """Progress and then the result, as lines of JSON. The job ends when the browser stops reading."""
    events = dispatch.events(request.model_dump_json().encode())
    return flask.Response(events, mimetype="application/x-ndjson", headers={"X-Accel-Buffering": "no"})
