"""Every derivative of g, in one place.

ln γ_i = ∂g/∂m_i
φ − 1 = (Σ m_i ln γ_i − g)/Σ m_i
ln a_w = −φ M_w Σ m_i
L = −RT² ∂g/∂T,  J = ∂L/∂T
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import casadi

from molal.kernel.interpreter import Interpreter
from molal.kernel.traced import Traced, symbol
from molal.theory.math import Value
from molal.theory.state import State
from molal.theory.water import GAS_CONSTANT
from molal_schemas.species import WATER_MOLAR_MASS


class Model(NamedTuple):
    """What the providers make of a traced state. None is derived from g."""

    state: State
    gibbs: Value
    osmotic_coefficient: Value | None
    excess_enthalpy: Value | None
    shift: Value
    """Added to each ion's ln γ, times its charge. It changes no neutral combination."""


class Graph:
    """The properties of n species as expressions of x = (m_1, ..., m_n, T)."""

    def __init__(self, n: int, trace: Callable[[Sequence[Value], Value], Model]) -> None:
        self.m = casadi.SX.sym("m", n)
        self.T = casadi.SX.sym("T")
        self.x = casadi.vertcat(self.m, self.T)
        self.model = trace([Traced(self.m[i]) for i in range(n)], Traced(self.T))
        self._g = casadi.cse(symbol(self.model.gibbs))
        self._total = symbol(self.model.state.total)

    def _unless_water(self, value: Any, in_pure_water: float = 0.0) -> Any:
        """Give the exact limit where there is no solute. Derivatives are taken before this."""
        return casadi.if_else(casadi.sum1(casadi.fabs(self.m)) == 0, in_pure_water, value)

    @cached_property
    def _slopes(self) -> Any:
        """∂g/∂x, in one pass."""
        return casadi.cse(casadi.densify(casadi.gradient(self._g, self.x)))

    @property
    def _gradient(self) -> Any:
        return self._slopes[:-1, 0]

    def ln_gamma_jacobian(self) -> Any:
        """∂ln γ/∂m. Unless the ions are rescaled it is g's Hessian, and half of it is enough."""
        if isinstance(self.model.shift, Traced):
            return casadi.jacobian(self.ln_gamma, self.m)
        return casadi.triu2symm(casadi.triu(casadi.jacobian(self._gradient, self.m)))

    @cached_property
    def ln_gamma(self) -> Any:
        charges = casadi.DM([one.charge for one in self.model.state.m])
        return self._gradient + charges * symbol(self.model.shift)

    @cached_property
    def osmotic_coefficient(self) -> Any:
        if self.model.osmotic_coefficient is not None:
            return symbol(self.model.osmotic_coefficient)
        return 1 + (casadi.dot(self.m, self._gradient) - self._g) / self._total

    @cached_property
    def ln_water_activity(self) -> Any:
        return -self.osmotic_coefficient * WATER_MOLAR_MASS * self._total

    @cached_property
    def excess_enthalpy(self) -> Any:
        if self.model.excess_enthalpy is not None:
            return symbol(self.model.excess_enthalpy)
        return -GAS_CONSTANT * self.T**2 * self._slopes[-1]

    def activities(self) -> Any:
        """(ln γ_1, ..., ln γ_n, φ, ln a_w)."""
        return casadi.vertcat(
            self._unless_water(self.ln_gamma),
            self._unless_water(self.osmotic_coefficient, 1.0),
            self._unless_water(self.ln_water_activity),
        )

    def enthalpy(self) -> Any:
        """L, J/kg."""
        return self._unless_water(self.excess_enthalpy)

    def function(self, outputs: Any) -> Any:
        """Return a CasADi function from x to a column of outputs."""
        return casadi.Function("molal", [self.x], [casadi.densify(casadi.cse(outputs))])

    def run_activities(self, conditions: Iterable[Value]) -> Interpreter:
        """(ln γ_1, ..., ln γ_n, φ, ln a_w, g), and then some traced conditions."""
        values = self.activities(), self._unless_water(self._g), *map(symbol, conditions)
        return Interpreter(self.function(casadi.vertcat(*values)))

    @cached_property
    def run_heats(self) -> Interpreter:
        """(L, J, ∂L/∂m_1, ..., ∂L/∂m_n)."""
        capacity = self._unless_water(casadi.gradient(self.excess_enthalpy, self.T))
        partials = self._unless_water(casadi.gradient(self.excess_enthalpy, self.m))
        return Interpreter(self.function(casadi.vertcat(self.enthalpy(), capacity, partials)))
