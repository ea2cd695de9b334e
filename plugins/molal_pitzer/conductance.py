"""A conductance from Pitzer's screening length. This is molal's extension: the paper has none."""

from molal.plugin import Conductance, Lookup, Range, Salt, State, Value, math, onsager_conductivity
from molal_pitzer.theory import CITATION

B = 1.2
"""(kg/mol)^½, of eq. 9."""


class PitzerConductance(Conductance):
    """Onsager's law with κ/(1 + b√I)."""

    name = "pitzer"
    citation = f"molal's extension: Onsager's law with the b of {CITATION}"
    range = Range(0.1)
    strength_by_charge = {2: 0.05, 3: 0.01, 4: 0.001}

    def conductivity(self, state: State, lookup: Lookup) -> float:
        def kappa(salt: Salt, molarity: float) -> Value:
            debye = state.water.kappa(molarity * salt.strength / state.water.density)
            return debye / (1 + B * math.sqrt(state.ionic_strength))

        return onsager_conductivity(state, lookup, kappa)
