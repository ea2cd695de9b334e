"""Ions that are known to react. molal has no speciation, so it can only warn of them."""

from collections.abc import Collection, Iterable

from molal.model.ledger import Ledger, all_above
from molal_schemas.parameters import ParameterSet
from molal_schemas.species import Species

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


def check_reactions(species: Collection[Species], ledger: Ledger) -> None:
    """Add a warning for each two species that react."""
    by_name = {one.name: one for one in species}
    for first, second in _REACTING:
        if first in by_name and second in by_name:
            ledger.add(
                "note",
                all_above((by_name[first], by_name[second])),
                "these react, but are taken as free ions",
                f"{first} with {second}",
            )


def check_notices(
    sets: Iterable[ParameterSet], species: Collection[Species], scale: str, ledger: Ledger
) -> None:
    """Add a warning for whatever a set could not carry over from its origin."""
    by_name = {one.name: one for one in species}
    for origin in sets:
        for notice in origin.notices:
            met = notice.kind == scale == "macinnes"
            if not (notice.mineral or met) and by_name.keys() >= set(notice.species):
                present = all_above(by_name[name] for name in notice.species)
                ledger.add("note", present, f"{origin.name} {notice.text}", notice.item)


def is_acid_or_base(name: str) -> bool:
    """Tell whether the amount of a species in a real water is set by the pH."""
    return name in _SET_BY_PH.split()
