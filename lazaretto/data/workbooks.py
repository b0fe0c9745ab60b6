"""Excel workbooks as rows of cells. Their size is that of their data: formatting alone takes no room."""

import datetime
import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from .. import limits
from ..deadline import check_time
from ..errors import InputError
from .choices import Cell, Row

_UNREADABLE = "the file is not an Excel workbook that can be read; it may be damaged or have a password"
# A cell's address, where a value follows. One that has only a style closes at once.
_FILLED_CELL = re.compile(rb"""\sr=["']([A-Za-z]+)(\d{1,12})["'][^<>]*(?<!/)>\s*<(?!/)""")
_ROW_OF_BARE_CELLS = re.compile(rb"""\sr=["'](\d{1,12})["'][^<>]*>\s*<(?:\w+:)?c(?![^<>]*\sr=)[\s>]""")


def grids_of_workbook(content: bytes) -> dict[str, list[Row]]:
    """By the name of the sheet."""
    return _of_xlsx(content) if content.startswith(b"PK") else _of_xls(content)


def _check_cells(count: int) -> None:
    if count > limits.DATA_CELLS:
        raise InputError(f"the sheets span more than {limits.DATA_CELLS:,} cells; remove stray cells far from the data")


def _cell(value: object) -> Cell:
    if isinstance(value, datetime.date):
        return value.isoformat()
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else str(value)


def _rows(grid: Iterable[list]) -> list[Row]:
    return [(number, list(map(_cell, row))) for number, row in enumerate(grid, 1) if row.count("") < len(row)]


def _of_xlsx(content: bytes) -> dict[str, list[Row]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        _check_unpacked(zipfile.ZipFile(io.BytesIO(content)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return {name: _rows(book.get_sheet_by_name(name).to_python(skip_empty_area=False)) for name in book.sheet_names}
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        raise InputError(_UNREADABLE) from None


def _check_unpacked(archive: zipfile.ZipFile) -> None:
    if sum(entry.file_size for entry in archive.infolist()) > limits.DATA_BYTES:
        raise InputError(f"unpacked, the file is larger than the limit of {limits.DATA_BYTES / 1e6:g} MB")
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError("the file is an archive but not an .xlsx workbook; unpack it, or save it as .xlsx or CSV")
    _check_cells(sum(_span(archive.read(name)) for name in archive.namelist()))


def _span(xml: bytes) -> int:
    """A sheet is read as a full rectangle, so two far-apart values could ask for gigabytes."""
    rows = max((int(it[1]) for it in _ROW_OF_BARE_CELLS.finditer(xml)), default=0)
    columns = {b"A"}
    for found in _FILLED_CELL.finditer(xml):
        columns.add(found[1].upper())
        rows = max(rows, int(found[2]))
    last = max(columns, key=lambda letters: (len(letters), letters))
    return rows * sum((letter - 64) * 26**place for place, letter in enumerate(last[::-1][:9]))


def _of_xls(content: bytes) -> dict[str, list[Row]]:
    """With xlrd, which reads one sheet at a time and each row only as far as it goes."""
    import xlrd

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE and cell.value >= 1:
            with suppress(OverflowError):
                return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return "" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    grids = {}
    cells = 0
    try:
        book = xlrd.open_workbook(file_contents=content, on_demand=True, ragged_rows=True, logfile=io.StringIO())
        for name in book.sheet_names():
            check_time("reading the file")
            sheet = book.sheet_by_name(name)
            cells += sum(max(sheet.row_len(index), 1) for index in range(sheet.nrows))
            _check_cells(cells)
            grids[name] = _rows(list(map(value, row)) for row in sheet.get_rows())
            book.unload_sheet(name)
    except InputError:
        raise
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError, struct.error, LookupError, ValueError, AssertionError):
        raise InputError(_UNREADABLE) from None
    return grids
