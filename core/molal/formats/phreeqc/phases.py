"""The PHASES block."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from molal.formats.phreeqc.blocks import Block
from molal.formats.phreeqc.entries import Entry, entries_of, option_table
from molal.formats.phreeqc.equations import Terms, equation_of, negated, split_charge, summed
from molal.formats.phreeqc.lines import Line, Unusable, is_number
from molal.formats.phreeqc.log_k import (
    ADDING_OPTIONS,
    LOG_K_OPTIONS,
    MAX_NESTING,
    Expressions,
    total,
)
from molal.formats.phreeqc.losses import Losses
from molal.formats.phreeqc.names import Names
from molal_schemas.base import did_you_mean

_OPTIONS = option_table(
    f"no_check check {LOG_K_OPTIONS} {ADDING_OPTIONS} add_constant t_c p_c omega vm"
)
_STATE = re.compile(r"\([sgSG]\)")
_CM3 = {"cm3": 1.0, "dm3": 1e3, "m3": 1e6}


@dataclass
class _Phase:
    name: Line
    body: Entry | None
    """The equation and its options."""
    fault: Unusable | None = None


def _continues(stray: Entry, body: Entry, last: bool) -> bool:
    """Tell whether a line with no equation may be a slip inside the phase before it."""
    word, *rest = stray.head.words
    if rest and is_number(rest[0]) and (not last or did_you_mean(word, _OPTIONS)):
        return True
    return bool(stray.options) and not body.last("log_k", "analytic")


def _phases(block: Block) -> Iterator[_Phase]:
    """Yield each name, with the equation that follows it."""
    entries = list(entries_of(block, _OPTIONS))[::-1]
    phase = None
    while entries:
        entry = entries.pop()
        if not entry.options and entries and "=" in entries[-1].head.text:
            yield (phase := _Phase(entry.head, entries.pop()))
            continue
        fault = Unusable(entry.head, "expected an option, or a phase's name and then its equation")
        if phase and phase.body and _continues(entry, phase.body, last=not entries):
            phase.fault = fault
        elif entries or entry.options:
            yield (phase := _Phase(entry.head, entry if entry.options else None, fault))


def _molar_volume(body: Entry) -> str | None:
    if not (given := body.last("vm")):
        return None
    unit = next((word for word in given[1].words[2:] if not is_number(word)), "").lower()
    factor = next((_CM3[name] for name in _CM3 if name in unit and unit[0].isalpha()), 1.0)
    return f"{given[1].numbers(1, 1)[0] * factor!r} cm^3/mol"


def _critical(body: Entry, option: str, unit: str) -> str | None:
    (value,) = body.numbers(option, 1) or [0.0]
    if value < 0:
        raise Unusable(body.head, f"the phase's -{option} is negative")
    return f"{value!r} {unit}" if value else None


def _constants(body: Entry) -> dict[str, Any]:
    return {
        "molar_volume": _molar_volume(body),
        "critical_temperature": _critical(body, "t_c", "K"),
        "critical_pressure": _critical(body, "p_c", "atm"),
        "acentric_factor": next(iter(body.numbers("omega", 1)), None),
    }


class Phases:
    """Every phase as a record, and as a mineral or else a notice. A later one replaces."""

    def __init__(
        self, blocks: Iterable[Block], expressions: Expressions, names: Names, losses: Losses
    ) -> None:
        self._expressions, self._names = expressions, names
        self._phases: dict[str, _Phase] = {}
        self._reactions: dict[str, dict[str, Any]] = {}
        self.records: list[dict[str, Any]] = []
        self.minerals: list[dict[str, Any]] = []
        self.notices: list[dict[str, Any]] = []
        for phase in [phase for block in blocks for phase in _phases(block)]:
            if phase.body or phase.name.words[0].lower() not in self._phases:
                self._phases[phase.name.words[0].lower()] = phase
        for key, phase in self._phases.items():
            try:
                reaction = self._reaction(key, 0)
            except Unusable as fault:
                self._refuse(phase, f"cannot be used: {fault}")
                losses.leave_out(fault, [])
                continue
            self._add_mineral(phase, reaction)
            try:
                assert phase.body
                self.records.append(reaction | _constants(phase.body))
            except Unusable as fault:
                losses.leave_out(fault, [])

    def _refuse(self, phase: _Phase, why: str) -> None:
        self.notices.append({"text": why, "mineral": phase.name.words[0]})

    def _reaction(self, key: str, depth: int) -> dict[str, Any]:
        """Return a phase's reaction, with that of any other phase that it names in its place."""
        if key in self._reactions:
            return self._reactions[key]
        phase = self._phases[key]
        if phase.fault:
            raise phase.fault
        assert phase.body
        name, line = phase.name.words[0], phase.body.head
        phase.body.check_options()
        ((count, formula), *left), right = equation_of(line)
        if count != 1:
            raise Unusable(line, "the equation must start with one formula unit of the phase")
        if depth > MAX_NESTING:
            raise Unusable(line, f"phases form a circle, or nest over {MAX_NESTING} deep")
        parts = [(1.0, self._expressions.log_k(phase.body))]
        terms: Terms = []
        for count, word in [*negated(left), *right]:
            if _STATE.search(word):
                other = self._reaction(self._key(word, line), depth + 1)
                parts.append((count, other["log_k"]))
                terms += [(count * moles, one) for one, moles in other["products"].items()]
            else:
                terms.append((count, word))
        phase.body.check_balance([(-1.0, _STATE.sub("", formula)), *terms])
        marked = any(word.endswith("(g)") for word in (name, formula))
        self._reactions[key] = {
            "name": name,
            "formula": _STATE.sub("", formula),
            "gas": marked or bool(phase.body.last("t_c")),
            "products": summed(terms),
            "log_k": total(parts, line),
        }
        return self._reactions[key]

    def _key(self, word: str, line: Line) -> str:
        for key in word.lower(), _STATE.sub("", word).lower():
            if key in self._phases:
                return key
        raise Unusable(line, f"the equation needs the phase {word:.30}")

    def _add_mineral(self, phase: _Phase, reaction: dict[str, Any]) -> None:
        solutes = dict(reaction["products"])
        water = solutes.pop("H2O", 0.0)
        known = {word: one.name for word in solutes if (one := self._names.known(word))}
        if reaction["gas"]:
            why = "is a gas"
        elif lacking := [word for word in solutes if word not in known]:
            why = f"needs {' and '.join(lacking)}, which the model's species lack"
        elif abs(sum(split_charge(word)[1] * n for word, n in solutes.items())) > 1e-3:
            why = "has an equation that is not that of one neutral formula unit"
        else:
            products = summed((n, known[word]) for word, n in solutes.items())
            name, log_k = reaction["name"], reaction["log_k"]
            self.minerals.append(
                {"name": name, "products": products, "water": water, "log_k": log_k}
            )
            return
        self._refuse(phase, f"{why} ({phase.name.place})")
