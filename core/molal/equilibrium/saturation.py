"""Dissolving a mineral in a solution, or taking it out, until the two are in equilibrium."""

import numpy as np

from molal.errors import MolalError
from molal.kernel.roots import first_root
from molal.properties import bases
from molal.properties.block import Block
from molal.properties.readings import Readings
from molal.theory import math
from molal.theory.math import Value
from molal_schemas.species import WATER_MOLAR_MASS

_MOST = 60.0  # mol of ions per kg of water: more than any solution holds
# Up from nothing, so that the first saturation is found, and not one far out of range.
_WALK = [*np.geomspace(1e-30, 1e-4, 8), *np.geomspace(2e-4, 0.4, 12), *np.arange(0.8, 30, 0.5)]
_WALK += [*np.geomspace(32, 1e6, 40)]


class Dissolving:
    """x is the moles that dissolve, beyond the least possible, at which one ion is gone."""

    def __init__(self, start: Block, name: str) -> None:
        self._start, self._subject = start, bases.mineral_subject(start.model, name)
        self.name, counts = self._subject
        if not counts or min(counts.values()) < 0:
            raise MolalError(
                f"{self.name} uses up a solute as it dissolves, which saturate cannot follow"
            )
        self._water_each = bases.mineral(start, self._subject).value[1] * WATER_MOLAR_MASS
        before, zero = start.recipe.m, 0 * start.state.water.temperature
        self._least = -np.min([before.get(one, zero) / n for one, n in counts.items()], axis=0)
        self._first = math.maximum(0.1 - self._water(0.0), 0.0) / (self._water_each or 1.0)

    def _water(self, x: Value) -> Value:
        return 1 + (self._least + x) * self._water_each

    def _after(self, x: Value) -> Block:
        moles = dict(self._start.recipe.m)
        for one, count in self._subject.parts.items():
            moles[one] = math.maximum(moles.get(one, 0.0) + count * self._least, 0.0) + count * x
        m = {one: n / self._water(x) for one, n in moles.items()}
        return self._start.at(m, self._start.state.water.temperature)

    def _is_possible(self, x: Value) -> Value:
        ions = (self._least + x) * sum(self._subject.parts.values())
        return (self._water(x) > 0.0999) & (ions <= _MOST * self._water(x))

    def _index(self, ln_x: Value) -> Value:
        x = math.exp(ln_x)
        return math.where(self._is_possible(x), bases.index_of(self._after(x), self.name), np.nan)

    def saturated(self) -> tuple[Value, Block]:
        """Return the moles that dissolve per kg of final water, or NaN, and the solution then."""
        with np.errstate(all="ignore"):
            walk = [math.log(self._first + x) for x in _WALK]
            x = math.exp(first_root(self._index, walk, 1e-12))
            x = math.where(self._index(walk[0]) < 0, x, np.nan)
        return (self._least + x) / self._water(x), self._after(x)

    def refusal(self) -> MolalError:
        """Say why a single solution has no saturation, unless the model refuses on the way."""
        first, *_, last = (x for step in _WALK if self._is_possible(x := self._first + step))
        if Readings(self._after(first)).value("saturation_index", self.name) >= 0:
            return MolalError(f"{self.name} would take up nearly all the water, or all of an ion")
        Readings(self._after(last)).value("saturation_index", self.name)
        why = ": at this temperature it melts in its own water" * bool(last > _WALK[-2])
        return MolalError(f"{self.name} never saturates this solution, in this model{why}")
