"""States all at once, through the kernel. Any unusual row is left to rows.py."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from molal.engine import Engine
from molal.errors import MolalError
from molal.formats.states import Block, Column, States
from molal.model import minerals
from molal.model.finder import Finder
from molal.model.ledger import Check, Ledger
from molal.model.reactions import is_acid_or_base
from molal.properties import colligative
from molal.properties import composition as compose
from molal.properties.molalities import molalities
from molal.runs.rows import fill_row
from molal.theory.math import Value
from molal.theory.providers import Provider
from molal.theory.state import PRESENT, State
from molal.theory.water import Water
from molal_schemas.quantities import ROOM_TEMPERATURE
from molal_schemas.species import composition

_HEATS = ("excess_enthalpy", "apparent_relative_enthalpy")
_OF_TRACES = ("activity_coefficient", "mean_activity_coefficient")


class _Arrays:
    """Result's properties for arrays, in the units of a Column."""

    def __init__(self, engine: Engine, states: States) -> None:
        self.setup = setup = engine._setup
        self.known = known = compose.vocabulary_of(setup, states.template)
        self.ion = compose.balancing_ion(known, states.template)
        self.ledger = setup.new_ledger()
        self.odd = np.zeros(len(states), bool)
        water = setup.water(states.kelvin)
        given = [
            (known.solute(name)[0], sizes, unit) for (name, unit), sizes in states.amounts.items()
        ]
        m, self.added = molalities(
            given, self.ion, water, Finder(setup, self.ledger, setup.density, ()).density
        )
        self.noise = compose.NOISE * sum(map(abs, m.values()))
        if self.ion:
            self.odd |= m[self.ion] < -self.noise
            m[self.ion] = np.maximum(m[self.ion], 0.0)
        self.typed = State(m, water)
        self.typed_checks = list(self.ledger.checks.values())
        factor = 1.0 if states.factor is None else states.factor
        self.state = State({one: amount * factor for one, amount in m.items()}, water)
        self.system = engine._system(tuple(m))
        self.out = engine._kernel(tuple(m), None)(
            np.column_stack([*self.state.m.values()]), states.kelvin
        )
        self.odd |= (self.out.status != 0) | ~(self.out.osmotic_coefficient > 0)
        self.ledger = setup.new_ledger()

    @cached_property
    def _ln_gamma(self) -> dict[str, Value]:
        return {
            one.name: column for one, column in zip(self.state.m, self.out.ln_gamma.T, strict=True)
        }

    def temperature(self) -> Value:
        return self.state.water.temperature

    def molality(self, name: str) -> Value:
        return self.state.m[self.known.species(name)]

    def ionic_strength(self) -> Value:
        return sum(m * one.charge**2 for one, m in self.state.m.items()) / 2

    def charge_imbalance(self) -> Value:
        return self.state.imbalance

    def activity_coefficient(self, name: str) -> Value:
        parts = composition(self.known.solute(name)[0])
        return np.exp(
            sum(n * self._ln_gamma[one.name] for one, n in parts) / sum(n for _, n in parts)
        )

    mean_activity_coefficient = activity_coefficient

    def osmotic_coefficient(self) -> Value:
        return self.out.osmotic_coefficient

    def water_activity(self) -> Value:
        return np.exp(self.out.ln_water_activity)

    def excess_enthalpy(self) -> Value:
        return self.out.excess_enthalpy

    def apparent_relative_enthalpy(self) -> Value:
        return self.out.excess_enthalpy / sum(
            self.state.share(s) / s.equivalents for s in self.state.salts
        )

    def _ask(self, provider: Provider, what: str, ask: Callable[[Finder], Value]) -> Value:
        finder = Finder(self.setup, self.ledger, provider, self.state.m)
        finder.use_provider(what)
        value = ask(finder)
        return np.where(value >= 0, value, np.nan)

    def density(self) -> Value:
        return self._ask(self.setup.density, "density", lambda finder: finder.density(self.state))

    def viscosity(self) -> Value:
        return 1e3 * self._ask(self.setup.viscosity, "viscosity", lambda f: f.viscosity(self.state))

    def conductivity(self) -> Value:
        provider = self.setup.conductance
        return 10 * self._ask(provider, "conductivity", partial(provider.conductivity, self.state))

    def vapor_pressure(self) -> Value:
        return colligative.vapor_pressure(self.out.ln_water_activity, self.state.water) / 1e3

    def osmotic_pressure(self) -> Value:
        return colligative.osmotic_pressure(self.out.ln_water_activity, self.state.water) / 1e5

    def saturation_index(self, name: str) -> Value:
        mineral, origin = minerals.find(self.setup, name)
        ln_activity = {
            one.name: np.log(m) + self._ln_gamma[one.name] for one, m in self.state.m.items()
        }
        minerals.record_use(mineral, origin, ln_activity, self.ledger)
        for species in filter(is_acid_or_base, mineral.products):
            self.odd |= ln_activity[species] == -np.inf
        return minerals.saturation_index(
            mineral, ln_activity, self.out.ln_water_activity, self.state.water
        )


