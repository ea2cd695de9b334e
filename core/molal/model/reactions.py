"""Ions that are known to react. molal has no speciation, so it can only warn of them."""

from collections.abc import Collection

from molal.model.ledger import Check, Ledger
from molal.theory import math
from molal.theory.math import Value
from molal.theory.state import State
from molal_schemas.species import Species

_FREE = "these react, but are taken as free ions"
_BASES = (
    "SO4-2 OH- CO3-2 HCO3- F- CH3COO- HCOO- C2H5COO- C6H5COO- C2O4-2 PO4-3 HPO4-2 H2PO4- P2O7-4 "
    "P3O10-5 AsO4-3 HAsO4-2 H2AsO4- SO3-2 HSO3- S-2 HS- CN- NO2- ClO- CrO4-2 B(OH)4- BO2- MgOH+"
)
_ACIDS = "NH4+ HSO4- HCO3- HSO3- H2PO4- HPO4-2 CO2 B(OH)3 H4SiO4 Mg+2 Al+3 Fe+3 Cu+2 Zn+2"
_SET_BY_PH = "H+ OH- CO2 HCO3- CO3-2 HS- S-2 H2PO4- HPO4-2 PO4-3 B(OH)4- H3SiO4- Al(OH)4-"
_REACTING = [
    *(("H+", base) for base in _BASES.split()),
    *((acid, "OH-") for acid in _ACIDS.split()),
    ("CO2", "CO3-2"),
]
# The pK of an ion's first reaction with water, as an acid or as a base. From MINTEQA2 version 4
# (US EPA), as in PHREEQC's minteq.v4.dat. They serve only to tell a warning from a note.
_WITH_WATER = {
    **{"HSO4-": 1.99, "Fe+3": 2.19, "Cr+3": 3.66, "Al+3": 5.0, "Be+2": 5.4, "UO2+2": 5.9},
    **{"Hg+2": 3.4, "Sn+2": 3.4, "U+4": 0.6},
    **{"S-2": -3.3, "Se-2": -1.0, "PO4-3": 1.62, "AsO4-3": 2.5, "CO3-2": 3.67, "CN-": 4.79},
}


def _with_water(ion: Species) -> Check:
    K = 10 ** -_WITH_WATER[ion.name]

    def stake(state: State) -> Value:
        """The equivalents that react, by x²/(m − x) = K, over 2 % of them all."""
        x = 2 * state.m[ion] / (1 + math.sqrt(1 + 4 * abs(state.m[ion]) / K))
        return x * abs(ion.charge) / (0.02 * state.equivalents)

    return Check("reaction", _FREE, f"{ion} with water", (ion,), stake=stake)


def check_reactions(species: Collection[Species], ledger: Ledger) -> None:
    """Add a doubt for each two species that react, and for each that reacts with water."""
    by_name = {one.name: one for one in species}
    for first, second in _REACTING:
        if first in by_name and second in by_name:
            pair = by_name[first], by_name[second]
            ledger.add(Check("reaction", _FREE, f"{first} with {second}", pair))
    ledger.add(*(_with_water(one) for one in species if one.name in _WITH_WATER))


def is_acid_or_base(name: str) -> bool:
    """Tell whether the amount of a species in a real water is set by the pH."""
    return name in _SET_BY_PH.split()
