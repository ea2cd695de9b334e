"""A conductance from the κ of eq. 15. This is molal's extension: the paper has none."""

from molal.plugin import (
    Conductance,
    Lookup,
    PairRecord,
    Range,
    Salt,
    State,
    Value,
    onsager_conductivity,
)
from molal_cernuschi import lattice
from molal_cernuschi.theory import CITATION, Cernuschi, Lattice


class CernuschiConductance(Conductance):
    """Onsager's law with the lattice's κ."""

    name = "cernuschi"
    citation = f"molal's extension: Onsager's law with eq. 15 of {CITATION}"
    range = Range(0.05)
    strength_by_charge = {4: 0.001}
    parameters = Lattice

    def table(self, salt: Salt) -> PairRecord | None:
        return Cernuschi().table(salt)

    def conductivity(self, state: State, lookup: Lookup) -> float:
        def kappa(salt: Salt, _: float) -> Value:
            if not (p := lookup.pair(salt)):
                return Cernuschi().refusal(salt) or f"cernuschi has no parameters for {salt}"
            m, water = state.ionic_strength / salt.strength, state.water
            if (limit := Cernuschi().limit(salt, p)) and m > limit[0]:
                return f"{salt} is past {limit[0]:.3g} mol/kg, where {limit[1]}"
            ell = lattice.bjerrum_length(m, p.permittivity_slope, water)
            return lattice.kappa(salt.cation.charge, m, p.size(m, water), ell)

        return onsager_conductivity(state, lookup, kappa)
