"""Eq. 17 as a theory of activity, with a size that is constant or follows the paper's tables."""

from functools import cache

import numpy as np
from pydantic import Field

from molal.plugin import (
    ROOM_TEMPERATURE,
    Length,
    Number,
    PairRecord,
    Parameters,
    Range,
    Salt,
    SaltTheory,
    TemperatureFunction,
    Value,
    Water,
    read_rows,
)
from molal_cernuschi.lattice import PERMITTIVITY, bjerrum_length, ln_f

CITATION = "Cernuschi, Giambiagi & Segre 1962, Notas de Física IX, no. 8"


class Lattice(Parameters):
    """The size is a (1 + growth √m)."""

    a: Length
    growth: TemperatureFunction = ()
    permittivity_slope: Number = Field(ge=0)
    """The fall in permittivity per mol/kg."""

    def size(self, m: Value, water: Water) -> Value:
        return self.a * (1 + water.value(self.growth) * np.sqrt(m))


def paper_sizes(salt: str, table: str) -> Value:
    """Return the columns T (K), m (mol/kg) and a (Å) of a salt in Table I or II."""
    rows = [
        r for r in read_rows(__package__, "sizes.csv") if (r["salt"], r["table"]) == (salt, table)
    ]
    keys = ("temperature_K", "molality", "a_angstrom")
    return np.array([[float(row[key]) for row in rows] for key in keys])


@cache
def slopes() -> dict[str, float]:
    """Return the built-in permittivity slopes, by salt."""
    return {row["salt"]: float(row["slope"]) for row in read_rows(__package__, "slopes.csv")}


def _from_tables(salt: str) -> dict[str, object]:
    """Smooth the tables by least squares, since φ and the heats are their derivatives."""
    _, m, sizes = paper_sizes(salt, "I")
    rise, a = np.polyfit(np.sqrt(m), sizes, 1)
    values = {"a": f"{a:.4f} angstrom", "max_molality": f"{min(m.max(), 0.4)} mol/kg"}
    growth = [rise / a]
    T, m, sizes = paper_sizes(salt, "II")
    if T.size:
        terms = a * np.sqrt(m) * [1 / T - 1 / ROOM_TEMPERATURE, np.log(T / ROOM_TEMPERATURE)]
        growth += [*np.linalg.lstsq(terms.T, sizes - a - rise * np.sqrt(m))[0]]
        values |= {"min_temperature": f"{T.min()} K", "max_temperature": f"{T.max() + 0.15} K"}
    return {**values, "growth": [float(term) for term in growth]}


class Cernuschi(SaltTheory):
    """A Bethe lattice with empty cells, in a permittivity that falls with m."""

    name = "cernuschi"
    citation = CITATION
    range = Range(0.4, ROOM_TEMPERATURE, ROOM_TEMPERATURE)
    strength_by_charge = {4: 1.2}
    parameters = Lattice
    scale = "rational"

    def refusal(self, salt: Salt) -> str | None:
        symmetrical = salt.counts == (1, 1)
        return None if symmetrical else f"Cernuschi's theory is for symmetrical salts, not {salt}"

    def table(self, salt: Salt) -> PairRecord | None:
        if salt.name not in slopes():
            return None
        note = "sizes smoothed from the paper's tables; the permittivity slope is molal's choice"
        values = {**_from_tables(salt.name), "permittivity_slope": slopes()[salt.name]}
        return PairRecord.model_validate(
            {"salt": salt.name, "theory": self.name, "note": note, **values}
        )

    def limit(self, salt: Salt, p: Lattice) -> tuple[float, str] | None:
        if not p.permittivity_slope:
            return None
        return PERMITTIVITY / 2 / p.permittivity_slope, "the permittivity has fallen by half"

    def ln_gamma(self, salt: Salt, p: Lattice, concentration: Value, water: Water) -> Value:
        """ln f: eq. 17."""
        m, a = concentration, p.size(concentration, water)
        return ln_f(salt.cation.charge, m, a, bjerrum_length(m, p.permittivity_slope, water))
