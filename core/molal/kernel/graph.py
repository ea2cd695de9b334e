"""Graph: symbols, the derivatives of what is computed from them, and functions of them."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from threading import Lock
from typing import Any

import casadi
import numpy as np

from molal.kernel.interpreter import Interpreter
from molal.kernel.native import UNAVAILABLE, Native
from molal.kernel.traced import Traced, symbol

_MANY = 4096  # rows from which compiling costs less than interpreting


def _stacked(nodes: Iterable[Any]) -> Any:
    return casadi.vertcat(casadi.SX(0, 1), *nodes)


def _column(values: Sequence[Any]) -> Any:
    return _stacked(map(symbol, values))


def _listed(matrix: Any) -> list[Traced]:
    return [Traced(node) for node in casadi.densify(matrix).T.elements()]


class Graph:
    """`x` holds the symbols. A matrix is a list of its entries, row by row."""

    def __init__(self, count: int) -> None:
        self._x = casadi.SX.sym("x", count)
        self.x = _listed(self._x)

    def gradient(self, y: Any) -> list[Traced]:
        """∂y/∂x, in one pass back to what depends on the last of x alone, and one forward to it.

        Machine code then computes those parts and their slopes only once, if that x is fixed.
        """
        last, others = self._x[-1], self._x[: len(self.x) - 1, :]
        outer, symbols, parts = casadi.extract_parametric(casadi.cse(symbol(y)), last)
        cut, inner = _stacked(symbols), _stacked(parts)
        back = casadi.gradient(outer, casadi.vertcat(others, cut))
        count = others.numel()
        slope = casadi.dot(back[count:, :], casadi.densify(casadi.jacobian(inner, last)))
        whole = casadi.vertcat(back[:count, :], slope)
        return _listed(casadi.cse(casadi.substitute(whole, cut, inner)))

    def jacobian(self, y: Sequence[Any], count: int, symmetric: bool = False) -> list[Traced]:
        """∂y/∂x for the first `count` of x. Of a symmetric one, only half is computed."""
        matrix = casadi.jacobian(casadi.cse(_column(y)), self._x[:count])
        return _listed(casadi.triu2symm(casadi.triu(matrix)) if symmetric else matrix)

    def at(self, y: Sequence[Any], x: Sequence[Any]) -> list[Traced]:
        """Return y with other values in place of the symbols."""
        return _listed(casadi.substitute(_column(y), self._x, _column(x)))

    def function(self, y: Sequence[Any]) -> Any:
        """Return a CasADi function from the column x to the column y."""
        return casadi.Function("molal", [self._x], [casadi.densify(casadi.cse(_column(y)))])

    def named(self, inputs: Mapping[str, Sequence[Any]], y: Mapping[str, Sequence[Any]]) -> Any:
        """Return a CasADi function of several columns, each with its name."""
        given, found = ([*map(_column, one.values())] for one in (inputs, y))
        return casadi.Function("molal", given, casadi.cse(found), [*inputs], [*y])


class Function:
    """Runs a function on floats, or on arrays of one length."""

    def __init__(self, function: Any) -> None:
        self._function, self._interpreter = function, Interpreter(function)

    @cached_property
    def _fast(self) -> Native | Interpreter:
        try:
            return Native(self._function, 0)
        except UNAVAILABLE:
            return self._interpreter

    def __call__(self, x: Sequence[Any]) -> list[Any]:
        """The last of x decides: if it is an array, so is each output."""
        if not isinstance(x[-1], np.ndarray):
            return self._interpreter.one(x)
        y = np.empty((self._function.nnz_out(0), len(x[-1])))
        runner = self._fast if len(x[-1]) >= _MANY else self._interpreter
        runner.many(np.broadcast_arrays(*x), [y.T])
        return list(y)


class Repeated:
    """Runs a function that an iteration calls many times, on the rows of a matrix.

    It turns to machine code once the interpreter has taken about as long as compiling would.
    """

    def __init__(self, function: Any) -> None:
        self._function, self._work, self._lock = function, 0, Lock()
        self._runner: Native | Interpreter = Interpreter(function)
        self._single = self._runner.single()

    def __call__(self, x: Any) -> Any:
        if self._work < _MANY:
            self._work += len(x) + 4
            if self._work >= _MANY:
                with suppress(*UNAVAILABLE):
                    self._runner = Native(self._function, 0)
                    self._single = self._runner.single()
        if len(x) > 1:
            self._runner.many([x], [y := np.empty((len(x), self._function.nnz_out(0)))])
            return y
        with self._lock:
            single = self._single
            single.x[:] = x[0]
            single.run()
            return single.y[None].copy()
