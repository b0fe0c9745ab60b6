"""From bytes to text, where the file may not say how."""

import re
from collections.abc import Iterable

from ..errors import InputError, quoted
from ..files import unicode_encoding
from . import words

ENCODINGS = [
    "utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp932",
    "gb18030", "cp950", "cp949", "cp874", "cp850", "mac_roman",
]  # fmt: skip
_WESTERN = re.compile(r"[\0-\x7f\xa0À-ÖØ-öø-ÿ€–—‘’“”„…°µ§©®±·«»ºª†‡•²]*")


def decoded(content: bytes, chosen: str | None, names: Iterable[str] = ()) -> tuple[str, str]:
    """The text and its encoding. `names` that the user has typed, and that must occur in it, settle the code page."""
    encoding = chosen or unicode_encoding(content) or _code_page(content, [it for it in names if not it.isascii()])
    try:
        text = content.decode(encoding)
    except LookupError:
        raise InputError(f"unknown encoding {quoted(encoding)}") from None
    except UnicodeError:
        raise InputError(f"the file is not text in {encoding}; choose with --encoding, or save it as UTF-8") from None
    if "\0" in text[:5000]:
        raise InputError("the file is neither text nor an Excel workbook")
    return text.lstrip("\ufeff").rstrip("\x1a\0"), encoding.removesuffix("-sig")


def _code_page(content: bytes, names: list[str]) -> str:
    lines = dict.fromkeys(line[:2000] for line in content.split(b"\n") if not line.isascii())
    sample = b"\n".join(list(lines)[:5000])
    readings = {encoding: sample.decode(encoding, "replace") for encoding in ENCODINGS[2:]}
    for encoding, text in readings.items() if names else ():
        if all(name.casefold() in text.casefold() for name in names):
            return encoding
    # Western text has accents here and there; other scripts come in runs.
    if _WESTERN.fullmatch(readings["cp1252"]) and not re.search(r"[^\0-\x7f]{3}", readings["cp1252"]):
        return "cp1252"
    # A few headings are too little for statistics, but one of them is usually the word for "date".
    for encoding, text in readings.items():
        if "\ufffd" not in text and any(not it[0].isascii() for it in words.DATE.finditer(text[:2000])):
            return encoding
    from charset_normalizer import from_bytes

    best = from_bytes(sample[:100_000], cp_isolation=ENCODINGS[2:]).best()
    return best.encoding if best else "cp1252"
