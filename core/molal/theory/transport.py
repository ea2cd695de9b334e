"""What conductance models share: the ions' limiting values, and Onsager's law."""

from collections.abc import Callable

from molal.errors import MolalError
from molal.theory import math
from molal.theory.lookup import Lookup
from molal.theory.math import Value
from molal.theory.state import State
from molal.theory.water import ELEMENTARY_CHARGE, FARADAY, Water
from molal_schemas.quantities import ROOM_TEMPERATURE
from molal_schemas.species import Salt, Species

_ROOM = Water(ROOM_TEMPERATURE)


def limiting_conductivity(ion: Species, water: Water | None, lookup: Lookup) -> Value:
    """Return λ°, S m²/eq: in water, by Walden's rule and with its warning, or else at 25 °C."""
    if ion.limiting_conductivity is None:
        raise MolalError(
            f"no limiting conductivity is known for {ion}; "
            "define the ion under ions, with its limiting_conductivity"
        )
    value = f"{ion.limiting_conductivity * 1e4:.6g} S cm²/mol"
    lookup.cite(ion.name, {"λ°": value}, ion.conductivity_source)
    if water is None:
        return ion.limiting_conductivity / abs(ion.charge)
    lookup.warn(
        "λ° is known at 25 °C and scaled by water's viscosity, which suits H+ and OH- badly",
        ion.name,
        [ion],
        when=lambda state: abs(state.water.temperature - ROOM_TEMPERATURE) > 0.05,
    )
    return ion.limiting_conductivity / abs(ion.charge) * _ROOM.viscosity / water.viscosity


def onsager(salt: Salt, kappa: Value, water: Water, cation: float, anion: float) -> Value:
    """Λ, S m²/eq, from κ and the ions' λ° per equivalent: Tucker 1967, eq. 51."""
    z_c, z_a = salt.charges
    limit = cation + anion
    q = z_c * z_a * limit / ((z_c + z_a) * (z_a * cation + z_c * anion))
    relaxation = water.bjerrum_length * z_c * z_a * q / (1 + math.sqrt(q)) * limit
    electrophoresis = FARADAY * ELEMENTARY_CHARGE * (z_c + z_a) / (2 * math.pi * water.viscosity)
    return limit - (relaxation + electrophoresis) * kappa / 3


def onsager_conductivity(
    state: State, lookup: Lookup, kappa: Callable[[Salt, float], Value]
) -> float:
    """A mixture's conductivity, S/m: its salts by equivalents, each at the mixture's I.

    kappa gives a pure salt's κ, 1/m, at a molarity in mol/m³, or else says why it has none. Such a
    salt is refused unless it is a trace, which gets Debye's κ.
    """
    total, water = 0.0, state.water
    for salt in state.salts:
        if share := state.share(salt):
            cation, anion = (limiting_conductivity(ion, water, lookup) for ion in salt)
            if isinstance(radius := kappa(salt, lookup.molarity(salt, state)), str):
                lookup.lack(salt, radius)
                radius = water.kappa(state.ionic_strength)
            if (value := onsager(salt, radius, water, cation, anion)) <= 0:
                lookup.lack(
                    salt, f"a limiting law leaves {salt} no conductance at this ionic strength"
                )
            total += share * max(value, 0.0)
    return float(total * lookup.density(state) / state.solution_mass)
