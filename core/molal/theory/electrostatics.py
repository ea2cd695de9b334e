"""The Debye–Hückel terms that several theories share. Each is a g = G^ex/RT per kg of water."""

from molal.theory import math
from molal.theory.math import Value
from molal.theory.water import Water


def long_range(ionic_strength: Value, water: Water) -> Value:
    """f(I) = −(4 A_φ I/b) ln(1 + b√I), with b = 1.2: Pitzer 1974, eq. 9."""
    b = 1.2
    return -4 / b * water.a_phi * ionic_strength * math.log1p(b * math.sqrt(ionic_strength))


def debye_huckel(
    ionic_strength: Value, water: Water, kappa_a: Value, largest: float = float("inf")
) -> Value:
    """g = −4 A_φ I^(3/2) τ(κa), whose ln γ is −3 A_φ z² √I/(1 + κa) when κa grows as √I.

    τ(x) = 3 [ln(1 + x) − x + x²/2]/x³. That form cancels at small x, where the series of
    ln(1 + x) = 2 artanh s is used, with s = x/(2 + x). A small `largest` κa needs only that.
    """
    switch, inverse = 0.5, 1 / (2 + kappa_a)
    series: Value = 0.0
    for k in range(9, -1, -1):
        series = 6 / (2 * k + 3) + (kappa_a * inverse) ** 2 * series
    tau = inverse * (1.5 + inverse**2 * series)
    if largest > switch:
        x = math.maximum(kappa_a, switch / 2)
        tau = math.where(kappa_a < switch, tau, 3 * (math.log1p(x) - x + x * x / 2) / x**3)
    return -4 * water.a_phi * ionic_strength * math.sqrt(ionic_strength) * tau
