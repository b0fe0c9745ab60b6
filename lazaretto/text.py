"""Numbers and names as people read and type them."""

import datetime
import math
import re
from collections.abc import Sequence
from decimal import Decimal

from .errors import InputError, quoted

MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
COUNTS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve")
_SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_FROM_SUPERSCRIPTS = {raised: plain for plain, raised in _SUPERSCRIPTS.items()}


def number(value: float | None, digits: int = 3) -> str:
    """33,495 or 4.9 or 0.018 or 8×10⁻⁵: whole when large, else to `digits` significant digits."""
    if value is None or math.isnan(value):
        return "undefined"
    size = abs(value)
    if math.isinf(value):
        text = "∞"
    elif size == 0:
        return "0"
    elif size < 1e-4 or size >= 1e13:
        mantissa, exponent = f"{size:.{digits - 1}e}".split("e")
        text = f"{float(mantissa):g}×10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
    elif size >= 10 ** (digits - 1):
        text = f"{size:,.0f}"
    else:
        text = f"{float(f'{size:.{digits}g}'):,.{digits}g}"
    return "−" + text if value < 0 else text


def rounded(value: float) -> str:
    """33,500 for 33,495: three significant digits at any size, for a headline."""
    return number(float(f"{value:.3g}"))


def reproduction_number(value: float | None) -> str:
    """Two decimals, and as many more as it takes to tell the value from 1."""
    if value is None or math.isnan(value):
        return "undefined"
    if value >= 1000 or 0 < value < 0.01:
        return number(value, 2)
    decimals = 2
    while side_of_one(value) and round(value, decimals) == 1:
        decimals += 1
    return f"{value:.{decimals}f}"


def finite(value: float) -> float | None:
    """As output has it: None for what is undefined."""
    return float(value) if math.isfinite(value) else None


def side_of_one(value: float) -> int:
    """1 above the threshold, -1 below, and 0 where only rounding error could tell."""
    return 0 if abs(value - 1) < 1e-10 else 1 if value > 1 else -1


def exact(value: float) -> str:
    """The shortest text that reads back as exactly this value."""
    return re.sub(r"e\+?(-?)0*", r"e\1", repr(float(value) + 0.0).removesuffix(".0"))


def written_out(value: float) -> str:
    """As `exact`, but 0.00008 for 8e-5, wherever that fits a field."""
    plain = format(Decimal(exact(value)), "f")
    return plain if len(plain) <= max(len(exact(value)), 10) else exact(value)


def percent(share: float, digits: int = 2) -> str:
    """41% or 6.8%; never rounded to 0% or 100% when it is neither."""
    value = abs(share) * 100
    while digits < 5 and value != 100 and number(value, digits) == "100":
        digits += 1
    if value < 100 and number(value, digits) == "100":
        return "over 99.99%"
    return "under 0.01%" if 0 < value < 0.01 else number(value, digits) + "%"


def days(count: float, digits: int = 3) -> str:
    shown = number(count, digits)
    return f"{shown} day" if shown == "1" else f"{shown} days"


def weeks_or_days(count: float, digits: int = 3) -> str:
    """ "six weeks" for 42, and "40 days" for 40."""
    weeks, rest = divmod(round(count, 9), 7)
    if rest or not 1 <= weeks <= len(COUNTS):
        return days(count, digits)
    return "a week" if weeks == 1 else f"{COUNTS[int(weeks) - 1]} weeks"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?", "!")) else ".")


def in_sentence(label: str) -> str:
    """Lower the first letter of a label, unless it starts with a symbol or an acronym."""
    return label[0].lower() + label[1:] if re.match(r"[A-Z][a-z]{2}|(In|At|On|No) ", label) else label


def typed_number(text: str) -> float:
    """Read 0.006, 0,006, 6e-3 or 1,000,000. A lone comma that could be either mark is refused."""
    plain = re.sub(r"[\s_]", "", text).replace("−", "-")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", plain):
        whole, decimal = plain.replace(",", ""), plain.replace(",", ".")
        raise InputError(f"{quoted(text)} could mean {whole} or {decimal}; type one of those")
    grouped = re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", plain)
    try:
        value = float(plain.replace(",", "" if grouped else "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{quoted(text)} is not a number")
    return value


def field_number(text: str) -> float:
    """For the page's fields, which also take what the page writes (10,000, 82% and 8×10⁻⁵) and fractions (1/8)."""
    plain = re.sub(r"\s", "", text)
    divisor = 100 if plain.endswith("%") else 1
    above, is_fraction, below = plain.removesuffix("%").partition("/")
    try:
        value = _written_number(above) / (_written_number(below) if is_fraction else 1) / divisor
    except (InputError, ZeroDivisionError):
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{quoted(text)} is not a number" if text.strip() else "it needs a number")
    return float(f"{value:.15g}") if divisor > 1 else value


def _written_number(plain: str) -> float:
    if power := re.fullmatch(r"(.+)[×x*]10(?:\^(.+)|(⁻?[⁰¹²³⁴-⁹]+))", plain):
        plain = f"{power[1]}e{power[2] or power[3].translate(_FROM_SUPERSCRIPTS)}"
    is_grouped = re.fullmatch(r"[-+−]?[1-9]\d{0,2},\d{3}", plain)
    return typed_number(plain.replace(",", "") if is_grouped else plain)


def field_percentage(text: str) -> float:
    """For a field that is in per cent: 60 for "60" or "60%", and 25 for "1/4"."""
    is_share = text.strip().endswith("%") or "/" in text
    return float(f"{field_number(text) * 100:.12g}") if is_share else field_number(text)


def date(day: datetime.date) -> str:
    return f"{day.day} {MONTHS[day.month - 1][:3]} {day.year}"
