"""What the reader made of a file, beyond the values themselves."""

from ..data.reader import Series
from .basics import joined

_PERIODS = {
    "year": "Each value is taken as the total of its year.",
    "twelfth": "The decimal years are twelfths, so each value is taken as the total of the month that begins nearest.",
}


def _rows(count: int) -> str:
    return "1 row" if count == 1 else f"{count:,} rows"


def how_read(series: Series) -> str:
    counted = ""
    if series.counted:
        undated = _rows(len(series.left_out))
        counted = f"Counted {_rows(int(series.values.sum()))} by date; {undated} had no date. Only the counts are kept."
    weeks = series.week_start and f"Weeks start on {series.week_start}."
    return joined(counted, weeks, _PERIODS.get(series.kind, ""))
