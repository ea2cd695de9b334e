"""Salts of one central ion and z counter-ions, which lie in nested shells about it.

For z = 2 this is the thesis's eq. 46. The same construction for z = 3 and 4 is molal's extension.
The j-th counter-ion sees the charge z − j + 1. Each shell takes the part α of the volume that is
left, and the last takes the rest:

    v₁ = αv − b,  v₂ = α(1 − α)v,  …,  v_z = (1 − α)^(z−1) v
    F_j(r) = ∫_r^∞ (4πs²/v_j) exp[(z − j + 1)ℓ/s − k(s³ − r³)/v_j] F_(j+1)(s) ds,   F_(z+1) = 1
    1/y^(z+1) = (v_f/v) · v₁/(v₁ + b) · F₁(a)

In the volume x = kr³, each F_j obeys v_j dF_j/dx = F_j − exp[(z − j + 1)ℓ/r] F_(j+1). So one pass,
from far out inward, gives them all. It carries F_j − 1, which keeps its digits at high dilution.
"""

from functools import cache
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre

from molal.plugin import Value
from molal_tucker.integrals import K

_STEPS, _STAGES = 64, 7
_FAR = 45  # times the free volume; what lies beyond has a weight of e^(−45)


def fractions(z: int, alpha: float) -> list[float]:
    """Return the part of a formula unit's volume that each shell takes, from the inside."""
    return [alpha * (1 - alpha) ** j for j in range(z - 1)] + [(1 - alpha) ** (z - 1)]


@cache
def _radau() -> tuple[Value, Value, Value, Value]:
    """Return the points of Radau's rule IIA, and its matrix as rates, V and 1/V.

    The rule is implicit, so that it stays accurate for a shell that is far thinner than a step.
    """
    roots = legendre.legroots([0] * (_STAGES - 1) + [-1, 1])
    basis = np.linalg.inv(legendre.legvander(roots, _STAGES - 1))
    matrix = legendre.legval(roots, legendre.legint(basis, lbnd=-1)).T / 2
    rates, vectors = np.linalg.eig(matrix)
    return (roots[:, None] + 1) / 2, rates[:, None], vectors, np.linalg.inv(vectors)


def _step(start: Value, source: Value, length: Value) -> Value:
    """Return D at a step's points, where dD/dt = length · (source − D) from t = 0 to 1."""
    _, rates, vectors, inverse = _radau()
    pull = length * rates
    return start + (vectors @ (pull / (1 + pull) * (inverse @ (source - start)))).real


def nested(z: int, a: float, alpha: float, ell: Value, v: Value) -> Value:
    """ln y of a z-1 or 1-z salt. Lengths may be in any one unit."""
    shape = np.broadcast(ell, v).shape
    ell, v = (np.broadcast_to(one, shape).ravel() for one in (ell, v))
    b = K * a**3
    volumes = [part * v for part in fractions(z, alpha)]
    volumes[0] = volumes[0] - b
    # The steps shrink toward contact, where the integrand changes over the volume `fine`.
    fine = 1 / (1 / volumes[0] + (1 + z * (z + 1) * ell / a / 6) / b)
    edges = b + fine * np.expm1(np.linspace(np.log1p(_FAR * (v - b) / fine), 0, _STEPS + 1))
    excess = np.zeros((z, v.size))
    for outer, inner in pairwise(edges):
        coupling = ell / np.cbrt((outer + (inner - outer) * _radau()[0]) / K)  # ℓ/r
        beyond: Value = 0.0
        for j in reversed(range(z)):
            own = np.expm1((z - j) * coupling)
            beyond = _step(excess[j], own + beyond + own * beyond, (outer - inner) / volumes[j])
            excess[j] = beyond[-1]
    free = np.log1p(-b / v) + np.log1p(-b / (fractions(z, alpha)[0] * v))
    return (-(free + np.log1p(excess[0])) / (z + 1)).reshape(shape)[()]
