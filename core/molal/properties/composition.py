"""Amounts as they were given to a Block, with the checks of its temperature and its charges."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from molal.model.finder import Finder
from molal.model.ledger import Check, Detail, Ledger, only
from molal.model.system import Resolved
from molal.properties.block import Block, Ground, anywhere, in_order
from molal.properties.molalities import molalities
from molal.theory import math
from molal.theory.math import Value
from molal.theory.notices import celsius
from molal.theory.state import IMBALANCE_REFUSES, IMBALANCE_WARNS, State
from molal.theory.water import Water
from molal_schemas import Solution
from molal_schemas.formulas import Vocabulary, vocabulary
from molal_schemas.species import Salt, Species, composition

_NOISE = 1e-12  # the part of the total molality that is rounding, in a balance of charges
_CROWDED = "more solute than solution: the amounts leave no room for water"


def vocabulary_of(model: Resolved, solution: Solution) -> Vocabulary:
    known = model.vocabulary
    if not solution.ions:
        return known
    return vocabulary([*known.extra, *(ion.species for ion in solution.ions)])


def _not_liquid(kelvin: float) -> str:
    return (
        f"{celsius(kelvin)} is outside the range of liquid water in molal, "
        f"{celsius(Water.T_MIN)} to {celsius(Water.T_MAX)}"
    )


def _imbalance(share: float) -> str:
    return (
        f"the charges do not balance: {'cations' if share > 0 else 'anions'} are in excess "
        f"by {abs(share):.1%} of the total charge"
    )


def _unbalanced(share: float) -> str:
    return f"{_imbalance(share)}; add balance: with an ion to adjust, or balance: ignore"


def _note(ledger: Ledger, rows: Value, words: Any, number: Value = None, **more: Any) -> None:
    """Write down what has been found of some rows: a text, or a function that words a number."""
    if anywhere(rows):
        detail = None if number is None else Detail(lambda _: (number,), words)
        ledger.add(
            Check("input", "" if detail else words, when=lambda _: rows, detail=detail, **more)
        )


def compose(
    model: Resolved,
    solution: Solution,
    amounts: Mapping[tuple[str, str], Value] | None = None,
    kelvin: Value = None,
    factor: Value = None,
) -> Block:
    """Return a solution's block, or that of other amounts, by solute and unit, and temperatures.

    `factor` multiplies the molalities.
    """
    known, ledger, of_density = vocabulary_of(model, solution), Ledger(), [Ledger()]
    if amounts is None:
        amounts = {(name, unit): size for name, (size, unit) in solution.solutes.plain.items()}
        kelvin = solution.kelvin
    cold, hot = Water.T_MIN - 1e-9, Water.T_MAX + 1e-9
    if anywhere(outside := (kelvin < cold) | (kelvin > hot)):
        _note(ledger, outside, _not_liquid, kelvin, refuses=True, place=("temperature",))
        kelvin = math.clip(kelvin, cold, hot)
    given = [(known.solute(name)[0], size, unit) for (name, unit), size in amounts.items()]
    ion = None if solution.balance in (None, "ignore") else known.species(solution.balance)

    def density(state: State) -> Value:
        """Only the doubts about the last estimate are kept."""
        state = State({one: m for one, m in state.m.items() if anywhere(m)}, state.water)
        of_density[0] = model.new_ledger()
        return Finder(model, of_density[0], model.density, ()).density(state)

    m, added = molalities(given, ion, water := model.water(kelvin), density)
    total = sum(map(abs, m.values()))
    _note(ledger, total != total, _CROWDED, refuses=True)
    if ion:
        negative = f"{ion} cannot balance the charges: it would be negative"
        changed = f"{ion.name} was changed by {{:+.4g}} mol/kg to balance the charges"
        _note(ledger, m[ion] < -_NOISE * total, negative, refuses=True, place=("balance",))
        _note(ledger, abs(added) > _NOISE * total, changed.format, added)
        m[ion] = math.maximum(m[ion], 0.0)
    state = typed = State(m, water)
    net = sum([amount * one.charge for one, amount in m.items()])
    if solution.balance != "ignore" and anywhere(abs(net) > _NOISE * total):
        excess, rounded = abs(typed.imbalance), (1e3 * typed.imbalance + 0.5) // 1 / 1e3
        _note(ledger, excess > IMBALANCE_REFUSES, _unbalanced, rounded, refuses=True)
        _note(ledger, excess > IMBALANCE_WARNS, _imbalance, rounded)
    if factor is not None:
        state = State({one: amount * factor for one, amount in m.items()}, water)
    if of_density[0].sources and isinstance(kelvin, np.ndarray):
        by_volume = sum(size for _, size, unit in given if unit[-1] == "L") > 0
        of_density[0] = of_density[0].changed(lambda check: only(check, by_volume))
    return Block(model, known, state, Ground(None, (ledger, *of_density), typed))


def species_of(known: Vocabulary, solution: Solution) -> tuple[Species, ...]:
    """Return the species that a solution names, whatever their amounts."""
    names = [*solution.solutes, *({solution.balance or "ignore"} - {"ignore"})]
    return in_order(*(one for name in names for one, _ in composition(known.solute(name)[0])))


def salts_of(known: Vocabulary, solution: Solution) -> list[Salt]:
    """Return the salts as they were typed or, if any ion was typed alone, every possible salt."""
    typed = [one for name in solution.solutes if isinstance(one := known.solute(name)[0], Salt)]
    ions = [one for one in species_of(known, solution) if one.charge]
    if set(ions) == {ion for salt in typed for ion in salt}:
        return list(dict.fromkeys(typed))
    return [Salt(c, a) for c in ions if c.charge > 0 for a in ions if a.charge < 0]
