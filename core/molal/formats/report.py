"""Blocks of results as CSV, JSON or xlsx, written as they come."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from molal.errors import MolalError, needing
from molal.formats.states import Column, Computed
from molal_schemas.base import FORMAT_VERSION

_FORMULA = re.compile(r"\s*[=+\-@]")
_ANY_FORMULA = re.compile(r"\0\s*[=+\-@]")
_SIGNED = re.compile(r"\s*[+-][\d.,]*([eE][+-]?\d+)?\s*")


def as_text(text: str) -> str:
    """Keep a spreadsheet from reading a user's text as a formula."""
    risky = _FORMULA.match(text) and not _SIGNED.fullmatch(text)
    return "'" + text if risky else text


def _csv_cells(cells: Sequence[Any], delimiter: str) -> Iterable[str]:
    """Quote a column, where it needs that. The csv module would take twice as long."""
    texts = list(map(str, cells))
    whole = "\0" + "\0".join(set(texts))
    if not (_ANY_FORMULA.search(whole) or any(mark in whole for mark in f'"\r\n{delimiter}')):
        return texts

    @cache
    def quoted(text: str) -> str:
        text = as_text(text)
        needs_quotes = delimiter in text or '"' in text or "\n" in text or "\r" in text
        return '"' + text.replace('"', '""') + '"' if needs_quotes else text

    return map(quoted, texts)


def _numbers(block: Computed, column: Column, blank: Any) -> list[Any]:
    if column not in block.values:
        return [blank] * len(block.states)
    numbers: list[Any] = block.values[column].tolist()
    for row in np.flatnonzero(np.isnan(block.values[column])).tolist():
        numbers[row] = blank
    return numbers


def _header(block: Computed, columns: Sequence[Column]) -> list[str]:
    own = [*(column.header() for column in columns), "warnings", "error"]
    return [*block.states.labels, *(name + "'" * (name in block.states.labels) for name in own)]


def write_csv(
    blocks: Iterable[Computed],
    columns: Sequence[Column],
    file: TextIO,
    delimiter: str,
    is_plain: bool,
) -> None:
    """The rows of a table or a sweep have 13 digits, which are written much faster than 17."""
    form = delimiter.join(["%r" if is_plain else "%.13g"] * len(columns))
    for index, block in enumerate(blocks):
        if not index:
            file.write(delimiter.join(_csv_cells(_header(block, columns), delimiter)) + "\n")
        labels, notes = (
            [_csv_cells(one, delimiter) for one in part]
            for part in (block.states.labels.values(), block.notes())
        )
        rows = zip(*(_numbers(block, column, math.nan) for column in columns), strict=True)
        values = "\n".join(map(form.__mod__, rows)).replace("nan", "").split("\n")
        file.write("\n".join(map(delimiter.join, zip(*labels, values, *notes, strict=True))) + "\n")


def _entries(block: Computed, is_plain: bool) -> Iterator[dict[str, Any]]:
    labels = block.states.labels
    values = {column: numbers.tolist() for column, numbers in block.values.items()}
    for row in range(len(block.states)):
        given = {key: cells[row] for key, cells in labels.items()}
        entry: dict[str, Any] = given if is_plain else {"input": given}
        for (name, of), numbers in values.items():
            if not math.isnan(number := numbers[row]):
                value = number if math.isfinite(number) else None  # JSON has no −∞
                entry[name] = {**entry.get(name, {}), of: value} if of else value
        entry["warnings"] = block.texts(row)
        entry["errors"] = list(map(str, block.errors.get(row, ())))
        yield entry | {"notices": [*map(vars, block.notices[row])]}


def write_json(
    blocks: Iterable[Computed], columns: Sequence[Column], file: TextIO, is_plain: bool
) -> None:
    """Each plain solution has its own sources. The rows of a table or a sweep share theirs."""

    def text(value: Any, indent: int | None = None) -> str:
        return json.dumps(value, indent=indent, ensure_ascii=False, allow_nan=False)

    units = {column.property: column.unit() for column in columns if column.unit()}
    file.write(f'{{"version": {FORMAT_VERSION},\n"units": {text(units)},\n"results": [')
    sources, comma = {}, ""
    cited: dict[int, tuple[str, object]] = {}  # solutions that were computed together share theirs
    for block in blocks:
        if not is_plain:
            sources.update({str(source): source for source in block.sources.values()})
        elif id(block.sources) not in cited:
            listed = text([*map(vars, block.sources.values())], 2).replace("\n", "\n  ")
            cited[id(block.sources)] = f',\n  "sources": {listed}\n}}', block.sources
        for entry in _entries(block, is_plain):
            whole = text(entry, 2)[:-2] + cited[id(block.sources)][0] if is_plain else text(entry)
            file.write(f"{comma}\n{whole}")
            comma = ","
    shared = "" if is_plain else f',\n"sources": {text([*map(vars, sources.values())], 2)}'
    file.write(f"\n]{shared}}}\n")


def check_workbook(rows: int) -> None:
    """Refuse what cannot be written as a workbook."""
    with needing("tables"):
        import openpyxl  # noqa: F401
    if rows >= 2**20:
        raise MolalError(f"a workbook holds {2**20:,} rows at most; write CSV instead")


def write_xlsx(
    blocks: Iterable[Computed], columns: Sequence[Column], path: Path, notices: Sequence[str]
) -> None:
    """The results go on one sheet, and the notices and sources on another."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    book = Workbook(write_only=True)
    results, notes = book.create_sheet("results"), book.create_sheet("sources")
    results.freeze_panes = "A2"

    def cell(value: Any) -> Any:
        if isinstance(value, float) and math.isinf(value):
            value = str(value)
        if not isinstance(value, str) or not value:
            return None if value == "" else value
        made = WriteOnlyCell(results, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value))
        made.data_type = "s"  # never a formula
        return made

    sources, count = dict.fromkeys(notices), 0
    try:
        for block in blocks:
            if not count:
                results.append(list(map(cell, _header(block, columns))))
            check_workbook(count := count + len(block.states))
            sources.update(dict.fromkeys(map(str, block.sources.values())))
            values = (_numbers(block, column, None) for column in columns)
            for row in zip(*block.states.labels.values(), *values, *block.notes(), strict=True):
                results.append(list(map(cell, row)))
        for text in sources:
            notes.append([cell(text)])
    except BaseException:
        results.close()
        raise
    book.save(path)
