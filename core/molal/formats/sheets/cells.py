"""A sheet as rows of cells, whatever its file."""

from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple, Self

Row = Sequence[Any]
"""Cells: text, or in a workbook or a DataFrame also numbers. An empty one is ""."""

MAX_COLUMNS = 2000


class Percent(str):
    """A number that a workbook shows as a percentage, as it is shown."""


class Unreadable(str):
    """A cell that has no one value."""

    cause: str

    @classmethod
    def because(cls, text: str, cause: str) -> Self:
        cell = cls(text)
        cell.cause = cause
        return cell


class Sheet(NamedTuple):
    name: str
    rows: Callable[[], Iterator[tuple[int, Row]]]
    """Yields each row with its number in the file."""
    length: int | None
    """About how many rows there are."""
    may_hold_commas: bool = True
    place: str = "row"
    """What those numbers count."""


def is_blank(row: Row) -> bool:
    return not row or (
        (row[0] == "" or str(row[0]).isspace()) and not "".join(map(str, row)).strip()
    )


def columns_of(rows: Sequence[Row], width: int) -> list[Row]:
    """Return the columns of some rows: at least so many, and all of one length."""
    columns: list[Row] = list(zip_longest(*rows, fillvalue=""))
    return columns + [("",) * len(rows)] * (width - len(columns))
