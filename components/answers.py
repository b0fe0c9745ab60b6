"""Recent answers, as JSON. A class on one lesson asks for the same few hundred slider positions again and again.

An answer depends on nothing but its key, so sharing it shows no one another's settings.
"""

import hashlib
import threading
import time
from collections.abc import Callable
from typing import Any

import orjson
from cachetools import LRUCache

from lazaretto import limits

from .context import Context

_kept: LRUCache = LRUCache(limits.KEPT_ANSWER_BYTES, getsizeof=len)
_guard = threading.Lock()


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def key_of(context: Context) -> str:
    """Of all that a context holds but its job results."""
    return digest(context.workspace.model_dump_json(), context.screen, context.dragging)


def _plain(value: Any) -> Any:
    return list(value) if isinstance(value, tuple) else value.to_plotly_json()


def remembered(key: str, render: Callable[[], object]) -> orjson.Fragment:
    """What `render` returns, ready for Dash to send. It may hold components and arrays."""
    with _guard:
        found = _kept.get(key)
    if found is None:
        started = time.monotonic()
        found = orjson.dumps(render(), default=_plain, option=orjson.OPT_SERIALIZE_NUMPY)
        # A slow one may say that time ran out, which need not be so next time.
        if time.monotonic() - started < limits.REQUEST_SECONDS / 2 and len(found) < limits.KEPT_ANSWER_BYTES / 100:
            with _guard:
                _kept[key] = found = bytes(memoryview(found))  # orjson's own buffer is larger than its content
    return orjson.Fragment(found)
