"""The numbers in a column, whose decimal mark the column itself decides."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from molal.formats.sheets.cells import Row
from molal_schemas.numbers import split_quantity

_LEADING = re.compile(r"\s*[<+-]?\s*([\d.,]+)")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def _evidence(cell: Any) -> str | None:
    """Return the decimal mark that a cell proves, if any."""
    match = _LEADING.match(cell) if isinstance(cell, str) else None
    digits = match[1] if match else ""
    marks = re.sub(r"\d", "", digits)
    if not marks or digits == marks or _EITHER.fullmatch(digits):
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else {".": ",", ",": "."}[marks[-1]]


def decimal_marks(rows: Iterable[Row], columns: Sequence[int]) -> dict[int, str]:
    """Return each column's mark: "." or ",", or "?" where 1.500 and 1,500 are both in doubt.

    A column that shows no mark has "" instead, unless another column shows a comma.
    """
    found: dict[int, set[str | None]] = {index: set() for index in columns}
    for row in rows:
        for index, marks in found.items():
            cell = row[index] if index < len(row) else ""
            if isinstance(cell, str) and ("," in cell or ("." not in marks and "." in cell)):
                marks.add(_evidence(cell))
    silent = "?" if any("," in marks for marks in found.values()) else ""
    shown = {index: marks - {None} for index, marks in found.items()}
    return {
        i: "?" if len(marks) > 1 else next(iter(marks), None) or silent
        for i, marks in shown.items()
    }


def read_cell(cell: Any, mark: str) -> tuple[float, str]:
    """Return the number in a cell, and any unit after it."""
    if isinstance(cell, str) and (match := _LEADING.match(cell)):
        digits = match[1]
        if _EITHER.fullmatch(digits) and mark in (".", ","):
            plain = digits.replace(mark, ".") if mark in digits else re.sub("[.,]", "", digits)
            cell = cell.replace(digits, plain, 1)
        elif _EITHER.fullmatch(digits) and (mark == "?" or "," in digits):
            raise ValueError(
                f"{digits} is ambiguous, and its column does not show its decimal mark; give "
                "decimal as point or comma"
            )
    return split_quantity(cell)


def is_grouped(cell: Any, mark: str) -> bool:
    """Tell whether a cell is read in thousands, though it would be a decimal in another column."""
    match = _LEADING.match(cell) if isinstance(cell, str) else None
    return bool(match and _EITHER.fullmatch(match[1]) and mark in (".", ",") and mark not in cell)


def read_plain(cells: Sequence[Any], mark: str) -> Any:
    """Return a column at speed, with NaN for each cell that needs `read_cell`."""
    if mark == "?":
        return np.full(len(cells), np.nan)
    if mark == ",":
        cells = [
            c if not isinstance(c, str) else "" if "." in c else c.replace(",", ".") for c in cells
        ]
    try:
        return np.fromiter(map(float, cells), float, len(cells))
    except (ValueError, TypeError, OverflowError):
        return np.fromiter(map(_float_or_nan, cells), float, len(cells))


def _float_or_nan(cell: Any) -> float:
    try:
        return float(cell or "nan") if isinstance(cell, str) else float(cell)
    except (ValueError, TypeError, OverflowError):
        return np.nan
