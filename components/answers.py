"""Recent answers, as JSON. A class on one lesson asks for the same few hundred slider positions again and again.

An answer depends on nothing but its key, so sharing it shows no one another's settings. Work that is
interrupted raises, and so leaves nothing here.
"""

import hashlib
import threading
from collections.abc import Callable, Sequence

import orjson
from cachetools import LRUCache
from dash import no_update

from lazaretto import limits
from lazaretto.errors import in_full

from .prebuilt import as_json


def _size(parts: list[bytes]) -> int:
    return sum(map(len, parts))


_kept: LRUCache = LRUCache(limits.KEPT_ANSWER_BYTES, getsizeof=_size)
_guard = threading.Lock()


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(in_full(parts)).encode()).hexdigest()[:32]


def is_kept(key: str) -> bool:
    with _guard:
        return key in _kept


def remembered(key: str, render: Callable[[], object]) -> object:
    """What `render` returns, ready for Dash to send. It may hold components and arrays."""
    return remembered_each(key, lambda: [render()])[0]


def remembered_each(key: str, render: Callable[[], Sequence[object]]) -> tuple[object, ...]:
    """The same for the outputs of a callback, of which some may be `no_update`."""
    with _guard:
        found = _kept.get(key)
    if found is None:
        found = [b"" if part is no_update else as_json(part) for part in render()]
        if _size(found) < limits.KEPT_ANSWER_BYTES / 100:
            with _guard:
                _kept[key] = found
    return tuple(orjson.Fragment(part) if part else no_update for part in found)
