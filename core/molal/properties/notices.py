"""From checks to each row's notices."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import compress, repeat
from math import inf, prod
from typing import Any, NamedTuple, TypeVar

import numpy as np

from molal.model.ledger import Check, worded
from molal.properties.block import anywhere
from molal.properties.table import TABLE
from molal.theory.math import Value, where
from molal.theory.notices import Notice
from molal.theory.state import TINY, TRACE, State
from molal_schemas.species import Species

Made = TypeVar("Made")
OF_ONE = {name for name, entry in TABLE.items() if entry.of}


@dataclass
class Use:
    """What rests on a ledger."""

    rows: Value = False
    names: set[str] = field(default_factory=set)
    asked: set[Species] = field(default_factory=set)
    """The species of which a property was read."""
    traces: tuple[Species, ...] = ()
    """A species, if this use is of its trace value alone, in the rows that lack it."""
    offers_ions: bool = False
    """Each ion's γ is on offer, whether or not it is read."""


class Mark(NamedTuple):
    """A check that holds in some rows, and what it means there."""

    check: Check
    state: State
    rows: Value
    warns: bool
    names: set[str]


def _stakes(check: Check, state: State, use: Use) -> tuple[Value, Value]:
    """Return a check's stake in every property, and where it is too high in a species' own."""
    if not (check.stake and check.is_term):
        return check.stake(state) if check.stake else 2.0, False
    stake, m, own = check.stake(state), state.m, False
    for one in check.species:
        floor = TRACE * check.is_quiet if use.offers_ions and one.charge else inf
        floor = -1.0 if one in use.asked else floor
        own = own | (stake * prod(m[other] for other in check.without(one)) > 1) & (m[one] > floor)
    return stake * prod(m[one] for one in check.species) / (state.total + TINY), own


def marks_of(checks: Iterable[Check], state: State, use: Use, with_notes: bool) -> Iterator[Mark]:
    """Judge some checks. Small doubts of one sort add up, and then the larger of them warn."""
    sorts = defaultdict[str, list[Any]](list)
    for check in checks:
        if use.traces and use.traces[0] not in check.species:
            continue
        if anywhere(rows := use.rows & check.holds(state, use.traces)):
            sorts[check.message].append((check, rows, *_stakes(check, state, use)))
    for held in sorts.values():
        total = sum(where(rows, stake, 0.0) for _, rows, stake, _ in held)
        count = sum(1 * rows for _, rows, _, _ in held)
        for check, rows, stake, in_own in held:
            in_all = (stake > 1) | (total > 1) & (2 * stake * count > total)
            marks = [
                Mark(check, state, rows & with_notes, False, use.names),
                Mark(check, state, rows & in_all, True, use.names),
                Mark(check, state, rows & in_own, True, use.names & OF_ONE),
            ]
            yield from (mark for mark in marks if anywhere(mark.rows))


def _notices(marks: Sequence[Mark]) -> list[tuple[Notice, Mark | None]]:
    """Join the marks that hold in a row. A notice comes with its mark if it has a detail to add."""
    meant: dict[Any, list[Mark]] = {}
    for mark in marks:
        check = mark.check
        meant.setdefault((check.kind, check.message, check.item, check.detail), []).append(mark)
    items = defaultdict[Any, list[str]](list)
    found: list[tuple[Notice, Mark | None]] = []
    for (kind, message, item, detail), same in meant.items():
        warnings = [mark for mark in same if mark.warns]
        names = frozenset().union(*(mark.names for mark in warnings or same))
        listed = tuple(name for name in TABLE if name in names)
        head = Notice(kind, "warning" if warnings else "note", listed, message)
        if detail:
            found.append((head, same[0]))
        else:
            items[head].append(item)
    found += [(replace(head, text=worded(head.text, some)), None) for head, some in items.items()]
    return sorted(
        found, key=lambda one: (one[0].level == "note", one[0].kind != "input", one[0].text)
    )


def detailed(check: Check, state: State, rows: Any, text: str, make: Callable[[str], Made]) -> Any:
    """Make something of a check's words for each of some rows."""
    if not check.detail:
        return repeat(make(text))
    numbers, words = check.detail
    made = cache(lambda *x: make(": ".join(filter(None, [text, words(*x)]))))
    columns = [
        x[rows].tolist() if isinstance(x, np.ndarray) else [float(x)] * len(rows)
        for x in numbers(state)
    ]
    return map(made, *columns) if columns else repeat(made())


def notices_by_row(marks: Sequence[Mark], count: int) -> list[tuple[Notice, ...]]:
    """Word the marks, once for each pattern in which they hold."""
    pattern, listed_marks = np.zeros(count, int), [marks]
    if count > 1 and marks:
        held = np.array([np.broadcast_to(mark.rows, count) for mark in marks])
        packed = np.ascontiguousarray(np.packbits(held, axis=0).T)
        _, firsts, pattern = np.unique(packed.view(f"V{packed.shape[1]}")[:, 0], True, True)
        listed_marks = [[*compress(marks, row)] for row in held[:, firsts].T.tolist()]
    found = [*map(_notices, listed_marks)]
    plain = [tuple(notice for notice, _ in listed) for listed in found]
    by_row = [plain[index] for index in pattern.tolist()]
    for index, listed in enumerate(found):
        if any(mark for _, mark in listed):
            rows = np.flatnonzero(pattern == index)
            columns = [_filled(notice, mark, rows) for notice, mark in listed]
            for row, notices in zip(rows.tolist(), zip(*columns, strict=False), strict=False):
                by_row[row] = notices
    return by_row


def _filled(notice: Notice, mark: Mark | None, rows: Any) -> Any:
    if mark is None:
        return repeat(notice)
    kind, level, names = notice.kind, notice.level, notice.properties
    return detailed(
        mark.check, mark.state, rows, notice.text, lambda text: Notice(kind, level, names, text)
    )
