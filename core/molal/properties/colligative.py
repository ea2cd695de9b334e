"""What follows from the activity of water: pressures, and the freezing and boiling points."""

from collections.abc import Callable
from functools import cache

from molal.errors import MolalError
from molal.model.ledger import celsius
from molal.theory import math
from molal.theory.math import Value
from molal.theory.water import ATMOSPHERE, GAS_CONSTANT, Water
from molal_schemas.quantities import ZERO_CELSIUS


def vapor_pressure(ln_a_w: Value, water: Water) -> Value:
    """p, Pa, from ln a_w = ln(p/p*) + (B − V_w)(p − p*)/RT."""
    rate = (water.steam_virial - water.molar_volume) / (GAS_CONSTANT * water.temperature)
    pure = p = water.vapor_pressure
    for _ in range(12):  # each round gains a digit at 200 °C, and more below
        p = pure * math.exp(ln_a_w - rate * (p - pure))
    return p


def osmotic_pressure(ln_a_w: Value, water: Water) -> Value:
    """Π = −RT ln a_w / V_w, Pa, with water taken as incompressible."""
    return 0.0 - GAS_CONSTANT * water.temperature * ln_a_w / water.molar_volume


def _first_root(miss: Callable[[float], float], start: float, end: float, what: str) -> float:
    """Walk from the pure solvent's value, so that the model is never asked far past the answer."""
    from scipy.optimize import brentq

    miss = cache(miss)  # a step starts where the last one ended
    T, step = start, 2.0 if end > start else -2.0
    while end != T:
        last, T = T, min(T + step, end) if step > 0 else max(T + step, end)
        if miss(last) * miss(T) <= 0:
            return float(brentq(miss, last, T, xtol=1e-9))
    raise MolalError(f"the {what} is beyond {celsius(end)}, where molal's water ends")


def freezing_point(ln_a_w: Callable[[float], float]) -> float:
    """The T, K, at which ice first forms, at 1 atm."""
    return _first_root(
        lambda T: ln_a_w(T) - Water(T).ln_ice_activity, ZERO_CELSIUS, Water.T_MIN, "freezing point"
    )


def boiling_point(ln_a_w: Callable[[float], float]) -> float:
    """The T, K, at which the vapour pressure is 1 atm."""
    return _first_root(
        lambda T: vapor_pressure(ln_a_w(T), Water(T)) - ATMOSPHERE,
        373.0,
        Water.T_MAX,
        "boiling point",
    )
