"""Text and tables on a terminal."""

import textwrap
import unicodedata
from collections.abc import Iterable
from typing import TextIO

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text


def console_for(file: TextIO) -> Console:
    """Return a console that prints text as it is, 80 wide unless it is a terminal."""
    width = None if file.isatty() else 80
    return Console(file=file, width=width, markup=False, highlight=False, emoji=False)


def printable(text: str) -> str:
    """Show control characters in a user's text, so that they cannot drive the terminal."""
    return "".join(c if unicodedata.category(c) != "Cc" else repr(c)[1:-1] for c in text)


def new_table(*headers: str) -> Table:
    return Table(
        *headers, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0)
    )


def print_table(console: Console, table: Table) -> None:
    """Print a table without the spaces that pad its lines."""
    for segments in console.render_lines(table, pad=False):
        line = Text.assemble(*((segment.text, segment.style or "") for segment in segments))
        line.rstrip()
        console.print(line, soft_wrap=True)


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
