"""Equation and table numbers are those of Sun, Li and Chen 1992."""

from functools import cache
from typing import Literal

from molal.plugin import (
    ROOM_TEMPERATURE,
    Length,
    Number,
    PairRecord,
    Parameters,
    Prediction,
    Range,
    Salt,
    read_pairs,
    read_rows,
)

CITATION = "Sun, Li & Chen 1992, Relationships between ionic radii and Pitzer's parameters"
WATER_RADIUS = 0.14
"""nm."""

SizeRule = Literal["fitted", "overlap", "radii"]


def betas(a: float) -> tuple[float, float]:
    """β⁰ and β¹, kg/mol, from a in Å at 25 °C: eqs. 17 and 18. a₀ is printed in nm for Å."""
    a0 = 1.92
    return 2.52e-3 * a**3, 0.04 * (3 * a - 2 * a0)


def overlap_size(radii: tuple[float, float], overlaps: tuple[float, float]) -> float:
    """a = R_M + R_X − δ_M δ_X, nm: eq. 20."""
    return sum(radii) - overlaps[0] * overlaps[1]


def overlap_coefficient(pauling_radius: float) -> float:
    """δ = 3.95 (r − 0.016), nm^½, with r in nm: eq. 21."""
    return 3.95 * (pauling_radius - 0.016)


def size_from_radii(cation: float, anion: float) -> float:
    """a, nm, from Pauling's radii alone: eq. 22."""
    return overlap_size(
        (cation + WATER_RADIUS, anion + WATER_RADIUS),
        (overlap_coefficient(cation), overlap_coefficient(anion)),
    )


@cache
def ions(column: str) -> dict[str, float]:
    """Return a column of the table of ions, by name."""
    rows = read_rows(__package__, "ions.csv")
    return {row["ion"]: float(row[column]) for row in rows if column in row}


class Size(Parameters):
    a: Length
    c_phi: Number = 0.0


class Sun(Prediction):
    """Pitzer's β⁰ and β¹ of a 1-1 salt, from one ion size."""

    name = "sun"
    citation = CITATION
    range = Range(1.0, ROOM_TEMPERATURE, ROOM_TEMPERATURE)
    parameters = Size
    target = "pitzer"
    mixing = ("e-theta", "theta-psi")
    estimator = {"size": "radii"}

    size: SizeRule = "fitted"
    """Where a built-in size comes from: Table 1, eq. 20 with Table 3, or eq. 22."""

    def refusal(self, salt: Salt) -> str | None:
        return None if salt.charge_product == 1 else f"Sun's theory is for 1-1 salts, not {salt}"

    def caveat(self) -> str | None:
        if self.size == "radii":
            return "estimated from ionic radii alone, so γ may be off by 10 % or more at 1 mol/kg"
        return None

    def table(self, salt: Salt) -> PairRecord | None:
        if self.size == "fitted":
            return read_pairs(__package__, "sizes.csv", self.name).get(salt.name)
        M, X = salt.cation.name, salt.anion.name
        R, delta, r = ions("R_nm"), ions("delta"), ions("pauling_nm")
        if self.size == "overlap" and M in R and X in R:
            a, source = overlap_size((R[M], R[X]), (delta[M], delta[X])), "eq. 20 and Table 3"
        elif self.size == "radii" and M in r and X in r:
            a, source = size_from_radii(r[M], r[X]), "eq. 22"
        else:
            return None
        values = {"a": f"{a!r} nm", "source": f"Sun, Li & Chen 1992, {source}"}
        return PairRecord.model_validate({"salt": salt.name, "theory": self.name, **values})

    def predict(self, salt: Salt, p: Size) -> dict[str, float]:
        beta0, beta1 = betas(p.a * 1e10)
        return {"beta0": beta0, "beta1": beta1, "c_phi": p.c_phi}
