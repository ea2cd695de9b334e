"""Chebyshev series: how a function that is known only by numerics enters the graph."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from operator import mul
from typing import Self

import numpy as np
from numpy.polynomial import chebyshev

from molal.errors import MolalError
from molal.theory.math import Value

_BLOCK = 8


def nodes(count: int, low: float, high: float) -> Value:
    """Return the Chebyshev points of an interval, rising."""
    return low + (high - low) * (chebyshev.chebpts1(count) + 1) / 2


def transform(values: Value) -> Value:
    """Turn values at the Chebyshev points, along the first axis, into coefficients."""
    count = len(values)
    coefficients = chebyshev.chebvander(chebyshev.chebpts1(count), count - 1).T @ values * 2 / count
    coefficients[0] /= 2
    return coefficients


@dataclass(frozen=True)
class Chebyshev:
    """Σ c_k T_k on the interval from low to high."""

    coefficients: tuple[float, ...]
    low: float
    high: float

    @classmethod
    def trimmed(cls, terms: Iterable[float], low: float, high: float, tolerance: float) -> Self:
        """Make a series without its last terms, those below the tolerance."""
        kept = chebyshev.chebtrim(list(terms), tolerance)
        return cls(tuple(kept.tolist()), low, high)

    @classmethod
    def fit(cls, f: Callable[[Value], Value], low: float, high: float, tolerance: float) -> Self:
        """Interpolate a smooth f, which takes arrays, until its terms fall below the tolerance."""
        for count in (24, 48, 96):
            coefficients = transform(f(nodes(count, low, high)))
            if np.all(np.abs(coefficients[-3:]) < tolerance):
                return cls.trimmed(coefficients, low, high, tolerance)
        raise MolalError("the function is not smooth enough to tabulate")

    @cached_property
    def _blocks(self) -> list[list[float]]:
        """The series as a polynomial in T_8, highest power first; its terms run to T_7."""
        blocks, rest = [], list(self.coefficients)
        while rest:
            quotient = [0.0] * (len(rest) - _BLOCK)
            for k in range(len(rest) - 1, _BLOCK, -1):  # T_k = 2 T_8 T_(k−8) − T_|k−16|
                quotient[k - _BLOCK] = 2 * rest[k]
                rest[abs(k - 2 * _BLOCK)] -= rest[k]
            if quotient:
                quotient[0] = rest[_BLOCK]
            blocks.append(rest[:_BLOCK])
            rest = quotient
        return blocks[::-1]

    def __call__(self, x: Value) -> Value:
        """Sum by Paterson and Stockmeyer's scheme.

        In a graph it costs one product a term, and as much again for a derivative: a third of
        Clenshaw's. All the series of one variable share T_0 to T_8.
        """
        T = [1.0, (x - (self.high + self.low) / 2) * (2 / (self.high - self.low))]
        for k in range(2, _BLOCK + 1):
            T.append(2 * T[k // 2] * T[k - k // 2] - T[k % 2])
        total: Value = 0.0
        for block in self._blocks:
            total = total * T[_BLOCK] + sum(map(mul, block, T))
        return total

    def derivative(self) -> Self:
        """Return the series of the slope."""
        terms = chebyshev.chebder(self.coefficients, scl=2 / (self.high - self.low))
        return type(self)(tuple(terms.tolist()), self.low, self.high)
