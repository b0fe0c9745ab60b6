"""Recent answers, as JSON. A class on one lesson asks for the same few hundred slider positions again and again.

An answer depends on nothing but its key, which is the whole state, so sharing it shows no one another's settings.
"""

import hashlib
import threading
import time
from collections.abc import Callable

import orjson
from cachetools import LRUCache

from lazaretto import limits

from .context import Context

_kept: LRUCache = LRUCache(limits.KEPT_ANSWER_BYTES, getsizeof=len)
_guard = threading.Lock()


def as_json(data: object) -> bytes:
    return orjson.dumps(data, option=orjson.OPT_SERIALIZE_NUMPY)


def answer(render: Callable[[Context], object], context: Context) -> orjson.Fragment:
    key = render, hashlib.sha256(f"{context.workspace.model_dump_json()}{context.screen}".encode()).digest()
    with _guard:
        found = _kept.get(key)
    if found is None:
        started, found = time.monotonic(), as_json(render(context))
        # A slow one may say that time ran out, which need not be so next time.
        if time.monotonic() - started < limits.REQUEST_SECONDS / 2 and len(found) < limits.KEPT_ANSWER_BYTES / 100:
            with _guard:
                _kept[key] = found = bytes(memoryview(found))  # orjson's own buffer is larger than its content
    return orjson.Fragment(found)
