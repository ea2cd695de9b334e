"""log K of an entry as a TemperatureFunction, with the named expressions that it adds."""

from collections.abc import Iterable
from itertools import zip_longest
from math import isfinite, log

from molal.formats.phreeqc.blocks import Block
from molal.formats.phreeqc.entries import Entry, entries_of, option_table
from molal.formats.phreeqc.lines import Line, Unusable
from molal.theory.water import GAS_CONSTANT
from molal_schemas.quantities import ROOM_TEMPERATURE

LOG_K_OPTIONS = """
    log_k logk=log_k delta_h deltah=delta_h analytical_expression=analytic analytic a_e=analytic
    ae=analytic
"""
ADDING_OPTIONS = "add_logk add_log_k=add_logk"
MAX_NESTING = 20
_OPTIONS = option_table(f"{LOG_K_OPTIONS} ln_alpha1000 {ADDING_OPTIONS} vm")

Part = tuple[float, list[float]]
"""A multiple of a function."""


def total(parts: Iterable[Part], line: Line) -> list[float]:
    scaled = ([factor * a for a in function] for factor, function in parts)
    function = [sum(column) for column in zip_longest(*scaled, fillvalue=0.0)]
    if not all(map(isfinite, function)):
        raise Unusable(line, "log K is too large")
    return function


def _joules(line: Line) -> float:
    """The unit is kilo if it starts with k, and calories if it holds a c. By default it is kJ."""
    unit = "".join(line.words[2:3]).lower()
    unit = unit if unit[:1].isalpha() else "kj"
    return (4.184 if "c" in unit else 1.0) * (1e3 if unit[0] == "k" else 1.0)


def _own(entry: Entry) -> list[float]:
    """The analytical expression, in six terms, or else van 't Hoff's, in one or two."""
    Tr = ROOM_TEMPERATURE
    if given := entry.last("analytic", "ln_alpha1000"):
        scale = 1.0 if given[0] == "analytic" else 1 / (1000 * log(10))
        if any(A := [scale * a for a in given[1].numbers(1, 6)]):
            A += [0.0] * 5
            at_room = (
                A[0] + A[1] * Tr + A[2] / Tr + A[3] * log(Tr, 10) + A[4] / Tr**2 + A[5] * Tr**2
            )
            return [at_room, A[2], A[3] / log(10), A[1], A[5], A[4]]
    (at_room,) = entry.numbers("log_k", 1) or [0.0]
    if not (given := entry.last("delta_h")):
        return [at_room]
    heat = given[1].numbers(1, 1)[0] * _joules(given[1])
    return [at_room, -heat / (GAS_CONSTANT * log(10))]


class Expressions:
    """The NAMED_EXPRESSIONS of a database. Their names hold in any letter case."""

    def __init__(self, blocks: Iterable[Block]) -> None:
        entries = (entry for block in blocks for entry in entries_of(block, _OPTIONS))
        self._entries = {entry.head.words[0].lower(): entry for entry in entries}
        self._functions: dict[str, list[float]] = {}

    def log_k(self, entry: Entry) -> list[float]:
        return total(self._parts(entry, 0), entry.head)

    def _parts(self, entry: Entry, depth: int) -> list[Part]:
        parts = [(1.0, _own(entry))]
        for option, line in entry.options:
            if option == "add_constant":
                parts.append((1.0, line.numbers(1, 1)))
            elif option == "add_logk":
                (factor,) = line.numbers(2, 1, needed=False) or [1.0]
                parts.append((factor, self._named(line, depth + 1)))
        return parts

    def _named(self, line: Line, depth: int) -> list[float]:
        name = "".join(line.words[1:2])
        if not (entry := self._entries.get(key := name.lower())):
            raise Unusable(line, f"-add_logk needs the named expression {name[:30]!r}")
        if depth > MAX_NESTING:
            raise Unusable(
                line, f"named expressions form a circle, or nest over {MAX_NESTING} deep"
            )
        if key not in self._functions:
            entry.check_options()
            parts = self._parts(entry, depth)
            if len({len(function) > 2 for _, function in parts if any(function)}) > 1:
                why = "the expression mixes log_k with an analytical form, so PHREEQC would drop it"
                raise Unusable(entry.head, why)
            self._functions[key] = total(parts, entry.head)
        return self._functions[key]