def _worded(checks: Sequence[Check], state: State, odd: Any) -> list[tuple[str, ...]]:
    """Return each row's warnings, worded once for each pattern. A refused row becomes odd."""
    held = np.zeros((len(odd), len(checks) + 1), bool)
    for index, check in enumerate(checks):
        held[:, index] = check.applies(state)
        if check.refuses or check.kind == "continued":  # their words depend on the state
            odd |= held[:, index]
    held[odd] = False
    packed = np.packbits(held, axis=1)
    _, firsts, pattern = np.unique(packed.view(f"V{packed.shape[1]}")[:, 0], True, True)
    blank = State({}, Water(ROOM_TEMPERATURE))
    texts = [
        tuple(Ledger().judge([checks[i] for i in np.flatnonzero(held[row]).tolist()], blank))
        for row in firsts
    ]
    return [texts[index] for index in pattern.tolist()]


def _fill_all(engine: Engine, block: Block) -> Any:
    """Fill a block, and return which rows must be done again singly."""
    states, arrays = block.states, _Arrays(engine, block.states)
    state, system, odd = arrays.state, arrays.system, arrays.odd
    for column, values in block.values.items():
        values[:] = getattr(arrays, column.property)(*filter(None, [column.of]))
        odd |= np.isnan(values) | (values > 1e300)
    asked = {column.property for column in block.values}
    ledgers = [system.ledger, *([system.heat_ledger] if asked.intersection(_HEATS) else [])]
    checks = [c for one in ledgers for c in one.checks.values()]
    if not asked.intersection(_HEATS) or system.setup.enthalpy:
        checks = [check for check in checks if check.kind != "heat"]
    judged = state
    if asked.intersection(_OF_TRACES):  # the γ of an absent ion rests on its parameters too
        judged = State({one: np.maximum(m, PRESENT) for one, m in state.m.items()}, state.water)
    parts = [
        _worded(arrays.typed_checks, arrays.typed, odd),
        _worded(checks, judged, odd),
        _worded(list(arrays.ledger.checks.values()), state, odd),
    ]
    joined: dict[object, tuple[str, ...]] = {}
    block.warnings = [
        joined.get(key) or joined.setdefault(key, tuple(dict.fromkeys(sum(key, ()))))
        for key in zip(*parts, strict=True)
    ]
    if states.template.balance != "ignore":
        imbalance = np.abs(state.imbalance)
        odd |= imbalance > compose.IMBALANCE_REFUSES
        rounded, worded = state.imbalance.round(3).tolist(), cache(compose.imbalance_text)
        for row in np.flatnonzero(imbalance > compose.IMBALANCE_WARNS).tolist():
            block.warnings[row] += (worded(rounded[row]),)
    if arrays.ion:
        for row in np.flatnonzero(np.abs(arrays.added) > arrays.noise).tolist():
            block.warnings[row] += (compose.balance_text(arrays.ion, arrays.added[row]),)
    for row, notes in states.notes.items():
        block.warnings[row] += notes
    block.sources = [source for one in (*ledgers, arrays.ledger) for source in one.sources.values()]
    odd[list(states.errors)] = True
    return odd


def _has_arrays(engine: Engine, name: str) -> bool:
    setup = engine._setup
    needed: dict[str, list[Provider]] = {
        "viscosity": [setup.viscosity],
        "conductivity": [setup.viscosity, setup.conductance],
    }
    return hasattr(_Arrays, name) and all(one.takes_arrays for one in needed.get(name, ()))


def evaluate(
    engine: Engine, states: States, columns: Sequence[Column], alone: bool = False
) -> Block:
    """Compute the columns. `alone` spares the kernel's compiling, for a single solution."""
    count = len(states)
    block = Block(states, {column: np.empty(count) for column in columns}, [()] * count, {}, [])
    singly: Any = range(count)
    if not alone and states.amounts and all(_has_arrays(engine, one.property) for one in columns):
        try:
            with np.errstate(all="ignore"):
                singly = np.flatnonzero(_fill_all(engine, block)).tolist()
        except MolalError:
            pass  # each row will say what it is
    for row in singly:
        fill_row(engine, block, row)
    return block
