"""Tucker's curve, joined to Debye–Hückel at high dilution.

The thesis extrapolates along the cube root, which leaves its ln γ a nearly constant amount below
handbook values. It suggests a crossover; this is that crossover, with no new parameter.

    ln γ_DH = −3 A_φ |z₊z₋| √I/(1 + κa), with Tucker's a (a = 0 for 2-2 and 3-3 salts)

m* is the lowest molality at which ln γ_DH − ln γ_Tucker has a maximum, and Δ is its value there.
Below m*, ln γ is ln γ_DH; above it, ln γ_Tucker + Δ. Value and slope are continuous.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial

import numpy as np

from molal.plugin import (
    ROOM_TEMPERATURE,
    ZERO_CELSIUS,
    Curve,
    Limit,
    MolalError,
    Salt,
    TemperatureSeries,
    Value,
    Water,
    debye_huckel,
    math,
)
from molal_tucker.theory import Sizes, Tucker

MAX_SHIFT = 0.15
"""With a larger Δ the two laws are too far apart to be one curve."""

Difference = Callable[[Value, Water], Value]


def first_maximum(difference: Difference, water: Water) -> tuple[Value, Value]:
    """Return m* and Δ at each of an array of temperatures; NaN where there is no maximum."""
    ln_m = np.linspace(np.log(1e-7), np.log(0.5), 62)
    falls = np.diff(difference(np.exp(ln_m)[:, None], water), axis=0) < 0
    found = falls.any(axis=0) & ~falls[0]
    x, h = ln_m[falls.argmax(axis=0)], 0.01
    for _ in range(6):  # Newton's method on the slope in ln m, by five-point differences
        f = difference(np.exp(x + h * np.arange(-2, 3)[:, None]), water)
        slope = (f[0] - 8 * f[1] + 8 * f[3] - f[4]) / (12 * h)
        curvature = (f[1] - 2 * f[2] + f[3]) / h**2
        x = x + np.clip(slope / np.maximum(-curvature, 1e-9), -0.2, 0.2)
    m_star = np.exp(x)
    return np.where(found, m_star, np.nan), np.where(found, difference(m_star, water), np.nan)


def _temperatures(difference: Difference, water: Water) -> tuple[float, float]:
    """Return the span of temperature, around 25 °C if it can be, in which the join applies."""

    def applies(T: Value) -> Value:
        return first_maximum(difference, water.at(T))[1] <= MAX_SHIFT

    grid = np.linspace(water.T_MIN, water.T_MAX, 47)
    good = applies(grid)
    good &= np.r_[False, good[:-1]] | np.r_[good[1:], False]  # one point is no span
    if not good.any():
        raise MolalError(
            "ln γ_DH − ln γ_Tucker has no maximum below "
            f"{MAX_SHIFT} at which to join them; plain tucker needs none"
        )
    start = int(np.where(good, np.abs(grid - ROOM_TEMPERATURE), np.inf).argmin())
    ends = []
    for direction in (-1, 1):
        last = start
        while 0 <= last + direction < len(grid) and good[last + direction]:
            last += direction
        end = grid[last]
        if 0 <= last + direction < len(grid):
            fine = np.linspace(end, grid[last + direction], 51)
            end = fine[max(applies(fine).argmin() - 1, 0)]
        ends.append(float(end))
    return ends[0], ends[1]


def _series(
    join: Callable[..., tuple[Value, ...]], low: float, high: float
) -> tuple[float, float, list[TemperatureSeries]]:
    """Tabulate the join over a span of temperature. If m* leaps there, take less of the span."""
    middle = min(max(ROOM_TEMPERATURE, low), high)
    for part in (1.0, 0.5, 0.25, 0.1):
        ends = low + (1 - part) * (middle - low), high + (1 - part) * (middle - high)
        with suppress(MolalError):
            return *ends, [
                TemperatureSeries.fit(partial(lambda k, T: join(*T)[k], k), tolerance, *ends)
                for k, tolerance in enumerate((2e-8, 3e-10, 3e-12))
            ]
    raise MolalError("its join to Debye–Hückel leaps as the temperature changes")


class TuckerAnchored(Tucker):
    """Tucker's curve on the Debye–Hückel standard state."""

    name = "tucker-anchored"
    variant_of = "tucker"

    def curve(self, salt: Salt, p: Sizes, tabulated: Curve, water: Water) -> Curve:
        def a(at: Water) -> Value:
            return 0.0 if min(salt.charges) > 1 else p.size(at.temperature)

        def ln_gamma_dh(m: Value, at: Water) -> Value:
            I = m * salt.strength
            return -3 * at.a_phi * salt.charge_product * np.sqrt(I) / (1 + at.kappa(I) * a(at))

        def g_dh(m: Value, at: Water, largest: float = np.inf) -> Value:
            I = m * salt.strength
            return debye_huckel(I, at, at.kappa(I) * a(at), largest)

        def difference(m: Value, at: Water) -> Value:
            return ln_gamma_dh(m, at) - tabulated.ln_gamma(m, at)

        @cache
        def join(*T: float) -> tuple[Value, Value, Value]:
            """m*, Δ, and the constant that makes g continuous at m*."""
            at = water.at(np.array(T))
            m, delta = first_maximum(difference, at)
            return m, delta, g_dh(m, at) - tabulated.gibbs(m, at) - salt.nu * delta * m

        low, high, (m_star, delta, constant) = _series(join, *_temperatures(difference, water))
        every = water.at(np.linspace(low, high, 24))
        kappa_a = 1.1 * max(every.kappa(m_star(every.temperature) * salt.strength) * a(every))

        def held(at: Water) -> Value:
            """Outside its span, which only a trace may be, the join stays as it is at the edge."""
            whole = (low, high) == (water.T_MIN, water.T_MAX)
            return at.temperature if whole else math.clip(at.temperature, low, high)

        def gibbs(m: Value, at: Water) -> Value:
            T = held(at)
            above = tabulated.gibbs(m, at) + salt.nu * delta(T) * m + constant(T)
            below = math.where(m < m_star(T), 1.0, 0.0)  # as a weight, its derivatives cost less
            return below * g_dh(m, at, kappa_a) + (1 - below) * above

        def ln_gamma(m: Value, at: Water) -> Value:
            T = held(at)
            return np.where(m < m_star(T), ln_gamma_dh(m, at), tabulated.ln_gamma(m, at) + delta(T))

        span = Limit(
            lambda _, at: (at.temperature < low - 1e-9) | (at.temperature > high + 1e-9),
            lambda _, __: (
                f"the join of {salt} to Debye–Hückel, with Δ ≤ {MAX_SHIFT}, exists only from "
                f"{low - ZERO_CELSIUS:.0f} to {high - ZERO_CELSIUS:.0f} °C"
            ),
        )
        return Curve(gibbs, ln_gamma, [*tabulated.limits, span])
