"""The configuration integral of a symmetrical salt in Tucker's thesis, and its molar ln y.

Lengths may be in any one unit: a is the contact distance, ell the Bjerrum length ℓ, and v the
volume per formula unit, 1/(N_A c).
"""

from functools import cache
from math import gamma

import numpy as np

from molal.plugin import Value

K = 4 * np.pi / 3

_STEP = 0.3


def _exponential_rule(scale: Value) -> tuple[Value, Value]:
    """Return points t and weights for ∫₀^∞ f(t) e^(−t) dt, where f changes over t ≈ scale.

    This is the trapezoid rule in s, with t = scale·exp(s − e^(−s)), along a new last axis.
    """
    scale = np.minimum(scale, 1.0)[..., None]
    s = np.arange(-3.3, np.log(40 / scale.min()) + _STEP, _STEP)
    t = scale * np.exp(s - np.exp(-s))
    return t, _STEP * t * (1 + np.exp(-s)) * np.exp(-t)


def _excess(B: Value, phi: Value) -> Value:
    """e^Φ ∫_Φ^∞ exp(B x^(−1/3) − x) dx − 1: eq. 23, less its value for uncharged ions."""
    t, weights = _exponential_rule(phi / (1 + B / np.cbrt(phi) / 3))
    return (weights * np.expm1(B[..., None] / np.cbrt(phi[..., None] + t))).sum(axis=-1)


@cache
def tail(A: float) -> float:
    """e^A ∫_A^∞ z^(−1/3) e^(−z) dz, the integral of eq. 47: an upper incomplete gamma function."""
    if not A:
        return gamma(2 / 3)
    t, weights = _exponential_rule(np.array(A))
    return float(weights @ (A + t) ** (-1 / 3))


def symmetrical(z: int, a: float, ell: Value, v: Value) -> Value:
    """ln y of a z-z salt, eq. 43: 1/y² = (v_f/v)² e^Φ ∫_Φ^∞ exp(B x^(−1/3) − x) dx."""
    ell, v = np.broadcast_arrays(ell, v)
    b = K * a**3
    phi = b / (v - b)  # eq. 21
    B = z**2 * ell * np.cbrt(phi) / a  # eq. 22
    return -np.log1p(-b / v) - np.log1p(_excess(B, phi)) / 2


def pair_distribution(
    cube_root_x: Value, z: int, a: float, ell: float, v: float
) -> tuple[Value, float]:
    """Figure 2: the integrand of eq. 24, x^(2/3) exp(B/x^(1/3) − x), and its lower limit Φ^(1/3).

    x^(1/3) is proportional to the distance between the ions, and the integrand to its probability.
    """
    contact = np.cbrt(K * a**3 / (v - K * a**3))
    B = z**2 * ell * contact / a
    return cube_root_x**2 * np.exp(B / cube_root_x - cube_root_x**3), contact
