"""Text and tables on a terminal."""

import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import TextIO

from rich.cells import cell_len
from rich.console import Console


def console_for(file: TextIO) -> Console:
    """Return a console that prints text as it is, 80 wide unless it is a terminal."""
    width = None if file.isatty() else 80
    return Console(file=file, width=width, markup=False, highlight=False, emoji=False)


def printable(text: str) -> str:
    """Show control characters in a user's text, so that they cannot drive the terminal."""
    return "".join(c if unicodedata.category(c) != "Cc" else repr(c)[1:-1] for c in text)


def print_table(
    console: Console,
    heads: Sequence[str],
    rows: Sequence[Sequence[str]],
    left: int = 99,
    most: int = 99,
) -> None:
    """Print a table whose `left` first columns are flush left. A head wraps past `most` letters.

    rich's own tables take 4 ms a column, which is too long for a long case.
    """
    widths, wrapped = [], []
    for head, *cells in zip(heads, *rows, strict=True):
        first, *below = head.split("\n")
        whole = [*first.split(), *below, *cells]
        widths.append(max(min(cell_len(first), most), *map(cell_len, whole), 1))
        wrapped.append([*textwrap.wrap(first, widths[-1], break_on_hyphens=False), *below])
    top = [*zip_longest(*map(reversed, wrapped), fillvalue="")][::-1]

    def line(cells: Sequence[str]) -> str:
        gaps = (" " * (width - cell_len(cell)) for width, cell in zip(widths, cells, strict=True))
        padded = (
            a + b if k < left else b + a for k, (a, b) in enumerate(zip(cells, gaps, strict=True))
        )
        return "  ".join(padded).rstrip()

    rule = "─" * (sum(widths) + 2 * len(widths) - 2)
    console.file.write("\n".join([*map(line, top), rule, *map(line, rows), ""]))


def paragraph(console: Console, text: str, lead: str = "  - ", indent: int = 4) -> None:
    """Print text: wrapped for a terminal, and else as one line, which a search of a log finds."""
    if not console.file.isatty():
        console.print(lead + printable(text), soft_wrap=True)
        return
    lines = textwrap.wrap(
        printable(text),
        console.width,
        initial_indent=lead,
        subsequent_indent=" " * min(len(lead), indent),
        break_on_hyphens=False,
        break_long_words=False,
    )
    console.print("\n".join(lines), soft_wrap=True)


def section(console: Console, title: str, items: Iterable[str]) -> None:
    if listed := list(items):
        console.print("\n" + title, style="bold")
        for item in listed:
            paragraph(console, item)
