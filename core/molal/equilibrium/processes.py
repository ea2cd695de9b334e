"""Changes to a solution: dissolving a mineral in it, and mixing it with others."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from molal.errors import MolalError, refusing
from molal.model import minerals
from molal.model.ledger import celsius
from molal.model.setup import Setup
from molal.result import Result
from molal_schemas import Solution
from molal_schemas.quantities import magnitude
from molal_schemas.species import WATER_MOLAR_MASS, Species

Evaluate = Callable[[Solution | Mapping[str, Any]], Result]
_MOST = 60.0  # mol of ions per kg of water: more than any solution holds


def _molalities(result: Result) -> dict[str, float]:
    return {name: result.molality(name).magnitude for name in result.species}


def _like(solution: Solution, m: Mapping[str, float], **more: Any) -> Solution:
    """Return a solution of these molalities. Any imbalance was judged in the first one."""
    return solution.model_copy(
        update={"solutes": m, "units": "mol/kg", "balance": "ignore", **more}
    )


def saturate(evaluate: Evaluate, setup: Setup, name: str, start: Result) -> tuple[float, Result]:
    """Return the moles that dissolve per kg of final water, and the saturated solution."""
    from scipy.optimize import brentq

    mineral, _ = minerals.find(setup, name)
    counts: dict[Species, float] = minerals.products(setup, mineral)
    if not counts or min(counts.values()) < 0:
        raise MolalError(f"{mineral.name} uses up a solute as it dissolves, which needs speciation")
    before = _molalities(start)
    lowest = -min(before.get(one.name, 0.0) / count for one, count in counts.items())

    def water(x: float) -> float:
        return 1 + (lowest + x) * mineral.water * WATER_MOLAR_MASS

    def after(x: float) -> Result:
        """With x moles more than the least possible, at which one ion is gone."""
        moles = dict(before)
        for one, count in counts.items():
            moles[one.name] = max(before.get(one.name, 0.0) + count * lowest, 0.0) + count * x
        return evaluate(_like(start.solution, {key: n / water(x) for key, n in moles.items()}))

    # Walk up from nothing, so that the first saturation is found, and not one far out of range.
    last = x = 1e-30 if water(0) > 0.1 else (0.1 - water(0)) / (mineral.water * WATER_MOLAR_MASS)
    while after(x).saturation_index(name) < 0:
        last, x = x, x * 10 if x < 1e-4 else x * 2 if x < 0.5 else x + 0.5
        if water(x) < 0.1 or (lowest + x) * sum(counts.values()) > _MOST * water(x):
            raise MolalError(f"{mineral.name} never saturates this solution, in this model")
    if last == x:
        raise MolalError(f"{mineral.name} would take up nearly all the water, or all of an ion")
    x = math.exp(
        brentq(
            lambda u: after(math.exp(u)).saturation_index(name),
            math.log(last),
            math.log(x),
            xtol=1e-12,
        )
    )
    saturated = after(x)
    saturated.saturation_index(name)  # for its warnings and its source
    return (lowest + x) / water(x), saturated


def mix(evaluate: Evaluate, parts: Iterable[tuple[Any, Any]]) -> tuple[float, list[Result]]:
    """Return the enthalpy change of mixing, J, and the results of the parts and of the mixture."""
    results, moles, water, heat = [], dict[str, float](), 0.0, 0.0
    for index, part in enumerate(parts):
        if not (isinstance(part, tuple | list) and len(part) == 2):
            raise MolalError(
                "each part is a solution and its mass, as in (brine, '2 kg')", (index,)
            )
        with refusing(index):
            result, mass = evaluate(part[0]), magnitude(part[1], "kg")
            if mass <= 0:
                raise MolalError("a mass must be above zero")
        results.append(result)
        T, first = result.solution.kelvin, results[0].solution.kelvin
        if abs(T - first) > 1e-6:
            raise MolalError(
                f"the parts must be at one temperature, not {celsius(first)} and {celsius(T)}"
            )
        own = mass * result.water_fraction
        water, heat = water + own, heat - own * result.excess_enthalpy.magnitude
        for name, m in _molalities(result).items():
            moles[name] = moles.get(name, 0.0) + m * own
    if not results:
        raise MolalError("there is nothing to mix")
    ions = [ion for result in results for ion in result.solution.ions]
    mixed = evaluate(
        _like(results[0].solution, {k: n / water for k, n in moles.items()}, ions=ions)
    )
    return heat + water * mixed.excess_enthalpy.magnitude, [*results, mixed]
