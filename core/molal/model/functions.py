"""The functions that a kernel runs and that hosts are given, each from x = (m, T) to a column."""

from typing import Any

import casadi

from molal.kernel.program import Program, program_of
from molal.kernel.traced import symbol
from molal.model.guards import above_floor, flags, guarded
from molal.model.system import System


class Functions:
    def __init__(self, system: System) -> None:
        self._graph = system.graph
        self._checks = [
            c for one in (system.ledger, system.heat_ledger) for c in one.checks.values()
        ]

    def _outputs(self) -> list[Any]:
        graph = self._graph
        return [
            graph.ln_gamma,
            graph.osmotic_coefficient,
            graph.ln_water_activity,
            graph.excess_enthalpy,
        ]

    def values(self) -> Any:
        """(ln γ, φ, ln a_w, L, status, flags)."""
        graph = self._graph
        values = guarded(graph, self._checks, casadi.vertcat(graph.activities(), graph.enthalpy()))
        return graph.function(casadi.vertcat(values, flags(graph, self._checks)))

    def _slopes(self, matrix: Any) -> Any:
        """A matrix row by row, and the status."""
        rows = casadi.vec(casadi.densify(matrix).T)
        return guarded(self._graph, self._checks, above_floor(self._graph, rows))

    def jacobian(self) -> Any:
        """∂ln γ/∂m."""
        return self._graph.function(self._slopes(self._graph.ln_gamma_jacobian())[:-1])

    def derivatives(self) -> Any:
        """∂(ln γ, φ, ln a_w, L)/∂(m, T), and the status."""
        matrix = casadi.jacobian(casadi.cse(casadi.vertcat(*self._outputs())), self._graph.x)
        return self._graph.function(self._slopes(matrix))

    def smooth(self) -> Program:
        """(ln γ, φ, ln a_w, L, pure water's enthalpy), with no guards, for a solver's own model."""
        water = symbol(self._graph.model.state.water.enthalpy)
        outputs = above_floor(self._graph, casadi.vertcat(*self._outputs(), water))
        return program_of(self._graph.function(outputs))

    def named(self) -> Any:
        """The same four values, as a function of m and T apart."""
        graph, names = (
            self._graph,
            ["ln_gamma", "osmotic_coefficient", "ln_water_activity", "excess_enthalpy"],
        )
        outputs = casadi.cse([above_floor(graph, value) for value in self._outputs()])
        return casadi.Function("molal", [graph.m, graph.T], outputs, ["m", "T"], names)
