"""Tucker's theory of activity, as published."""

from typing import Literal

from pydantic import Field

from molal.plugin import (
    AVOGADRO,
    ROOM_TEMPERATURE,
    Length,
    MolalError,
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
from molal_tucker import integrals, shells

CITATION = "Tucker 1967, Ph.D. thesis, University of Oklahoma"
_TABLES = {"thesis": ["sizes.csv"], "fitted": ["fitted.csv"], "all": ["sizes.csv", "fitted.csv"]}


def is_symmetrical(salt: Salt) -> bool:
    return salt.counts == (1, 1)


def unsupported(salt: Salt) -> str | None:
    """Say so if the theory does not reach a salt's charge type."""
    if is_symmetrical(salt) or (1 in salt.charges and salt.charge_product <= 4):
        return None
    return (
        "Tucker's theory covers symmetrical salts, and z-1 and 1-z salts up to z = 4, "
        f"and {salt} is a {salt.charges[0]}-{salt.charges[1]} salt"
    )


class Sizes(Parameters):
    a: Length
    """The distance between the centres of cation and anion in contact."""
    alpha: Number | None = Field(None, gt=0, lt=1)
    """For z-1 and 1-z salts, the part of a unit's volume that the inner pair takes."""
    expansion: Number | None = Field(None, ge=-0.002, le=0.001)
    """d ln a/dT at 25 °C, 1/K. It is no part of the thesis, which is for 25 °C."""

    @classmethod
    def guess(cls, salt: Salt) -> dict[str, object]:
        return {"a": "3.5 angstrom"} | ({} if is_symmetrical(salt) else {"alpha": 0.35})

    def size(self, T: Value) -> Value:
        """a at a temperature, with ln a linear in 1/T."""
        return self.a * math.exp(
            (self.expansion or 0.0) * ROOM_TEMPERATURE * (1 - ROOM_TEMPERATURE / T)
        )

    def follows_temperature(self) -> bool:
        return self.expansion is not None


class Tucker(SaltTheory):
    """Ion pairs in a free volume; a cube-root limiting law."""

    name = "tucker"
    citation = CITATION
    range = Range(1.0, ROOM_TEMPERATURE, ROOM_TEMPERATURE)
    parameters = Sizes
    scale = "molar"

    sizes: Literal["all", "thesis", "fitted"] = "all"
    """The built-in sizes: the thesis's, molal's fits, or the former and then the latter."""

    def range_for(self, salt: Salt) -> Range:
        if salt.charge_product == 1:
            return self.range
        return self.range._replace(max_ionic_strength=0.12 if is_symmetrical(salt) else 1.5)

    def refusal(self, salt: Salt) -> str | None:
        return unsupported(salt)

    def check(self, salt: Salt, p: Sizes) -> None:
        if is_symmetrical(salt) and p.alpha is not None:
            raise MolalError(f"{salt} is symmetrical, so it has no alpha")
        if not is_symmetrical(salt) and p.alpha is None:
            raise MolalError(f"{salt} is not symmetrical, so it needs alpha beside a")

    def table(self, salt: Salt) -> PairRecord | None:
        tables = (read_pairs(__package__, name, self.name) for name in _TABLES[self.sizes])
        return next((table[salt.name] for table in tables if salt.name in table), None)

    def limit(self, salt: Salt, p: Sizes) -> tuple[float, str]:
        """The molarity at which v_f or v₁ is zero, at the largest a: eqs. 9 and 15."""
        a = max(p.size(Water.T_MIN), p.size(Water.T_MAX))
        molarity = (p.alpha or 1.0) / (integrals.K * a**3 * AVOGADRO * 1e3)
        return molarity, "no free volume is left"

    def ln_gamma(self, salt: Salt, p: Sizes, concentration: Value, water: Water) -> Value:
        """ln y at a molarity in mol/L: eqs. 43 and 46."""
        a = p.size(water.temperature)  # the unit of length
        v, ell = 1 / (AVOGADRO * 1e3 * concentration * a**3), water.bjerrum_length / a
        if p.alpha is None:
            return integrals.symmetrical(salt.cation.charge, 1.0, ell, v)
        return shells.nested(salt.charge_product, 1.0, p.alpha, ell, v)
