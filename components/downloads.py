"""Files that the page hands out."""

import re
import unicodedata
from typing import Literal

import flask

from lazaretto.errors import Record
from lazaretto.scenario.storage import file_text

from .context import Context


class Wish(Record):
    what: Literal["scenario"]


def _attachment(stem: str, extension: str, content: str | bytes, mimetype: str) -> flask.Response:
    """The file name keeps only ASCII letters and digits of a user's text."""
    plain = unicodedata.normalize("NFKD", stem).encode("ascii", "ignore").decode().lower()
    name = "-".join(re.findall(r"[a-z0-9]+", plain))[:60].strip("-") or "lazaretto"
    return flask.Response(
        content, mimetype=mimetype, headers={"Content-Disposition": f'attachment; filename="{name}.{extension}"'}
    )


def respond(context: Context, wish: Wish) -> flask.Response:
    stem = context.scenario.model_name or context.model.file.name
    return _attachment(f"{stem} scenario", "toml", file_text(context.workspace), "application/toml")
