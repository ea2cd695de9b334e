"""The Lookup that providers are given. It writes each use into a Ledger."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from molal.model.ledger import Ledger, Source, all_above
from molal.model.library import Found, citation_of, stated_range
from molal.model.setup import Setup
from molal.theory.lookup import Mixing, Range
from molal.theory.math import Value
from molal.theory.providers import Activity, Density, Provider, Viscosity
from molal.theory.state import TRACE, State
from molal.theory.water import Water
from molal_schemas.parameters import MixingRecord, ParameterSet
from molal_schemas.quantities import ROOM_TEMPERATURE
from molal_schemas.species import Salt, Species

_CONSTANT = "the heat leaves out how these parameters change with temperature"
# (mol/kg)². Below this m_i m_j, a θ that changed by 5e-4 per K would add under 15 J/kg.
_HEAT_PRODUCT = 0.02


class Finder:
    """One provider's view of the parameters, for one list of species.

    An activity theory sees only the `pairs` that the model has given to it.
    """

    def __init__(
        self,
        setup: Setup,
        ledger: Ledger,
        provider: Provider,
        species: Iterable[Species],
        pairs: Mapping[Salt, Found] | None = None,
    ) -> None:
        self._setup = setup
        self._ledger = ledger
        self._provider = provider
        self._species = tuple(species)
        self._pairs = pairs or {}

    def pair(self, salt: Salt) -> Any:
        if isinstance(self._provider, Activity):
            found = self._pairs.get(salt)
        else:
            found = self._setup.library.pair(self._provider, salt)
        if found is None:
            return None
        self.use(found.source, found.range, salt)
        if isinstance(self._provider, Activity):
            self._check_heat(salt, found)
        if found.caveat:
            self.warn(found.caveat, salt.name, salt)
        return found.parameters

    def use(self, source: Source, stated: Range, species: Iterable[Species]) -> None:
        """Record parameters, which matter whenever all their species are present."""
        # A trace adds too little to the density or the viscosity for its range to matter.
        bulk = isinstance(self._provider, Density | Viscosity)
        self._ledger.cite(source)
        self._ledger.limit(source.subject, source.theory, stated, all_above(species, TRACE * bulk))

    def limit(
        self, subject: str, stated: Range, species: Iterable[Species], error: Any = None
    ) -> None:
        self._ledger.limit(subject, self._provider.name, stated, all_above(species, TRACE))

    def _check_heat(self, salt: Salt, found: Found) -> None:
        present = all_above(salt)
        if found.parameters is not None and not found.parameters.follows_temperature():
            self._ledger.add("heat", present, _CONSTANT, salt.name)
        if not (strength := found.thermal_strength):
            return

        def beyond(state: State) -> Value:
            return present(state) & (state.ionic_strength > strength * 1.0001)

        def not_at_room(state: State) -> Value:
            return beyond(state) & (abs(state.water.temperature - ROOM_TEMPERATURE) > 0.05)

        message = f"{self._provider.name} is extrapolated in ionic strength"
        item = f"{salt} (stated to {strength:.3g} mol/kg)"
        self._ledger.add("heat", beyond, message + ", for heats past their range", item)
        self._ledger.add("extrapolated", not_at_room, message + ", away from 25 °C", item)

    def _check_constant(
        self, subject: str, value: Sequence[float], pair: Sequence[Species]
    ) -> None:
        def matters(state: State) -> Value:
            return state.m[pair[0]] * state.m[pair[1]] > _HEAT_PRODUCT

        if not any(value[1:]):
            self._ledger.add("heat", matters, _CONSTANT, subject)

    def use_provider(self, subject: str) -> None:
        """Record the provider itself, with its options and its own range."""
        provider = self._provider
        self._ledger.cite(Source(subject, provider.name, provider.model_dump(), provider.citation))
        self._ledger.limit(subject, provider.name, provider.range, all_above(()))
        for salt in State(dict.fromkeys(self._species, 0.0), Water(ROOM_TEMPERATURE)).salts:
            if salt.charge_product in provider.strength_by_charge:
                self._ledger.limit(
                    salt.name, provider.name, provider.range_for(salt), all_above(salt)
                )

    def mixing(self, first: Species, second: Species) -> Mixing:
        wanted = self._setup.convention
        thirds = [one for one in self._species if one.charge * first.charge < 0]
        pair = sorted((first, second))
        why = ""
        for record, origin in self._setup.library.mixing(first, second):
            if record.convention in (wanted, "either"):
                return self._use_mixing(pair, thirds, record, origin)
            other = "without" if wanted == "with-e-theta" else "with"
            why = f" (fitted only {other} Eθ, so not used)"
        self._zero("θ", pair, why)
        for third in thirds:
            self._zero("ψ", [*pair, third])
        return Mixing((), {})

    def _use_mixing(
        self, pair: list[Species], thirds: list[Species], record: MixingRecord, origin: ParameterSet
    ) -> Mixing:
        psi = {third: record.psi[third.name] for third in thirds if third.name in record.psi}
        for third in thirds:
            if third not in psi:
                self._zero("ψ", [*pair, third])
        elsewhere = {
            found.source.origin or found.source.theory
            for salt, found in self._pairs.items()
            if set(salt) & set(pair)
        } - {origin.name}
        notes = [record.note] if record.note else []
        if elsewhere:
            notes.append(
                f"fitted beside other pairs than those used ({', '.join(sorted(elsewhere))})"
            )
        source = Source(
            " ".join(map(str, pair)),
            self._provider.name,
            {"θ": record.theta or 0} | {f"ψ({third})": value for third, value in psi.items()},
            record.source or citation_of(origin),
            origin.name,
            "; ".join(notes),
        )
        self.use(source, stated_range(record, self._provider.range), pair)
        if record.theta is None:
            self._zero("θ", pair)
        self._check_constant(f"θ({source.subject})", record.theta or (), pair)
        return Mixing(record.theta or (), psi)

    def _zero(self, symbol: str, species: list[Species], why: str = "") -> None:
        names = " ".join(map(str, species))
        self._ledger.cite(
            Source(names, self._provider.name, {symbol: 0}, f"no value in the sets{why}")
        )
        self.warn("no value, so taken as zero", f"{symbol}({names}){why}", species, TRACE)

    def terms(self, name: str) -> list[tuple[tuple[Species, ...], Sequence[float]]]:
        by_name = {one.name: one for one in self._species}
        terms: list[tuple[tuple[Species, ...], Sequence[float]]] = []
        for record, origin in self._setup.library.terms(set(by_name)):
            if record.term == name:
                species = tuple(by_name[one] for one in record.species)
                source = Source(
                    f"{name}({' '.join(record.species)})",
                    self._provider.name,
                    {name: record.value},
                    record.source or citation_of(origin),
                    origin.name,
                    record.note or "",
                )
                self.use(source, stated_range(record, self._provider.range), species)
                self._check_constant(source.subject, record.value, species)
                terms.append((species, record.value))
        return terms

    def density(self, state: State) -> Value:
        provider = self._setup.density
        return provider.density(state, Finder(self._setup, self._ledger, provider, state.m))

    def viscosity(self, state: State) -> Value:
        provider = self._setup.viscosity
        return provider.viscosity(state, Finder(self._setup, self._ledger, provider, state.m))

    def molarity(self, salt: Salt, state: State) -> Value:
        pure = state.pure(salt)
        return pure.ionic_strength / salt.strength * self.density(pure) / pure.solution_mass

    def cite(self, subject: str, values: Mapping[str, Any], citation: str) -> None:
        self._ledger.cite(Source(subject, self._provider.name, dict(values), citation))

    def refuse(self, message: str, when: Callable[[State], Value]) -> None:
        self._ledger.add("domain", when, message, refuses=True)

    def warn(
        self,
        message: str,
        item: str = "",
        species: Iterable[Species] = (),
        above: float = 0.0,
        when: Callable[[State], Value] | None = None,
        kind: str = "theory",
        error: Any = None,
    ) -> None:
        present = all_above(species, above)
        self._ledger.add(
            "note", (lambda s: present(s) & when(s)) if when else present, message, item
        )
