"""Tucker's limiting laws, and the conductance and heat of dilution that he draws from them.

Each is for one salt, in SI units. A mixture sums its salts by equivalents, each at the mixture's
ionic strength.
"""

from math import gamma

from pydantic import Field

from molal.plugin import (
    AVOGADRO,
    GAS_CONSTANT,
    Conductance,
    Enthalpy,
    Lookup,
    MolalError,
    Number,
    Range,
    Salt,
    State,
    Value,
    Water,
    math,
    onsager_conductivity,
)
from molal_tucker.integrals import K, tail
from molal_tucker.shells import fractions
from molal_tucker.theory import CITATION, is_symmetrical, unsupported


def limiting_ln_y(salt: Salt, molarity: Value, ell: Value, alpha: float = 0.5) -> Value:
    """The cube-root term of ln y, at a molarity in mol/m³: eq. 44 or, for 2-1 salts, eq. 47.

    Eq. 47's second term is printed without its factor e^A (4π N c/3)^(1/3), A = α/(1 − α).
    Further shells get a term of that form, with A the volume inside the shell over its own.
    """
    if reason := unsupported(salt):
        raise MolalError(reason)
    x = ell * math.cbrt(K * AVOGADRO * molarity)
    if is_symmetrical(salt):
        return -gamma(2 / 3) / 2 * salt.charge_product * x
    z, parts = salt.charge_product, fractions(salt.charge_product, alpha)
    terms = (
        (z - j) * tail(sum(parts[:j]) / part) / part ** (1 / 3) for j, part in enumerate(parts)
    )
    return -sum(terms) / (z + 1) * x


def second_order_ln_y(z: int, molarity: Value, ell: Value) -> Value:
    """Both terms of eq. 44, for a z-z salt. The thesis prints 0.6697 for 0.2113."""
    x = z**2 * ell * math.cbrt(K * AVOGADRO * molarity)
    return -gamma(2 / 3) / 2 * x - (gamma(1 / 3) - gamma(2 / 3) ** 2) / 4 * x**2


def reciprocal_radius(salt: Salt, molarity: Value, ell: Value, alpha: float = 0.5) -> Value:
    """κ, 1/m, from ν ln y = −|z₊z₋| ℓ κ: eq. 48."""
    return -salt.nu * limiting_ln_y(salt, molarity, ell, alpha) / (salt.charge_product * ell)


def apparent_enthalpy(salt: Salt, molarity: Value, water: Water, alpha: float = 0.5) -> Value:
    """Φ_L, J/mol: eqs. 59 and 60. Eq. 59 is printed with RT² for RT."""
    bracket = -water.density_exponent / 3 + water.permittivity_exponent + 1
    ln_y = limiting_ln_y(salt, molarity, water.bjerrum_length, alpha)
    return 3 / 4 * GAS_CONSTANT * water.temperature * bracket * salt.nu * ln_y


class TuckerConductance(Conductance):
    """Onsager's law with Tucker's cube-root κ."""

    name = "tucker"
    citation = CITATION + ", eqs. 48–57"
    range = Range(0.1)
    strength_by_charge = {3: 0.001, 4: 0.001}

    alpha: Number = Field(0.5, gt=0, lt=1)
    """For z-1 salts. The thesis expects, and finds, 0.5 in the dilute limit."""

    def conductivity(self, state: State, lookup: Lookup) -> float:
        """Eq. 51, with eq. 50's κ* = (2/ν) κ."""

        def kappa(salt: Salt, c: float) -> Value:
            ell = state.water.bjerrum_length
            return unsupported(salt) or 2 / salt.nu * reciprocal_radius(salt, c, ell, self.alpha)

        return onsager_conductivity(state, lookup, kappa)


class TuckerEnthalpy(Enthalpy):
    """The cube-root limiting heat of dilution."""

    name = "tucker"
    citation = CITATION + ", eqs. 58–62"
    range = Range(0.01)

    alpha: Number = Field(0.5, gt=0, lt=1)
    """As for conductance."""

    def excess_enthalpy(self, state: State, lookup: Lookup) -> Value:
        L: Value = 0.0
        for salt in state.salts:
            if reason := unsupported(salt):
                lookup.lack(salt, reason)
                continue
            own = apparent_enthalpy(salt, lookup.molarity(salt, state), state.water, self.alpha)
            L += state.share(salt) / salt.equivalents * own
        return L
