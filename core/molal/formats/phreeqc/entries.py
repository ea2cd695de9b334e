"""A phase, a species or a named expression, with the options beneath it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from molal.formats.phreeqc.blocks import Block
from molal.formats.phreeqc.equations import Terms, unbalanced
from molal.formats.phreeqc.lines import Line, Unusable

# Numbers in fixed columns may touch: 1.5e-3-2.1e4.
_TOUCHING = re.compile(r"(?<=[0-9.])(?=[+-][0-9.])")


def option_table(text: str) -> dict[str, str]:
    """Return the meaning of each option, in PHREEQC's order. `logk=log_k` is a synonym."""
    return {word.partition("=")[0]: word.rpartition("=")[2] for word in text.split()}


@dataclass
class Entry:
    head: Line
    options: list[tuple[str, Line]] = field(default_factory=list)
    """The meaning of each option, or "" if it has none, and its line."""

    def last(self, *options: str) -> tuple[str, Line] | None:
        """Return the last of these options to be given, which replaces the others."""
        for given in reversed(self.options):
            if given[0] in options:
                return given
        return None

    def numbers(self, option: str, most: int) -> list[float]:
        """Return the numbers of an option, or none if it is not given."""
        given = self.last(option)
        return given[1].numbers(1, most) if given else []

    def check_options(self) -> None:
        if given := self.last(""):
            raise Unusable(given[1], f"unknown option {given[1].words[0]:.30}")

    def check_balance(self, made: Terms) -> None:
        """Refuse a reaction that makes or destroys anything, unless -no_check is given."""
        given = self.last("check", "no_check")
        if not (given and given[0] == "no_check") and (off := unbalanced(made)):
            raise Unusable(self.head, f"the equation does not balance in {off[0]:.30}")


def entries_of(block: Block, options: Mapping[str, str]) -> Iterator[Entry]:
    """Yield each line that is no option, with the options after it."""
    entry = None
    for line in block:
        if (option := line.option(options)) is None:
            if entry:
                yield entry
            entry = Entry(line)
        elif entry:
            text = line.text.replace("=", " ")
            words = (text if option in ("add_logk", "mb") else _TOUCHING.sub(" ", text)).split()
            entry.options.append((option, Line(line.text, words, line.path, line.number)))
    if entry:
        yield entry
