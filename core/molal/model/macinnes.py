"""The MacInnes scale, on which Cl- has the γ± of KCl alone at the same ionic strength."""

from typing import TYPE_CHECKING

from molal.errors import MolalError
from molal.kernel.traced import slope
from molal.model.ledger import all_above
from molal.theory.math import Value
from molal.theory.state import State

if TYPE_CHECKING:
    from molal.model.system import System


def macinnes_shift(system: "System", state: State) -> Value:
    """Return ln γ(Cl-) − ln γ±(KCl). Each ion gains it, times its charge."""
    KCl = system.setup.vocabulary.salt("KCl")
    Cl, I, water = KCl.anion, state.ionic_strength, state.water
    mixture, alone = (
        type(system)(system.setup, [*dict.fromkeys(species)], rescale=False)
        for species in ([*system.species, Cl], KCl)
    )
    for one in mixture, alone:
        for salt in one.missing:
            if salt.anion == Cl:
                raise MolalError(f"the MacInnes scale needs {salt}: {one.missing_message(salt)}")
    _, source, stated, *_ = alone.pairs[KCl].found
    system.ledger.cite(source)
    system.ledger.limit("KCl, for the MacInnes scale", source.theory, stated, all_above(()))
    chloride = slope(
        lambda m: mixture.gibbs(State({**state.m, Cl: m}, water)), state.m.get(Cl, 0.0)
    )
    return chloride - slope(lambda m: alone.gibbs(State.of_salt(KCl, m, water)), I) / 2
