"""The lines of a PHREEQC file, with their options and numbers."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from molal.errors import MolalError

_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
# What may cling to the last number without changing its meaning: 1.5, or 1.5(2).
_REMARK = re.compile(r"\W*|[(\[±].*")
_DASHED = re.compile(r"[−–—]\.?\d")
_LARGEST = 1e100


class Line(NamedTuple):
    """A logical line, and where it starts."""

    text: str
    words: list[str]
    path: Path
    number: int

    @property
    def place(self) -> str:
        return f"{self.path.name}, line {self.number}"

    def error(self, message: str) -> MolalError:
        """Return the refusal of the whole file."""
        return MolalError(f"{self.path}, line {self.number}: {message}")

    def option(self, options: Mapping[str, str]) -> str | None:
        """Return the meaning of the option that starts the line: "" if unknown, None if none does.

        After a hyphen it may be cut short, and is then the first option that starts so.
        """
        word = self.words[0].lower().partition("=")[0]
        if word[:1] != "-" or not word[1:2].isalpha():
            return options.get(word)
        return next((options[name] for name in options if name.startswith(word[1:])), "")

    def numbers(self, start: int, most: int, needed: bool = True) -> list[float]:
        """Return the numbers from a word on. Whatever follows them is ignored, as by PHREEQC.

        PHREEQC takes 0,07 as 0 and 1D-3 as 1. Such a word is refused here.
        """
        words, found = self.words[start : start + most], list[float]()
        for word, following in zip(words, [*words[1:], ""], strict=False):
            match = _NUMBER.match(word)
            if not (match or _DASHED.match(word) or (needed and not found)):
                break
            rest = word[match.end() :] if match else word
            doubtful = rest and (not _REMARK.fullmatch(rest) or _NUMBER.match(following))
            if not match or doubtful or abs(float(match[0])) > _LARGEST:
                raise Unusable(self, f"expected a number, not {word[:30]!r}")
            found.append(float(match[0]))
        if needed and not found:
            raise Unusable(self, "the numbers are missing")
        return found


class Unusable(Exception):
    """A fault that costs one record."""

    def __init__(self, line: Line, why: str) -> None:
        super().__init__(f"{line.place}: {why}")
        self.line = line
        self.why = why


def is_number(word: str) -> bool:
    return bool(_NUMBER.fullmatch(word))


def lines_of(text: str, path: Path) -> Iterator[Line]:
    """Yield the lines. # starts a comment, ; ends a line, and \\ joins two with nothing between."""
    pending: list[str] = []
    for number, physical in enumerate([*text.split("\n"), ""], 1):
        code = physical.partition("#")[0].rstrip()
        if code.endswith("\\"):
            pending.append(code[:-1])
        elif code or pending:
            for part in "".join([*pending, code]).split(";"):
                if words := part.split():
                    yield Line(part.strip(), words, path, number - len(pending))
            pending = []
