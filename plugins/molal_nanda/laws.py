"""A conductance and a heat from the lattice term. These are molal's extensions, after Tucker's."""

from molal.plugin import (
    GAS_CONSTANT,
    ROOM_TEMPERATURE,
    Conductance,
    Enthalpy,
    Lookup,
    Range,
    Salt,
    State,
    Value,
    Water,
    math,
    onsager_conductivity,
)
from molal_nanda.theory import CITATION, Constant, lattice_constant, unsupported

_ROOM = Water(ROOM_TEMPERATURE)


def lattice_ln_gamma(constant: Constant, state: State) -> Value:
    """−ln 10 · A m^⅓. The lattice energy over kT goes as 1/(εT), and so as ℓ."""
    A = lattice_constant(constant, _ROOM) * state.water.bjerrum_length / _ROOM.bjerrum_length
    return -math.log(10.0) * A * math.cbrt(state.ionic_strength)


class NandaConductance(Conductance):
    """Onsager's law with the lattice's cube-root κ."""

    name = "nanda"
    citation = f"molal's extension: Onsager's law with the lattice term of {CITATION}"
    range = Range(0.1)

    constant: Constant = "printed"
    """As for activity."""

    def conductivity(self, state: State, lookup: Lookup) -> float:
        """κ follows from ln γ = −ℓκ/2."""

        def kappa(salt: Salt, _: float) -> Value:
            ell = state.water.bjerrum_length
            return unsupported(salt) or -2 * lattice_ln_gamma(self.constant, state) / ell

        return onsager_conductivity(state, lookup, kappa)


class NandaEnthalpy(Enthalpy):
    """The heat of the lattice term. At the paper's fixed ε, g has none, or one of wrong sign."""

    name = "nanda"
    citation = f"molal's extension: the heat of the lattice term of {CITATION}"
    range = Range(0.01)

    constant: Constant = "printed"
    """As for activity."""

    def excess_enthalpy(self, state: State, lookup: Lookup) -> Value:
        """L = RT (1 + d ln ε/d ln T) g, where g = ¾ Σm ln γ."""
        for salt in state.salts:
            if reason := unsupported(salt):
                lookup.lack(salt, reason)
        g = 3 / 4 * 2 * state.equivalents * lattice_ln_gamma(self.constant, state)
        return GAS_CONSTANT * state.water.temperature * (1 + state.water.permittivity_exponent) * g
