"""The blocks that define aqueous species: their masters, their reactions, and the B-dot table."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import Any

from molal.errors import MolalError, refusing
from molal.formats.phreeqc.blocks import Block
from molal.formats.phreeqc.entries import Entry, entries_of, option_table
from molal.formats.phreeqc.equations import (
    Equation,
    equation_of,
    negated,
    spelt,
    split_charge,
    summed,
)
from molal.formats.phreeqc.lines import Line, Unusable
from molal.formats.phreeqc.log_k import ADDING_OPTIONS, LOG_K_OPTIONS, Expressions
from molal.formats.phreeqc.losses import Losses
from molal.formats.phreeqc.names import Names
from molal_schemas.database import BDot

_OPTIONS = option_table(f"""
    no_check check gamma mb mass_balance=mb {LOG_K_OPTIONS} mole_balance=mb llnl_gamma
    co2_llnl_gamma activity_water {ADDING_OPTIONS} add_constant dw erm_ddl millero vm viscosity
""")
_TABLE_OPTIONS = option_table("""
    temperatures temperature=temperatures temp=temperatures adh=a debye_huckel_a=a dh_a=a bdh=b
    debye_huckel_b=b dh_b=b bdot=b_dot b_dot c_co2=co2 co2_coefs=co2
""")
_VM_UNSTATED = [0.0] * 9 + [1.0]


def _master(line: Line) -> dict[str, Any]:
    (alkalinity,) = line.numbers(2, 1)
    element, species, _, *weights = line.words
    record = {"element": element.replace("(+", "("), "species": spelt(species[:200])}
    if weights and (weights[0][0].isalpha() or weights[0][0] in "(["):
        record["formula"] = weights[0]
    else:
        record["formula_weight"] = f"{line.numbers(3, 1)[0]!r} g/mol"
    if "(" not in element and (weight := line.numbers(4, 1, needed=False)):
        record["element_weight"] = f"{weight[0]!r} g/mol"
    return {**record, "alkalinity": alkalinity}


def masters(blocks: Iterable[Block], losses: Losses) -> list[dict[str, Any]]:
    """Return the master species. A later one replaces."""
    records = {}
    for line in chain(*blocks):
        try:
            record = _master(line)
            records[record["element"]] = record
        except Unusable as fault:
            records.pop(line.words[0].replace("(+", "("), None)
            losses.leave_out(fault, Names({}).among(line.words[1:2]))
    return list(records.values())


def weights(blocks: Iterable[Block]) -> dict[str, float]:
    """Return the weights of the elements, in g/mol."""
    found = {}
    for line in chain(*blocks):
        with suppress(Unusable):
            found[line.words[0]] = line.numbers(4, 1)[0]
    return {element: weight for element, weight in found.items() if weight > 0}


def _activity_law(entry: Entry, charge: float) -> dict[str, Any]:
    if not (given := entry.last("gamma", "llnl_gamma", "co2_llnl_gamma", "activity_water")):
        return {}
    option, line = given
    if option == "gamma":
        return {option: [*line.numbers(1, 2), 0.0 if charge else 0.1][:2]}
    return {option: line.numbers(1, 1)[0] if option == "llnl_gamma" else True}


def _record(entry: Entry, equation: Equation, expressions: Expressions) -> dict[str, Any]:
    entry.check_options()
    entry.check_balance([*negated(equation.left), *equation.right])
    left, ((count, name), *right) = equation
    if count != 1:
        raise Unusable(entry.head, "the right side must start with one mole of the species")
    charge, vm, balance = split_charge(name)[1], entry.numbers("vm", 10), entry.last("mb")
    return {
        "name": name,
        "charge": charge,
        "reactants": summed([*left, *negated(right)]),
        "log_k": expressions.log_k(entry),
        "mole_balance": "".join(balance[1].words[1:2]) if balance else None,
        "vm": vm + _VM_UNSTATED[len(vm) :] if vm else None,
        "dw": entry.numbers("dw", 7) or None,
        **_activity_law(entry, charge),
    }


def _entries(blocks: Iterable[Block]) -> Iterator[Entry]:
    """Yield the entries. A line that is no equation counts as an unknown option of the last."""
    for block in blocks:
        entries: list[Entry] = []
        for entry in entries_of(block, _OPTIONS):
            if "=" in entry.head.text or not entries:
                entries.append(entry)
            else:
                entries[-1].options.append(("", entry.head))
        yield from entries


class AqueousSpecies:
    """The SOLUTION_SPECIES, by name. A later one replaces."""

    def __init__(self, blocks: Iterable[Block]) -> None:
        self._entries: dict[str, tuple[Entry, Equation]] = {}
        self._unread: list[Unusable] = []
        for entry in _entries(blocks):
            try:
                equation = equation_of(entry.head)
                self._entries[equation.right[0][1]] = entry, equation
            except Unusable as fault:
                self._unread.append(fault)

    def defines(self, name: str) -> bool:
        return spelt(name[:200]) in self._entries

    def records(
        self, expressions: Expressions, names: Names, losses: Losses
    ) -> list[dict[str, Any]]:
        records = []
        for fault in self._unread:
            losses.leave_out(fault, names.among(fault.line.text.partition("=")[0].split()))
        for name, (entry, equation) in self._entries.items():
            try:
                record, solute = _record(entry, equation, expressions), names.known(name)
                records.append(record | {"solute": solute and solute.name})
            except Unusable as fault:
                losses.leave_out(fault, _reacting(equation, names))
        return records

    def notices(self, names: Names) -> Iterator[dict[str, Any]]:
        """Yield a notice for each species that is formed from two or more of molal's."""
        for name, (_, equation) in self._entries.items():
            if len(species := _reacting(equation, names)) > 1:
                yield {
                    "kind": "free",
                    "text": "forms species that are left out here",
                    "item": name,
                    "species": species,
                }


def _reacting(equation: Equation, names: Names) -> list[str]:
    """Return the solutes that a reaction uses up, or none if molal lacks one of them."""
    taken = [word for count, word in equation.left if count > 0 and word != "H2O"]
    return names.among(taken) if all(map(names.known, taken)) else []


def _table(lines: list[Line]) -> dict[str, list[Any]]:
    table: dict[str, list[Any]] = {}
    option = None
    for line in lines:
        started = line.option(_TABLE_OPTIONS)
        if not (option := option if started is None else started):
            raise Unusable(line, "expected an option of the B-dot table, such as -temperatures")
        values = line.numbers(1 if started else 0, len(line.words), needed=False)
        table.setdefault(option, []).extend(values)
    table["temperatures"] = [f"{celsius!r} degC" for celsius in table.get("temperatures", ())]
    try:
        with refusing():
            BDot.model_validate(table)
    except MolalError as error:
        raise Unusable(lines[0], f"in the B-dot table, {error}") from None
    return table


def b_dot(blocks: list[Block], losses: Losses) -> dict[str, Any] | None:
    """Return the table of LLNL_AQUEOUS_MODEL_PARAMETERS."""
    try:
        return _table(list(chain(*blocks))) if blocks else None
    except Unusable as fault:
        losses.leave_out(fault, [])
        return None
