"""The Dash application, and how it is served: prefix, compression, caching and security headers."""

import gc
import hashlib
import os
import threading
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import flask
import scipy.integrate  # SciPy loads these on first use, which should not be a visitor's or each job's
import scipy.optimize  # noqa: F401
from dash import Dash
from flask_compress import Compress

from lazaretto import limits
from lazaretto.deadline import Abandoned, only_while, time_limit

from . import notices, page
from .jobs.managers import manager
from .turns import turn
from .visitors import presence

ASSETS = Path(__file__).resolve().parent.parent / "assets"
_FOR_A_YEAR = "public, max-age=31536000, immutable"
_CALLBACKS = "/_dash-update-component"


def create_app() -> Dash:
    prefix = f"/{os.environ.get('LAZARETTO_PREFIX', '').strip('/')}/".replace("//", "/")
    files = sorted(path for path in ASSETS.rglob("*") if path.is_file())
    # The address of the assets changes with their content, so that browsers may keep them for good.
    assets = f"assets/{hashlib.sha256(b''.join(path.read_bytes() for path in files)).hexdigest()[:12]}"
    server = flask.Flask(__name__, static_folder=None)
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        assets_folder=str(ASSETS),
        assets_url_path=assets,
        include_assets_files=False,
        requests_pathname_prefix=prefix,
        routes_pathname_prefix="/",
        index_string=_index(prefix + assets, [path.relative_to(ASSETS).as_posix() for path in files]),
        title="Lazaretto",
        update_title=None,
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
        suppress_callback_exceptions=True,  # most controls exist only while their view is open
        background_callback_manager=manager(),
        on_error=notices.on_error,
        enable_mcp=False,
        shared_storage=None,
    )
    # Modules run once the document is parsed, and the clientside callbacks need them.
    app.renderer = 'addEventListener("DOMContentLoaded", () => new DashRenderer());'
    app.layout = page.layout()
    server.add_url_rule("/healthz", "healthz", lambda: "ok")
    _limit_callbacks(server)
    _compress(server)
    server.after_request(_headers(app))
    server.wsgi_app = _without_prefix(server.wsgi_app, prefix)  # type: ignore[method-assign]
    gc.set_threshold(20_000)  # a request makes thousands of objects, and they nearly all go without the collector
    gc.freeze()  # what is loaded by now stays, so the collector need not walk it again
    return app


def _index(assets: str, files: list[str]) -> str:
    """Dash's own index page, with the scripts as modules."""
    styles = "".join(f'<link rel="stylesheet" href="{assets}/{name}">' for name in files if name.endswith(".css"))
    modules = "".join(f'<link rel="modulepreload" href="{assets}/{name}">' for name in files if name.endswith(".js"))
    return (
        '<!DOCTYPE html><html lang="en"><head>{%metas%}<title>{%title%}</title>'
        f'<link rel="icon" href="{assets}/icon.svg">{{%css%}}{styles}{modules}'
        f'<script type="module" src="{assets}/main.js"></script></head>'
        "<body><noscript>Lazaretto needs JavaScript.</noscript>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body></html>"
    )


def _limit_callbacks(server: flask.Flask) -> None:
    """Every callback takes its turn, and is limited in size and time, and ends if its visitor goes.

    One that reads a data file gets more room and more time.
    """
    server.config["MAX_CONTENT_LENGTH"] = limits.DATA_BYTES * 4 // 3 + limits.REQUEST_BYTES  # a file comes as base64
    places = threading.Semaphore(limits.CALLBACKS_AT_ONCE)

    @server.before_request
    def begin() -> None:
        if flask.request.path != _CALLBACKS:
            return
        stores = _stores_of(flask.request.get_json())
        has_file = "data-file" in stores
        if not has_file and len(flask.request.get_data()) > limits.REQUEST_BYTES:
            flask.abort(413)
        if not places.acquire(blocking=False):
            flask.abort(503)  # the page tries again by itself
        flask.g.limits = ExitStack()
        flask.g.limits.callback(places.release)
        flask.g.limits.enter_context(only_while(presence(flask.request.environ)))
        flask.g.limits.enter_context(turn(can_wait="unfinished" in stores))
        flask.g.limits.enter_context(time_limit(limits.UPLOAD_SECONDS if has_file else limits.REQUEST_SECONDS))

    @server.errorhandler(Abandoned)
    def nobody_to_answer(_error: Abandoned) -> tuple[str, int]:
        return "", 204

    @server.teardown_request
    def end(_error: BaseException | None) -> None:
        flask.g.pop("limits", ExitStack()).close()


def _stores_of(body: Any) -> list[object]:
    """The ids of a callback's inputs and states."""
    try:
        given = [*body["inputs"], *body.get("state", ())]
    except (KeyError, TypeError, AttributeError):
        flask.abort(400)
    return [item.get("id") for item in given if isinstance(item, dict)]


def _is_static() -> bool:
    return flask.request.path.startswith(("/assets/", "/_dash-component-suites/"))


class _StaticOnly(dict):
    """Compressed copies of scripts and styles. Plotly alone takes a fifth of a second to compress."""

    def set(self, key: str, value: bytes) -> None:
        if _is_static() and len(self) < 200 and not flask.current_app.debug:
            self[key] = value


def _compress(server: flask.Flask) -> None:
    server.config.update(
        COMPRESS_ALGORITHM=["zstd", "gzip"],
        COMPRESS_ALGORITHM_STREAMING=["zstd", "gzip"],
        COMPRESS_STREAMS=False,
        COMPRESS_LEVEL=2,
        COMPRESS_CACHE_BACKEND=_StaticOnly,
        COMPRESS_CACHE_KEY=lambda request: request.path,
    )
    Compress(server)


def _headers(app: Dash) -> Callable[[flask.Response], flask.Response]:
    embedders = os.environ.get("LAZARETTO_FRAME_ANCESTORS", "")
    policy = (
        f"default-src 'self'; script-src 'self' {' '.join(app.csp_hashes())}; style-src 'self' 'unsafe-inline'; "
        f"img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'; "
        f"frame-ancestors 'self' {embedders}"
    ).strip()

    def add(response: flask.Response) -> flask.Response:
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "no-referrer"
        response.headers["Content-Security-Policy"] = policy
        response.headers["Permissions-Policy"] = "camera=(), microphone=(), geolocation=()"
        if _is_static() and response.status_code == 200 and not app.server.debug:
            response.direct_passthrough = False
            response.make_sequence()
            if flask.request.path.startswith("/assets/") or response.cache_control.max_age:
                response.headers["Cache-Control"] = _FOR_A_YEAR
        elif flask.request.path == _CALLBACKS:
            response.headers["Cache-Control"] = "no-store"
        return response

    return add


def _without_prefix(application: Callable[..., Any], prefix: str) -> Callable[..., Any]:
    """Some proxies strip the path prefix and some pass it on; accept both."""

    def stripped(environ: dict[str, Any], start_response: Callable[..., Any]) -> Any:
        path = environ.get("PATH_INFO", "")
        if (path + "/").startswith(prefix):
            environ["PATH_INFO"] = path[len(prefix) - 1 :] or "/"
        return application(environ, start_response)

    return stripped
