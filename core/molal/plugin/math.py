"""Functions that work alike on floats, arrays and the values that the engine traces."""

from molal.theory.math import (
    Value,
    cbrt,
    clip,
    exp,
    expm1,
    log,
    log1p,
    maximum,
    minimum,
    pi,
    sqrt,
    where,
)

__all__ = [
    "Value",
    "cbrt",
    "clip",
    "exp",
    "expm1",
    "log",
    "log1p",
    "maximum",
    "minimum",
    "pi",
    "sqrt",
    "where",
]
