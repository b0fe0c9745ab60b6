"""Reading users' files: size, byte-order marks and encodings."""

import codecs
from pathlib import Path

from .errors import InputError, quoted

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot read {quoted(path)}: {error.strerror}") from None
    if len(content) > limit:
        raise InputError(f"{quoted(path.name)} is larger than the limit of {limit / 1e6:g} MB")
    return content


def unicode_encoding(content: bytes) -> str | None:
    """The Unicode encoding that the bytes declare or plainly use, if any."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:2000]
    if head.count(0) > len(head) / 5:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def decode_text(content: bytes) -> str:
    """The text of a model or scenario file, with plain line ends."""
    if content.startswith((b"%PDF", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError(
            "it is a PDF, a workbook or an archive; give a model or scenario file, SBML, or equations as text"
        )
    try:
        text = content.decode(unicode_encoding(content) or "cp1252")
    except UnicodeDecodeError:
        raise InputError("the file is not text in a known encoding; save it as UTF-8") from None
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
