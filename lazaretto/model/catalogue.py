"""The models that can be opened by name: the built-in ones, and those in the folder named by LAZARETTO_MODELS."""

import os
from functools import lru_cache
from importlib.resources import files
from pathlib import Path

from .. import limits
from ..errors import InputError, quoted, unknown
from ..files import decode_text, read_bytes
from .toml import read_toml

FOLDER_VARIABLE = "LAZARETTO_MODELS"


def model_texts() -> dict[str, str]:
    """Every model's text by its name, in the order of the picker."""
    return _texts(os.environ.get(FOLDER_VARIABLE, ""))


def model_text(name: str) -> str:
    if built_in := _texts("").get(name):  # asked for hundreds of times in a request, and the environment is slow
        return built_in
    texts = model_texts()
    if name not in texts:
        raise unknown("model", name, texts)
    return texts[name]


def first_model() -> str:
    return next(iter(model_texts()))


def read_model_file(path: Path) -> str:
    return decode_text(read_bytes(path, limits.STORED_BYTES))


@lru_cache(maxsize=1)
def sections() -> dict[str, list[str]]:
    """The built-in models' names, under the headings of the picker."""
    return read_toml((files("lazaretto.models") / "index.toml").read_text("utf-8"))


@lru_cache(maxsize=4)
def _texts(folder: str) -> dict[str, str]:
    built_in = files("lazaretto.models")
    texts = {name: (built_in / f"{name}.toml").read_text("utf-8") for names in sections().values() for name in names}
    if folder and not Path(folder).is_dir():
        raise InputError(f"{quoted(folder)} is not a folder")
    for path in sorted(Path(folder).glob("*.toml")) if folder else ():
        # The prefix keeps links to a built-in model and to an operator's model apart, today and in later releases.
        texts[f"local/{path.stem}"] = read_model_file(path)
    return texts
