"""Result: the properties of one solution."""

import math
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Literal

import numpy as np

from molal.errors import MolalError, refusing
from molal.formats.html import html_report
from molal.model import minerals
from molal.model.finder import Finder
from molal.model.ledger import Ledger, Source
from molal.model.system import System
from molal.properties import colligative
from molal.properties.composition import Composition, salts_to_report
from molal.theory.providers import Provider
from molal.theory.state import PRESENT, State
from molal.theory.water import GAS_CONSTANT
from molal_schemas import Electrolyte, Ion, Solution
from molal_schemas.base import unknown
from molal_schemas.quantities import Quantity, quantity
from molal_schemas.species import WATER_MOLAR_MASS, Salt, Species, composition

Scale = Literal["molal", "molar", "rational"]


def _exp(x: float) -> float:
    if x > 700:
        raise MolalError(f"the model gives e^{x:.0f}, which is absurd: it is far outside its range")
    return math.exp(x)


def _finite(values: list[float]) -> list[float]:
    if not all(map(math.isfinite, values)):
        raise MolalError("the model's equations have no finite value for this solution")
    return values


class Result:
    """Made by `Engine.evaluate`. Dimensionless values are floats, and the others pint quantities.

    Activities are computed at once. Each other property is computed when it is first read, and
    adds its own warnings and sources then.
    """

    def __init__(
        self,
        solution: Solution,
        composed: Composition,
        systems: Callable[[tuple[Species, ...]], System],
    ) -> None:
        self._solution, self._composed, self._systems = solution, composed, systems
        self._state = state = composed.state
        self._system = system = systems(tuple(state.m))
        self._ledgers = [system.ledger, composed.ledger]
        self._x = [*state.m.values(), state.water.temperature]
        values, held = system.evaluate(self._x)
        self._warnings = dict.fromkeys(composed.warnings + system.ledger.judge(held, state))
        *ln_gamma, self._phi, self._ln_a_w, self._g = _finite(values)
        self._ln_gamma = dict(zip(state.m, ln_gamma, strict=True))
        if self._phi <= 0:
            self._warn(["φ is not above zero, which is impossible: the model has broken down here"])

    def __repr__(self) -> str:
        solutes = ", ".join(f"{one} {m:.4g}" for one, m in self._state.m.items()) or "pure water"
        return f"<molal.Result for {solutes} (mol/kg); {len(self._warnings)} warnings>"

    def _repr_html_(self) -> str:
        rows = [
            ("temperature", f"{self._x[-1]:.2f} K"),
            ("ionic strength", f"{self.ionic_strength:.5g~P}"),
        ]
        rows += [(f"γ {one}", f"{math.exp(min(x, 700)):.5g}") for one, x in self._ln_gamma.items()]
        rows += [
            ("osmotic coefficient", f"{self._phi:.5g}"),
            ("water activity", f"{self.water_activity:.6g}"),
        ]
        return html_report(rows, self.warnings, map(str, self.sources))

    def _warn(self, warnings: Iterable[str]) -> None:
        self._warnings.update(dict.fromkeys(warnings))

    def _include(self, ledger: Ledger, state: State) -> None:
        self._warn(ledger.review(state))
        self._ledgers.append(ledger)

    @property
    def solution(self) -> Solution:
        """The solution that was evaluated."""
        return self._solution

    @property
    def warnings(self) -> list[str]:
        """Every extrapolation, estimate and missing term in the properties read so far."""
        return list(self._warnings)

    @property
    def sources(self) -> list[Source]:
        """Each parameter behind the properties read so far, with its theory and citation."""
        return list({k: v for ledger in self._ledgers for k, v in ledger.sources.items()}.values())

    @property
    def species(self) -> list[str]:
        """The canonical names of the ions and neutral solutes."""
        return [one.name for one in self._state.m]

    @property
    def salts(self) -> list[str]:
        """The salts as they were typed or, if any ion was typed alone, every possible salt."""
        return [salt.name for salt in salts_to_report(self._state, self._composed.salts)]

    def _species(self, species: str | Ion) -> Species:
        try:
            return self._composed.vocabulary.species(getattr(species, "name", species))
        except ValueError as error:
            raise MolalError(str(error)) from None

    def molality(self, species: str | Ion) -> Quantity:
        """The molality of an ion or a neutral solute."""
        return quantity(self._state.m.get(self._species(species), 0.0), "mol/kg")

    def _with_traces(self, species: Iterable[Species]) -> tuple[System, State]:
        """Return the system and the state that hold these species, at zero if need be."""
        state = self._state
        if not (absent := [one for one in species if not state.m.get(one)]):
            return self._system, state
        m = {**state.m, **dict.fromkeys(absent, 0.0)}
        system = self._systems(tuple(m))
        # A trace value rests on parameters that the solution's own checks passed over.
        self._include(system.ledger, State(m | dict.fromkeys(absent, PRESENT), state.water))
        return system, State(m, state.water)

    def _mean(self, solute: Species | Salt, scale: Scale) -> float:
        parts, ln_gamma = composition(solute), self._ln_gamma
        system, state = self._with_traces(one for one, _ in parts)
        if state is not self._state:
            values = system.evaluate([*state.m.values(), state.water.temperature])[0]
            ln_gamma = dict(zip(state.m, _finite(values), strict=False))
        total = sum(count for _, count in parts)
        gamma = _exp(sum(count * ln_gamma[one] for one, count in parts) / total)
        if scale == "molal":
            return gamma
        if scale == "molar":
            return float(gamma * state.water.density * state.solution_mass / self._density)
        if scale == "rational":
            return float(gamma * (1 + WATER_MOLAR_MASS * state.total))
        raise MolalError(unknown("scale", scale, ("molal", "molar", "rational")))

    def activity_coefficient(self, species: str | Ion, scale: Scale = "molal") -> float:
        """γ of one species. For a species that is not in the solution, it is the trace value."""
        one = self._species(species)
        if scale == "molal" and self._state.m.get(one):
            return _exp(self._ln_gamma[one])
        return self._mean(one, scale)

    def mean_activity_coefficient(self, salt: str | Electrolyte, scale: Scale = "molal") -> float:
        """γ± of a salt. For ions that are not in the solution, it is the trace value."""
        with refusing():
            named = self._composed.vocabulary.salt(getattr(salt, "formula", salt))
        return self._mean(named, scale)

    @property
    def osmotic_coefficient(self) -> float:
        """φ, on the molal scale."""
        return self._phi

    @property
    def water_activity(self) -> float:
        """a_w."""
        return _exp(self._ln_a_w)

    @property
    def temperature(self) -> Quantity:
        """T."""
        return quantity(self._state.water.temperature, "K")

    @property
    def charge_imbalance(self) -> float:
        """Σ m z / Σ m|z|."""
        return float(self._state.imbalance)

    @property
    def water_fraction(self) -> float:
        """The mass of water per mass of solution."""
        return float(1 / self._state.solution_mass)

    @property
    def ionic_strength(self) -> Quantity:
        """I = ½ Σ m z²."""
        return quantity(sum(m * one.charge**2 for one, m in self._state.m.items()) / 2, "mol/kg")

    @property
    def excess_gibbs_energy(self) -> Quantity:
        """G^ex, per kg of water."""
        return quantity(self._g * GAS_CONSTANT * self._state.water.temperature, "J/kg")

    @cached_property
    def _heats(self) -> list[float]:
        system = self._system
        if system.setup.enthalpy:
            self._include(system.heat_ledger, self._state)
        else:
            self._warn(system.ledger.review(self._state, heat=True))
        return _finite(system.graph.run_heats.one(self._x))

    @property
    def excess_enthalpy(self) -> Quantity:
        """L, per kg of water."""
        return quantity(self._heats[0], "J/kg")

    @property
    def excess_heat_capacity(self) -> Quantity:
        """∂L/∂T, per kg of water."""
        return quantity(self._heats[1], "J/kg/K")

    @property
    def apparent_relative_enthalpy(self) -> Quantity:
        """Φ_L: L per mole of salt. In a mixture, ions are paired into salts by equivalents."""
        state = self._state
        moles = sum(state.share(salt) / salt.equivalents for salt in state.salts)
        if not moles and self._heats[0] and not state.neutrals:
            raise MolalError("the solution holds no salt to give an enthalpy per mole of")
        return quantity(self._heats[0] / moles if moles else 0.0, "J/mol")

    def partial_molar_enthalpy(self, solute: str | Ion | Electrolyte) -> Quantity:
        """L̄ of a salt, of one species, or of "water", relative to infinite dilution."""
        L, _, *partials = self._heats
        if solute in ("water", "H2O"):
            rest = sum(
                m * partial for m, partial in zip(self._state.m.values(), partials, strict=True)
            )
            return quantity((L - rest) * WATER_MOLAR_MASS, "J/mol")
        with refusing():
            name = getattr(solute, "name", None) or getattr(solute, "formula", solute)
            parts = composition(self._composed.vocabulary.solute(name)[0])
        system, state = self._with_traces(one for one, _ in parts)
        if state is not self._state:
            present = {one: m or PRESENT for one, m in state.m.items()}
            self._warn(system.ledger.review(State(present, state.water), heat=True))
            partials = _finite(
                system.graph.run_heats.one([*state.m.values(), state.water.temperature])
            )[2:]
        by_species = dict(zip(state.m, partials, strict=True))
        return quantity(sum(count * by_species[one] for one, count in parts), "J/mol")

    @property
    def vapor_pressure(self) -> Quantity:
        """The pressure of the water vapour over the solution."""
        return quantity(float(colligative.vapor_pressure(self._ln_a_w, self._state.water)), "Pa")

    @property
    def osmotic_pressure(self) -> Quantity:
        """Π against pure water."""
        return quantity(float(colligative.osmotic_pressure(self._ln_a_w, self._state.water)), "Pa")

    def _phase_change(
        self, solve: Callable[[Callable[[float], float]], float], what: str
    ) -> Quantity:
        """Solve for a temperature at these molalities, and check the parameters there."""
        system, m = self._system, self._state.m
        T = solve(lambda T: _finite(system.evaluate([*m.values(), T])[0])[-2])
        there = system.ledger.review(system.state(list(m.values()), T))
        self._warn(
            f"at the {what}, {text}"
            for text in there
            if text not in self._warnings and "supercooled" not in text
        )
        return quantity(T, "K")

    @cached_property
    def freezing_point(self) -> Quantity:
        """The temperature at which ice forms, at 1 atm, if no salt has crystallised first."""
        return self._phase_change(colligative.freezing_point, "freezing point")

    @cached_property
    def boiling_point(self) -> Quantity:
        """The temperature at which the solution boils at 1 atm."""
        return self._phase_change(colligative.boiling_point, "boiling point")

    @property
    def minerals(self) -> list[str]:
        """The minerals of the model's sets that the solution's species can form."""
        return minerals.possible(
            self._system.setup, [s.name for s, m in self._state.m.items() if m]
        )

    def saturation_index(self, mineral: str) -> float:
        """log₁₀(IAP/K). It is −∞ if one of the mineral's ions is absent."""
        setup, state, ledger = self._system.setup, self._state, self._system.setup.new_ledger()
        found, origin = minerals.find(setup, mineral)
        ln_activity = {
            one.name: math.log(m) + self._ln_gamma[one] for one, m in state.m.items() if m
        }
        minerals.record_use(found, origin, ln_activity, ledger)
        self._include(ledger, state)
        return float(minerals.saturation_index(found, ln_activity, self._ln_a_w, state.water))

    def _ask(
        self, provider: Provider, state: State, what: str, ask: Callable[[Finder], float]
    ) -> float:
        """Run a provider on plain floats, and take in its warnings and sources."""
        ledger = self._system.setup.new_ledger()
        finder = Finder(self._system.setup, ledger, provider, state.m)
        finder.use_provider(what)
        with np.errstate(all="ignore"):
            value = float(ask(finder))
        self._include(ledger, state)
        if not 0 <= value < math.inf:
            raise MolalError(
                f"{provider.name} gives no possible {what} here, far outside its range"
            )
        return value

    @cached_property
    def _density(self) -> float:
        provider, state = self._system.setup.density, self._state
        return self._ask(provider, state, "density", lambda finder: finder.density(state))

    @property
    def density(self) -> Quantity:
        """ρ of the solution."""
        return quantity(self._density, "kg/m^3")

    @property
    def viscosity(self) -> Quantity:
        """η of the solution."""
        provider, state = self._system.setup.viscosity, self._state
        return quantity(
            self._ask(provider, state, "viscosity", lambda f: f.viscosity(state)), "Pa*s"
        )

    def _conductivity_of(self, state: State) -> float:
        provider = self._system.setup.conductance
        return self._ask(provider, state, "conductivity", lambda f: provider.conductivity(state, f))

    @cached_property
    def _conductivity(self) -> float:
        return self._conductivity_of(self._state)

    @property
    def conductivity(self) -> Quantity:
        """κ of the solutes; water's own ions are not counted."""
        return quantity(self._conductivity, "S/m")

    @property
    def equivalent_conductivity(self) -> Quantity:
        """Λ: the conductivity per mole of positive charge. For one salt at zero, it is Λ°."""
        state = self._state
        if any(state.m[ion] for ion in state.cations + state.anions):
            conductivity = self._conductivity
        elif len(state.salts) == 1:
            state = State.of_salt(state.salts[0], PRESENT, state.water)
            conductivity = self._conductivity_of(state)
        else:
            raise MolalError("a solution with no ions has no equivalent conductivity")
        per_volume = state.equivalents * self._density / state.solution_mass
        return quantity(1e4 * conductivity / per_volume, "S*cm^2/mol")
