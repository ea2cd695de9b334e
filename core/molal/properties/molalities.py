"""From amounts on any basis to molalities. Floats and arrays serve alike; NaN marks no answer."""

from collections.abc import Callable, Iterable

import numpy as np

from molal.properties.block import anywhere
from molal.theory.math import Value
from molal.theory.state import State, in_order
from molal.theory.water import Water
from molal_schemas.formulas import Solute
from molal_schemas.species import Species, composition

Amounts = dict[Species, Value]


def _mass(amounts: Amounts) -> Value:
    return sum(amount * species.molar_mass for species, amount in amounts.items())


def _charge(amounts: Amounts) -> Value:
    return sum(amount * species.charge for species, amount in amounts.items())


def _added(per_water: Amounts, per_solution: Amounts) -> Amounts:
    """Add amounts per kg of solution to those per kg of water."""
    if not per_solution:
        return per_water
    water_fraction = 1 - _mass(per_solution)
    solution_mass = (1 + _mass(per_water)) / np.where(water_fraction > 0, water_fraction, np.nan)[
        ()
    ]
    return {one: m + per_solution.get(one, 0.0) * solution_mass for one, m in per_water.items()}


def _balanced(
    per_water: Amounts, per_solution: Amounts, ion: Species | None
) -> tuple[Amounts, Value]:
    """Return the molalities, and the amount of the balancing ion that was added."""
    m = _added(per_water, per_solution)
    if ion is None:
        return m, 0.0
    # Charge is linear in the amount added, whose mass also raises that of the solution.
    with_one = _added({**per_water, ion: per_water[ion] + 1}, per_solution)
    added = _charge(m) / np.subtract(_charge(m), _charge(with_one))
    return _added({**per_water, ion: per_water[ion] + added}, per_solution), added


def _root(residual: Callable[[Value], Value], last: Value) -> Value:
    """The secant method. A row stops when it has converged, whatever the others do."""
    last_miss = residual(last)
    x = last + last_miss / 2
    for _ in range(50):
        miss = residual(x)
        going = np.abs(miss) >= 1e-10
        if not going.any():
            break
        step = np.where(going, miss * (x - last) / (last_miss - miss), 0.0)
        last, last_miss, x = x, miss, x + step[()]
    return np.where((np.abs(miss) < 1e-10) & (x > 0), x, np.nan)[()]


def molalities(
    given: Iterable[tuple[Solute, Value, str]],
    ion: Species | None,
    water: Water,
    density: Callable[[State], Value],
) -> tuple[Amounts, Value]:
    """Return the molalities in their one order, and what was added of the balancing ion.

    Each amount is in mol/kg (of water), g/kg (of solution), mol/L or g/L.
    """
    per_water: Amounts = {ion: 0.0} if ion else {}
    by_mass: Amounts = {}
    by_volume: Amounts = {}
    for solute, size, unit in given:
        moles = size if unit[0] == "m" else size / (1e3 * solute.molar_mass)
        is_molal = unit == "mol/kg" or not anywhere(size)
        basis = per_water if is_molal else by_mass if unit == "g/kg" else by_volume
        for species, count in composition(solute):
            basis[species] = basis.get(species, 0.0) + count * moles
    for species in (*by_mass, *by_volume):
        per_water.setdefault(species, 0.0)

    def per_solution(rho: Value) -> Amounts:
        return {s: by_mass.get(s, 0.0) + 1e3 * by_volume.get(s, 0.0) / rho for s in per_water}

    def residual(rho: Value) -> Value:
        m, _ = _balanced(per_water, per_solution(rho), ion)
        return density(State({s: np.maximum(x, 0.0) for s, x in m.items()}, water)) - rho

    m, added = per_water, 0.0
    if by_mass or by_volume or ion:
        with np.errstate(all="ignore"):
            fractions = by_mass
            if by_volume:  # start from the density that the solutes would give if they took no room
                start = np.divide(water.density + 1e3 * _mass(by_volume), 1 - _mass(by_mass))
                fractions = per_solution(_root(residual, start))
            m, added = _balanced(per_water, fractions, ion)
    order = in_order(*m)
    return m if tuple(m) == order else {one: m[one] for one in order}, added
