"""The cells of an xlsx workbook."""

import datetime
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import repeat
from pathlib import Path
from typing import Any

from molal.errors import MolalError, needing
from molal.formats.sheets.cells import Percent, Row, Sheet, Unreadable
from molal_schemas.base import unknown

_MAX_SHARED_BYTES = 50_000_000
_UNCOMPUTED = (
    "the formula has no saved value; open the workbook in a spreadsheet program, let it "
    "calculate, and save it"
)


def _holds(archive: zipfile.ZipFile, folder: str, pattern: bytes) -> bool:
    for name in (name for name in archive.namelist() if folder in name):
        with archive.open(name) as file:
            data = b""
            while more := file.read(1 << 20):
                if re.search(pattern, data := data[-40:] + more):
                    return True
    return False


def _cell(cell: Any, written: Any, is_stale: bool) -> Any:
    """`written` is the same cell with its formula. Some programs save 0 for every formula."""
    value = cell.value
    if written is not None and written.data_type == "f":
        is_text = cell.data_type == "str"  # a formula that gives ""
        if (value is None and not is_text) or (is_stale and value == 0):
            return Unreadable.because(
                str(getattr(written.value, "text", written.value)), _UNCOMPUTED
            )
    if isinstance(value, bool | datetime.date | datetime.time | datetime.timedelta):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, int | float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return Percent(f"{value * 100:.13g} %")
    return "" if value is None else value


def workbook_sheet(path: Path, wanted: str | None, has_samples: Callable[[Sheet], bool]) -> Sheet:
    """Return the sheet that is wanted, or else the one that has samples."""
    with needing("tables"):
        import openpyxl

    with zipfile.ZipFile(path) as archive:
        loaded_whole = (one for one in archive.infolist() if "worksheets/" not in one.filename)
        if (
            sum(one.file_size for one in loaded_whole if one.filename.endswith(".xml"))
            > _MAX_SHARED_BYTES
        ):
            raise MolalError(
                f"{path} holds over {_MAX_SHARED_BYTES // 10**6} MB of text and styles; save it "
                "as CSV"
            )
        try:
            has_formulas = _holds(archive, "worksheets/", rb"<(\w+:)?f[ >/]")
            is_stale = _holds(archive, "workbook.xml", rb'fullCalcOnLoad="(1|true)"')
        except Exception as error:  # zlib and zipfile raise several kinds
            raise MolalError(f"{path} is damaged: {error}") from None

    def cells_of(name: str, data_only: bool) -> Iterator[Any]:
        with path.open("rb") as file:
            sheet = openpyxl.load_workbook(file, read_only=True, data_only=data_only)[name]
            sheet.reset_dimensions()  # some programs state them wrongly
            yield from sheet.iter_rows()

    def rows_of(name: str) -> Iterator[tuple[int, Row]]:
        formulas = cells_of(name, False) if has_formulas else repeat(repeat(None))
        try:
            for number, rows in enumerate(zip(cells_of(name, True), formulas, strict=False), 1):
                yield number, [_cell(*both, is_stale) for both in zip(*rows, strict=False)]
        except Exception as error:  # openpyxl raises many kinds for a damaged file
            raise MolalError(f"{path} is damaged: {error}") from None

    try:
        with path.open("rb") as file:
            sheets = {
                one.title: Sheet(str(path), partial(rows_of, one.title), one.max_row)
                for one in openpyxl.load_workbook(file, read_only=True).worksheets
            }
    except Exception as error:
        raise MolalError(f"{path} is not an xlsx workbook: {error}") from None
    if wanted is not None and wanted not in sheets:
        raise MolalError(f"{path}: {unknown('sheet', wanted, sheets)}")
    headed = (name for name, sheet in sheets.items() if has_samples(sheet))
    names = [wanted] if wanted else list(headed) or list(sheets)[:1]
    if len(names) != 1:
        raise MolalError(f"{path} has several sheets ({', '.join(names)}); name one as sheet")
    return sheets[names[0]]
