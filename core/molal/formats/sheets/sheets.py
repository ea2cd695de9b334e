"""The cells of a CSV, TSV or xlsx file, row by row. Each pass reads the file afresh."""

import codecs
import csv
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, TextIO

from molal.errors import MolalError
from molal.formats.sheets.cells import Row, Sheet
from molal.formats.sheets.workbooks import workbook_sheet
from molal.formats.text import encodings_of, has_utf8_letter

MAX_LINE = 1_000_000


def _survey(path: Path) -> tuple[str, Counter[str]]:
    """Find the encoding of the whole file, and count its lines, commas and quotes."""
    with path.open("rb") as file:
        candidates, letters = encodings_of(file.read(4)), False
        for encoding in candidates:
            file.seek(0)
            decoder, counts = codecs.getincrementaldecoder(encoding)(), Counter[str]()
            try:
                while data := file.read(1 << 20):
                    letters = letters or has_utf8_letter(data)
                    text = decoder.decode(data)
                    counts.update({mark: text.count(mark) for mark in '\n\r,"\0'})
                    if counts["\0"] or (len(data) == 1 << 20 and not re.search("[\r\n]", text)):
                        raise MolalError(
                            f"{path} is not text, or has a line of over {MAX_LINE:,} characters"
                        )
                decoder.decode(b"", final=True)
            except UnicodeError:
                if letters and encoding == "utf-8":
                    raise MolalError(
                        f"{path} mixes UTF-8 with another encoding; save it as UTF-8"
                    ) from None
                continue
            return encoding, counts
    raise MolalError(f"{path} is not text in UTF-8, UTF-16 or Windows-1252")


def _lines(file: TextIO) -> Iterator[str]:
    while line := file.readline(MAX_LINE):
        if len(line) == MAX_LINE:
            raise csv.Error(f"a line is longer than the limit of {MAX_LINE:,} characters")
        yield line.rstrip("\x1a")


def _delimiter(head: list[str]) -> str:
    """Take the mark that parts the most words in one line. Decimal commas part only digits."""
    if head and (declared := re.fullmatch(r'"?sep=(.)"?[\r\n]*', head[0], re.IGNORECASE)):
        return declared[1]

    def support(mark: str) -> tuple[int, int]:
        rows = [row for line in head for row in csv.reader([line[:100_000]], delimiter=mark)]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        words = [
            sum(any(map(str.isalpha, cell)) for cell in row) if len(row) > 1 else 0 for row in rows
        ]
        headed = {len(row): count for count, row in sorted(zip(words, rows, strict=True)) if count}
        return max(((widths[width], count) for width, count in headed.items()), default=(0, 0))

    best = max("\t;,|", key=support)
    return best if any(support(best)) else ";"  # one column, whose commas are then decimal


def _text_sheet(path: Path) -> Sheet:
    encoding, counts = _survey(path)
    opened = partial(path.open, encoding=encoding, newline="")
    with opened() as file:
        delimiter = _delimiter(list(islice(iter(partial(file.readline, MAX_LINE), ""), 60)))

    def rows() -> Iterator[tuple[int, Row]]:
        with opened() as file:
            reader = csv.reader(
                _lines(file), delimiter=delimiter, skipinitialspace=delimiter != "\t", strict=True
            )
            last = 0
            try:
                for row in reader:
                    yield (last := reader.line_num), row
            except csv.Error as error:
                raise MolalError(
                    f"{path}, line {last + 1}: {error}; check the quotes there"
                ) from None

    commas = bool(counts['"'] if delimiter == "," else counts[","])
    return Sheet(str(path), rows, max(counts["\n"], counts["\r"]), commas)


def open_sheet(
    path: Path, sheet: str | None = None, has_samples: Callable[[Sheet], bool] = bool
) -> Sheet:
    """Open a table by its content. Of a workbook, take the one sheet that has samples."""
    try:
        if path.exists() and not path.is_file():
            raise MolalError(f"cannot read {path}: it is not a regular file")
        with path.open("rb") as file:
            start = file.read(4)
        if start == b"\xd0\xcf\x11\xe0":
            raise MolalError(f"{path} is an old or locked Excel file; save it as xlsx or CSV")
        return workbook_sheet(path, sheet, has_samples) if start == b"PK\3\4" else _text_sheet(path)
    except (OSError, zipfile.BadZipFile, csv.Error) as error:
        raise MolalError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None


def frame_sheet(frame: Any) -> Sheet:
    """Present a pandas DataFrame as a sheet. Its rows are numbered from 0."""
    header = [
        " ".join(map(str, one)) if isinstance(one, tuple) else str(one) for one in frame.columns
    ]

    def rows() -> Iterator[tuple[int, Row]]:
        yield -1, header
        for start in range(0, len(frame), 10_000):
            part = frame.iloc[start : start + 10_000].astype(object)
            yield from enumerate(part.where(part.notna(), "").to_numpy().tolist(), start)

    has_text = any(dtype.kind not in "fiuM" for dtype in frame.dtypes)
    return Sheet("the table", rows, len(frame), has_text)
