"""The Dash application, and how it is served: prefix, compression, caching and security headers."""

import gc
import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import flask
from dash import Dash
from flask_compress import Compress

from lazaretto import limits

from . import api, shell

ASSETS = Path(__file__).resolve().parent.parent / "assets"
_FOR_A_YEAR = "public, max-age=31536000, immutable"


def create_app() -> Dash:
    prefix = f"/{os.environ.get('LAZARETTO_PREFIX', '').strip('/')}/".replace("//", "/")
    files = sorted(path for path in ASSETS.iterdir() if path.is_file())
    # The address of the assets changes with their content, so that browsers may keep them for good.
    assets = f"assets/{hashlib.sha256(b''.join(path.read_bytes() for path in files)).hexdigest()[:12]}"
    server = flask.Flask(__name__, static_folder=None)
    server.config["MAX_CONTENT_LENGTH"] = limits.REQUEST_BYTES
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        assets_folder=str(ASSETS),
        assets_url_path=assets,
        include_assets_files=False,
        requests_pathname_prefix=prefix,
        routes_pathname_prefix="/",
        index_string=shell.index(prefix + assets, [path.name for path in files]),
        title="Lazaretto",
        update_title=None,
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
        enable_mcp=False,
        shared_storage=None,
    )
    app.layout = shell.layout()
    server.register_blueprint(api.routes)
    server.add_url_rule("/healthz", "healthz", lambda: "ok")
    _compress(server)
    server.after_request(_headers(app))
    server.wsgi_app = _without_prefix(server.wsgi_app, prefix)  # type: ignore[method-assign]
    gc.freeze()  # what is loaded by now stays, so the collector need not walk it again
    return app


def _is_static() -> bool:
    return flask.request.path.startswith(("/assets/", "/_dash-component-suites/"))


class _StaticOnly(dict):
    """Compressed copies of scripts and styles. Plotly alone takes a fifth of a second to compress."""

    def set(self, key: str, value: bytes) -> None:
        if _is_static() and len(self) < 200:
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
    # The page evaluates no strings, but Playwright's waits do, and the page must stay testable from outside.
    # Injected script tags and handlers, the real risk, are still refused.
    policy = (
        f"default-src 'self'; script-src 'self' 'unsafe-eval' {' '.join(app.csp_hashes())}; style-src 'self' 'unsafe-inline'; "
        f"img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'; "
        f"frame-ancestors 'self' {embedders}"
    ).strip()

    def add(response: flask.Response) -> flask.Response:
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "no-referrer"
        response.headers["Content-Security-Policy"] = policy
        response.headers["Permissions-Policy"] = "camera=(), microphone=(), geolocation=()"
        if _is_static() and response.status_code == 200:
            response.direct_passthrough = False
            response.make_sequence()
            if flask.request.path.startswith("/assets/") or response.cache_control.max_age:
                response.headers["Cache-Control"] = _FOR_A_YEAR
        elif flask.request.path.startswith("/api/"):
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
