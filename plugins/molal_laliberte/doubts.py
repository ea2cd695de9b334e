"""Notices whose error follows the mass fraction of the solute in doubt."""

from collections.abc import Callable

from molal.plugin import Lookup, Salt, Species, State, Value
from molal_laliberte.additivity import equivalent_mass

_UNBALANCED = 0.1


def solute_fraction(state: State) -> Value:
    """w, the mass fraction of all solutes."""
    return 1 - 1 / state.solution_mass


def mass_fraction(solute: Salt | Species, state: State) -> Value:
    """w_i."""
    if isinstance(solute, Species):
        return state.m.get(solute, 0.0) * solute.molar_mass / state.solution_mass
    product = state.m.get(solute.cation, 0.0) * state.m.get(solute.anion, 0.0)
    share = product * solute.charge_product / state.equivalents
    return share * equivalent_mass(solute) / state.solution_mass


def doubt(
    lookup: Lookup,
    kind: str,
    message: str,
    solute: Salt | Species,
    spread: float,
    detail: str = "",
    when: Callable[[State], Value] | None = None,
) -> None:
    """Warn of a solute that may put the result off by `spread` times its mass fraction."""
    lookup.warn(
        message,
        f"{solute} ({detail})" if detail else solute.name,
        [solute] if isinstance(solute, Species) else solute,
        when=when,
        kind=kind,
        error=lambda s: spread * mass_fraction(solute, s),
    )


def doubt_unpaired(lookup: Lookup, quantity: str, spread: float) -> None:
    """Warn of ions that form no salt, for want of ions of the other sign."""
    lookup.warn(
        f"no {quantity} data for ions without a counter-ion, so their part in it is a guess",
        when=lambda s: abs(s.imbalance) > _UNBALANCED,
        kind="missing",
        error=lambda s: spread * abs(s.imbalance) * solute_fraction(s),
    )
