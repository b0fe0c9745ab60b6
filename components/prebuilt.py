"""Components as JSON, so that those which do not change are built once."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

import orjson

Render = TypeVar("Render", bound=Callable[..., Any])


def _plain(value: Any) -> Any:
    return list(value) if isinstance(value, tuple) else value.to_plotly_json()


def as_json(content: object) -> bytes:
    """It may hold components and arrays."""
    dumped = orjson.dumps(content, default=_plain, option=orjson.OPT_SERIALIZE_NUMPY)
    return bytes(memoryview(dumped))  # a copy to keep: orjson's own buffer is larger than its content


def prebuilt(render: Render) -> Render:
    """For a function of hashable arguments that returns one component. The result can only be another's child."""

    @lru_cache(maxsize=1024)
    @wraps(render)
    def built(*arguments: Any) -> orjson.Fragment:
        return orjson.Fragment(as_json(render(*arguments)))

    return cast(Render, built)
