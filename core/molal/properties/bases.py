"""What properties rest on. A basis takes a block and a subject, and returns a Ground."""

from collections.abc import Callable
from math import inf, log
from typing import NamedTuple

import numpy as np

from molal.model import minerals, stakes
from molal.model.finder import Finder
from molal.model.ledger import Check, only
from molal.model.library import source_of, stated_range
from molal.model.reactions import check_reactions, is_acid_or_base
from molal.model.system import Resolved
from molal.properties.block import Block, Ground, anywhere
from molal.theory import math
from molal.theory.lookup import Range
from molal.theory.math import Value
from molal.theory.providers import Provider
from molal.theory.state import PRESENT, State
from molal.theory.water import Water
from molal_schemas.quantities import ROOM_TEMPERATURE
from molal_schemas.species import Species


class Subject(NamedTuple):
    """What a property is of: a species, a salt, water or a mineral, with the species in a mole."""

    name: str = ""
    parts: dict[Species, float] = {}


Basis = Callable[[Block, Subject], Ground]
_UNSCALED = Ground({"shift": 0.0}, (), State({}, Water(ROOM_TEMPERATURE)))


def _of_law(law: str, key: str) -> Basis:
    def basis(block: Block, _: Subject) -> Ground:
        values, ledgers, state = block.run(law)
        return Ground(values[key], ledgers, state)

    return basis


gibbs = _of_law("activity", "g")
phi = _of_law("solvent", "phi")
ln_a_w = _of_law("solvent", "ln_a_w")
enthalpy = _of_law("enthalpy", "L")


def ln_gamma(block: Block, subject: Subject) -> Ground:
    """ln γ by species. For one that is absent, that is the trace value."""
    return block.run("activity", subject.parts)


def scale(block: Block, subject: Subject) -> Ground:
    """The `shift` that the model's scale of single ions adds to ln γ, over the charge."""
    if block.model.model.single_ion_scale != "macinnes":
        return _UNSCALED
    return block.run("scale", subject.parts)


def enthalpy_slopes(block: Block, subject: Subject) -> Ground:
    """∂L/∂m by species, J/mol, and ∂L/∂T under `T`."""
    return block.run("enthalpy_slopes", subject.parts)


def _asked(block: Block, provider: Provider, what: str, state: State) -> Ground:
    """Ask a provider for its density, viscosity or conductivity."""

    def ask() -> Ground:
        finder = Finder(block.model, ledger := block.model.new_ledger(), provider, state.m)
        finder.use_provider(what)
        value = getattr(finder, what)(state)
        if what == "conductivity":
            check_reactions(state.m, ledger)
        if anywhere(rows := np.logical_not((value >= 0) & (value < inf))):
            text = f"{provider.name} gives no possible {what} here, far outside its range"
            ledger.add(Check("domain", text, when=lambda _: rows, refuses=True))
        return Ground(value, (ledger,), state)

    found: Ground = block.once((what, state), ask)
    return found


def density(block: Block, _: Subject) -> Ground:
    """ρ, kg/m³."""
    return _asked(block, block.model.density, "density", block.present)


def viscosity(block: Block, _: Subject) -> Ground:
    """η, Pa s."""
    return _asked(block, block.model.viscosity, "viscosity", block.present)


def conductivity(block: Block, _: Subject) -> Ground:
    """κ, S/m."""
    return _asked(block, block.model.conductance, "conductivity", block.present)


def conductance(block: Block, _: Subject) -> Ground:
    """κ over the equivalents in a kg of water. For one salt at zero, it is the limit."""
    state, salts = block.present, block.state.salts
    if len(salts) == 1 and anywhere(is_zero := state.equivalents < PRESENT):
        lifted = State.of_salt(salts[0], PRESENT * is_zero, state.water).m
        m = {one: m + lifted.get(one, 0.0) for one, m in block.state.m.items()}
        state = block.at(m, state.water.temperature).present
    kappa, ledgers, _state = _asked(block, block.model.conductance, "conductivity", state)
    has_ions = state.equivalents > PRESENT / 2
    return Ground(math.where(has_ions, kappa / state.equivalents, np.nan), ledgers, state)


def ln_product(block: Block, subject: Subject) -> Ground:
    """Σ ν ln(m γ) of a mineral's species, which is −∞ if one is absent."""
    y, ledgers, state = block.run("activity")
    ln_a = {one: math.log(m) + y[one] for one, m in state.m.items() if one in subject.parts}
    total = sum(count * ln_a.get(one, -inf) for one, count in subject.parts.items())
    return Ground(total, ledgers, state)


def mineral(block: Block, subject: Subject) -> Ground:
    """A mineral's ln K, and the moles of water that it sets free."""
    (found, origin), ledger = minerals.find(block.model, subject.name), block.model.new_ledger()
    if sensitive := [one for one in subject.parts if is_acid_or_base(one.name)]:
        for one in sensitive:
            text = (
                f"{found.name} needs the free {one}, and molal has no speciation to find that "
                "from alkalinity and pH; give it as a solute"
            )
            lacking = block.state.m.get(one, 0.0) == 0
            ledger.add(only(Check("input", text, refuses=True), lacking))
        message = "there is no speciation, so these are taken as free, at the amounts given"
        ledger.add(
            Check("reaction", message, f"{' and '.join(map(str, sensitive))} for {found.name}")
        )
    ledger.cite(source_of(found, found.name, "", {"log K": found.log_k}, origin))
    stated = stated_range(found, Range(inf, ROOM_TEMPERATURE, ROOM_TEMPERATURE))
    ledger.add(*stakes.range_checks(found.name, "log K", stated, stakes.outside()))
    ln_k = block.state.water.value(found.log_k) * log(10)
    return Ground((ln_k, found.water), (ledger,), block.state)


def saturation_index(ln_product: Value, ln_a_w: Value, mineral: tuple[Value, float]) -> Value:
    """log₁₀(IAP/K)."""
    ln_k, waters = mineral
    return (ln_product + waters * ln_a_w - ln_k) / log(10)


def index_of(block: Block, name: str) -> Value:
    """Return a mineral's saturation index, with none of its checks."""
    subject = mineral_subject(block.model, name)
    return saturation_index(
        *(basis(block, subject).value for basis in (ln_product, ln_a_w, mineral))
    )


def mineral_subject(model: Resolved, name: str) -> Subject:
    found, _ = minerals.find(model, name)
    return Subject(found.name, minerals.products(model, found))
