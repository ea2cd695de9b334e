"""The first root along a walk, for a float or for each element of an array."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from molal.theory.math import where


def first_root(f: Callable[[Any], Any], points: Iterable[Any], tolerance: float) -> Any:
    """Return where |f| is within the tolerance, or NaN. No element depends on another.

    It walks along the points until f changes sign, so that f is never asked far past the answer,
    and then closes in by the Illinois method.
    """
    walk = iter(points)
    a = b = next(walk)
    f_a = f_b = f(b)
    found = np.abs(f_b) <= tolerance
    for x in walk:
        if np.all(found | np.isnan(f_b)):
            break
        a, f_a, b = where(found, a, b), where(found, f_a, f_b), where(found, b, x)
        f_b = f(b)
        found = found | (f_a * f_b <= 0)
    for _ in range(100):
        going = found & (np.abs(f_b) > tolerance)
        if not np.any(going):
            break
        x = where(going, b - f_b * np.divide(b - a, f_b - f_a), b)
        f_x = f(x)
        crossed = f_x * f_b < 0
        a, f_a, b, f_b = where(crossed, b, a), where(crossed, f_b, f_a / 2), x, f_x
    return where(found & (np.abs(f_b) <= tolerance), b, np.nan)
