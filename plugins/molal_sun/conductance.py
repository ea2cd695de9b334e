"""A conductance from Sun's ion size. This is molal's extension: the paper has none."""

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
from molal_sun.theory import CITATION, Size, SizeRule, Sun


class SunConductance(Conductance):
    """Onsager's law with κ/(1 + κa)."""

    name = "sun"
    citation = f"molal's extension: Onsager's law with the ion size of {CITATION}"
    range = Range(0.1)
    parameters = Size

    size: SizeRule = "fitted"
    """As for activity."""

    def table(self, salt: Salt) -> PairRecord | None:
        return Sun(size=self.size).table(salt)

    def conductivity(self, state: State, lookup: Lookup) -> float:
        def kappa(salt: Salt, molarity: float) -> Value:
            if not (p := lookup.pair(salt)):
                return Sun().refusal(salt) or f"sun has no size for {salt}"
            debye = state.water.kappa(molarity * salt.strength / state.water.density)
            return debye / (1 + debye * p.a)

        return onsager_conductivity(state, lookup, kappa)
