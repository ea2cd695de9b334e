"""Each row's status and flags, as part of the graph, so that every way of running it has them."""

from collections.abc import Iterable
from enum import IntEnum, IntFlag
from typing import Any

import casadi

from molal.kernel.traced import symbol
from molal.model.graph import Graph
from molal.model.ledger import Check
from molal.properties.composition import IMBALANCE_WARNS
from molal.theory.water import Water

FLOOR = 1e-12
"""mol/kg. Below this ionic strength, derivatives are taken with this much added to each species."""


class Status(IntEnum):
    """Whether a row has values. Any status but OK comes with NaN."""

    OK = 0
    BAD_INPUT = 1
    """A molality or T is not finite, or the ionic strength is negative."""
    TEMPERATURE = 2
    """T is outside the range of liquid water."""
    DOMAIN = 3
    """A pair whose ions are both above 0.01 mol/kg is outside its theory's domain."""
    NOT_FINITE = 4
    """The equations overflow or are undefined."""


class Flag(IntFlag):
    """Doubts about a row that has values."""

    EXTRAPOLATED = 1
    IMBALANCE = 2
    """The charges are out of balance by more than 1 %."""
    MISSING_PAIR = 4
    CONTINUED = 8
    """A trace pair is outside its theory's domain."""
    NEGATIVE = 16
    """A molality is below zero."""


def _any(conditions: Iterable[Any]) -> Any:
    holds = casadi.SX(0)
    for condition in conditions:
        holds = casadi.logic_or(holds, condition)
    return holds


def _not_finite(values: Any) -> Any:
    return casadi.logic_not(casadi.sum1(casadi.fabs(values)) < 1e300)


def _applies(graph: Graph, checks: Iterable[Check], kind: str) -> Any:
    return _any(symbol(check.applies(graph.model.state)) for check in checks if check.kind == kind)


def flags(graph: Graph, checks: list[Check]) -> Any:
    """Return the sum of the Flags that hold."""
    conditions = {
        Flag.EXTRAPOLATED: _applies(graph, checks, "extrapolated"),
        Flag.IMBALANCE: symbol(abs(graph.model.state.imbalance) > IMBALANCE_WARNS),
        Flag.MISSING_PAIR: _applies(graph, checks, "missing"),
        Flag.CONTINUED: _applies(graph, checks, "continued"),
        Flag.NEGATIVE: _any(m < 0 for m in casadi.vertsplit(graph.m)),
    }
    return sum(int(flag) * condition for flag, condition in conditions.items())


def guarded(graph: Graph, checks: list[Check], values: Any) -> Any:
    """Return the values, all NaN if the state has none, followed by the Status."""
    negative = symbol(graph.model.state.ionic_strength) <= 0
    conditions = {
        Status.NOT_FINITE: _not_finite(values),
        Status.DOMAIN: _applies(graph, checks, "domain"),
        Status.TEMPERATURE: _any([graph.T < Water.T_MIN - 1e-9, graph.T > Water.T_MAX + 1e-9]),
        Status.BAD_INPUT: _any([_not_finite(graph.x), negative]),
    }
    status = casadi.SX(0)
    for code, condition in conditions.items():
        status = casadi.if_else(condition, int(code), status)
    return casadi.vertcat(values + casadi.if_else(status, casadi.SX.nan(), 0), status)


def above_floor(graph: Graph, derivatives: Any) -> Any:
    """Take derivatives at the floor where the ionic strength is below it: they diverge at zero."""
    lift = FLOOR * (symbol(graph.model.state.ionic_strength) < FLOOR)
    return casadi.substitute(derivatives, graph.m, graph.m + lift)
