"""Nanda's theory of activity, as published."""

from typing import Literal

from molal.plugin import (
    AVOGADRO,
    ROOM_TEMPERATURE,
    Number,
    PairRecord,
    Parameters,
    Range,
    Salt,
    SaltTheory,
    Value,
    Water,
    math,
    read_pairs,
)

CITATION = "Nanda 1982, Activity coefficients of electrolytes"
PRINTED = 0.2768

Constant = Literal["printed", "madelung"]


def madelung_constant(water: Water) -> Value:
    """A, (kg/mol)^⅓, by the paper's recipe: kT ln γ = −½ M (1 − 1/n) e²/(ε a), a = (N_A m)^(−⅓).

    M = 2.2018, n = 8 and ε = 78 at every temperature, and a kg of water is taken as a litre.
    """
    ell = water.bjerrum_length * water.permittivity / 78
    return 2.2018 / 2 * (1 - 1 / 8) * ell * math.cbrt(1e3 * AVOGADRO) / math.log(10.0)


def lattice_constant(constant: Constant, water: Water) -> Value:
    return PRINTED if constant == "printed" else madelung_constant(water)


def unsupported(salt: Salt) -> str | None:
    return None if salt.charge_product == 1 else f"Nanda's constant is for 1-1 salts, not {salt}"


class Compression(Parameters):
    b: Number
    """B, kg/mol."""


class Nanda(SaltTheory):
    """A Madelung lattice; a cube-root law with a linear term."""

    name = "nanda"
    citation = CITATION
    range = Range(0.6, ROOM_TEMPERATURE, ROOM_TEMPERATURE)
    parameters = Compression

    constant: Constant = "printed"
    """A as printed, or from the recipe at the solution's temperature."""

    def refusal(self, salt: Salt) -> str | None:
        return unsupported(salt)

    def table(self, salt: Salt) -> PairRecord | None:
        return read_pairs(__package__, "compression.csv", self.name).get(salt.name)

    def ln_gamma(self, salt: Salt, p: Compression, concentration: Value, water: Water) -> Value:
        """log₁₀ γ = −A m^⅓ + B m."""
        A = lattice_constant(self.constant, water)
        return math.log(10.0) * (-A * math.cbrt(concentration) + p.b * concentration)
