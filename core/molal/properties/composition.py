"""A Solution as a State, with the checks of its temperature and its charges."""

import math
from typing import NamedTuple

from molal.errors import MolalError
from molal.model.finder import Finder
from molal.model.ledger import Ledger, celsius
from molal.model.setup import Setup
from molal.properties.molalities import molalities
from molal.theory.state import State
from molal.theory.water import Water
from molal_schemas import Solution
from molal_schemas.formulas import Vocabulary, vocabulary
from molal_schemas.species import Salt, Species

IMBALANCE_WARNS = 0.01
IMBALANCE_REFUSES = 0.10

NOISE = 1e-12
"""The part of the total molality that is rounding, in a balance of charges."""


class Composition(NamedTuple):
    """A solution as molalities, with what it took to get there."""

    state: State
    salts: list[Salt]
    """The salts that were typed as salts."""
    vocabulary: Vocabulary
    warnings: list[str]
    ledger: Ledger


def solvent(setup: Setup, temperature: float) -> Water:
    """Return water at a temperature, or refuse it."""
    if not Water.T_MIN - 1e-9 <= temperature <= Water.T_MAX + 1e-9:
        raise MolalError(
            f"{celsius(temperature)} is outside the range of liquid water in molal, "
            f"{celsius(Water.T_MIN)} to {celsius(Water.T_MAX)}",
            ("temperature",),
        )
    return setup.water(temperature)


def vocabulary_of(setup: Setup, solution: Solution) -> Vocabulary:
    known = setup.vocabulary
    return (
        vocabulary([*known.extra, *(ion.species for ion in solution.ions)])
        if solution.ions
        else known
    )


def balancing_ion(known: Vocabulary, solution: Solution) -> Species | None:
    return None if solution.balance in (None, "ignore") else known.species(solution.balance)


def imbalance_text(imbalance: float) -> str:
    return (
        f"the charges do not balance: {'cations' if imbalance > 0 else 'anions'} are in excess "
        f"by {abs(imbalance):.1%} of the total charge"
    )


def balance_text(ion: Species, added: float) -> str:
    return f"{ion} was changed by {added:+.4g} mol/kg to balance the charges"


def _check_balance(state: State, solution: Solution) -> list[str]:
    if abs(state.imbalance) <= IMBALANCE_WARNS or solution.balance == "ignore":
        return []
    text = imbalance_text(state.imbalance)
    if abs(state.imbalance) > IMBALANCE_REFUSES:
        raise MolalError(f"{text}; add balance: with an ion to adjust, or balance: ignore")
    return [text]


def compose(setup: Setup, solution: Solution, factor: float = 1.0) -> Composition:
    """Return a solution's molalities, times a factor."""
    known, water = vocabulary_of(setup, solution), solvent(setup, solution.kelvin)
    given = [(known.solute(name)[0], *amount) for name, amount in solution.solutes.plain.items()]
    ion, ledger = balancing_ion(known, solution), setup.new_ledger()
    m, added = molalities(given, ion, water, Finder(setup, ledger, setup.density, ()).density)
    if math.isnan(total := sum(map(abs, m.values()))):
        raise MolalError("more solute than solution: the amounts leave no room for water")
    warnings = []
    if ion:
        if m[ion] < -NOISE * total:
            raise MolalError(
                f"{ion} cannot balance the charges: it would be negative", ("balance",)
            )
        m[ion] = max(m[ion], 0.0)
        if abs(added) > NOISE * total:
            warnings.append(balance_text(ion, added))
    if ledger.checks:
        warnings += ledger.review(State(m, water))
    state = State({one: float(amount) * factor for one, amount in m.items()}, water)
    salts = [solute for solute, *_ in given if isinstance(solute, Salt)]
    return Composition(state, salts, known, _check_balance(state, solution) + warnings, ledger)


def salts_to_report(state: State, typed: list[Salt]) -> list[Salt]:
    """The salts as they were typed or, if any ion was typed alone, every possible salt."""
    covered = {*state.cations, *state.anions} == {ion for salt in typed for ion in salt}
    return list(dict.fromkeys(typed)) if covered else state.salts
