"""Links and scenario files, format 3. Both hold a whole Workspace; docs/links-and-files.md describes them."""

import base64
import binascii
import re
import unicodedata
import zlib
from collections.abc import Callable
from importlib import import_module
from typing import Any
from urllib.parse import parse_qsl

import orjson
import tomli_w

from .. import limits
from ..errors import InputError, at, quoted, unknown, validated
from ..model.catalogue import first_model
from ..model.toml import read_toml
from ..scenario.scenario import preset_scenario
from .lessons import started
from .migration import from_format_1, from_format_2
from .policies import check_options
from .state import Workspace

FORMAT = 3
LOCAL_ADDRESS = "http://127.0.0.1:8050/"
_SHORT_KEYS = ("model", "preset", "variant", "lesson")
_TRACKING_KEY = re.compile(r"utm_\w+|fbclid|gclid|msclkid|mc_[ce]id")  # added by mail and social sites


def fragment_of(workspace: Workspace) -> str:
    """The state as a URL fragment, which browsers keep out of requests and so out of server logs."""
    content = orjson.dumps(workspace.as_data())
    _check_size(len(content), limits.STATE_BYTES)
    packed = base64.urlsafe_b64encode(zlib.compress(content)).decode().rstrip("=")
    _check_size(len(packed), limits.LINK_CHARACTERS)
    return f"#v={FORMAT}&s={packed}"


def _check_size(size: int, limit: int) -> None:
    """Nothing is written that could not be opened again."""
    if size > limit:
        raise InputError(
            f"that would take {size / 1e6:.3g} MB to save, and the limit is {limit / 1e6:g} MB; "
            "remove some data, or some steps of the lesson"
        )


def page_address(link: str) -> str:
    """A link without its state."""
    address = re.split("[?#]", link)[0]
    if not re.fullmatch(r"https?://\S{1,500}", address):
        raise InputError("the page's address should start with http:// or https://")
    return address


def read_link(link: str) -> Workspace:
    """Open a full link, or a short one such as /?model=sepihr&preset=fig10."""
    with at("this link cannot be opened"):
        address, _, fragment = link.strip().partition("#")
        pairs = parse_qsl(f"{address.partition('?')[2]}&{fragment}", keep_blank_values=True)
        keys = {key: value for key, value in pairs if not _TRACKING_KEY.fullmatch(key)}
        if "v" in keys or "s" in keys:
            _check_keys(keys, ("v", "s"))
            if not keys.get("v") or not keys.get("s"):
                raise InputError("it is cut short")
            return _reader(keys["v"])(_unpacked(keys["s"]))
        _check_keys(keys, _SHORT_KEYS)
        if not all(keys.values()):
            raise InputError("it is cut short")
        name = keys.get("model", first_model())
        fresh = Workspace.fresh(preset_scenario(name, None, keys.get("preset"), keys.get("variant")))
        if "lesson" not in keys:
            return fresh
        if keys["lesson"] not in (lessons := fresh.scenario.model.file.lessons):
            raise unknown("lesson", keys["lesson"], lessons)
        return started(fresh, keys["lesson"])


def _check_keys(keys: dict[str, str], allowed: tuple[str, ...]) -> None:
    for key in keys:
        if key not in allowed:
            raise unknown("key", key, allowed)


def _reader(version: object) -> Callable[[Any], Workspace]:
    readers = {"1": from_format_1, "2": from_format_2, "3": _from_format_3}
    if str(version) not in readers:
        raise InputError(f"it has format {quoted(version)}, and this version of Lazaretto reads formats 1 to {FORMAT}")
    return readers[str(version)]


def read_state(version: object, data: Any) -> Workspace:
    """From the plain data of any format."""
    return _reader(version)(data)


def _from_format_3(data: Any) -> Workspace:
    workspace = validated(Workspace, data)
    steps = workspace.lesson.steps if workspace.lesson else ()
    for stage in (workspace, workspace.aside, *(step.stage for step in steps)):
        if stage:
            check_options(stage)
    return workspace


def _unpacked(text: str) -> Any:
    inflate = zlib.decompressobj()
    try:
        content = inflate.decompress(base64.urlsafe_b64decode(text + "=" * (-len(text) % 4)), limits.STATE_BYTES)
        if inflate.unconsumed_tail:
            raise InputError(f"it unpacks to more than {limits.STATE_BYTES / 1e6:g} MB")
        if inflate.eof:
            return orjson.loads(content)
    except InputError:
        raise
    except (binascii.Error, zlib.error, ValueError):
        pass
    raise InputError("it is cut short or damaged; copy the whole address again")


def file_text(workspace: Workspace) -> str:
    body = tomli_w.dumps(
        {"scenario_format": FORMAT} | workspace.as_data(), multiline_strings=not _has_return(workspace)
    )
    text = "# A Lazaretto scenario. Open it from the page's Share menu, or with `lazaretto run FILE`.\n" + body
    _check_size(len(text.encode()), limits.STORED_BYTES)
    fragment_of(workspace)  # the page opens a file by putting it into the address
    return text


def _has_return(workspace: Workspace) -> bool:
    """Multi-line TOML strings would turn a carriage return in a name into a plain line end."""
    return "\\r" in workspace.model_dump_json()


def is_xml(text: str) -> bool:
    return text.lstrip().startswith("<")


def is_equations(text: str) -> bool:
    """A derivative, and nothing that marks a model or scenario file."""
    if re.search(
        r"^\s*(?:[\"']?(?:scenario_)?format[\"']?\s*=|\[+\s*(?:parameters|compartments|flows|scenario|assumptions)\b)",
        text,
        re.M,
    ):
        return False
    plain = unicodedata.normalize("NFKD", text)
    return bool(re.search(r"[d∂]\}*\s*t\b|\\dot|\\partial|\\prime|\u0307|['′’]\s*(?:\(t\))?\s*&?\s*=|d\s*\\tau", plain))


def is_scenario_file(text: str) -> bool:
    return not is_xml(text) and not is_equations(text) and "scenario_format" in read_toml(text)


def read_file(text: str, infected: list[str] | None = None) -> Workspace:
    """Open a scenario file, or a model file, an SBML file or equations with their default values."""
    if not text.strip():
        raise InputError("the file is empty")
    if is_xml(text):
        text = import_module("lazaretto.sbml.reader").toml_of(text, infected)  # by name: it is slow to load
    elif is_equations(text):
        from ..paste.reader import read_equations, with_setting  # Lark takes a moment to load

        text = text if infected is None else with_setting(text, "infected", ", ".join(infected))
        text = read_equations(text).model.text
    data = read_toml(text)
    if not {"scenario_format", "scenario", "assumptions"}.intersection(data):
        return Workspace.fresh(preset_scenario(None, text, None, None))
    if "scenario_format" not in data:
        raise InputError('"scenario_format" is missing')
    return _reader(data.pop("scenario_format"))(data)
