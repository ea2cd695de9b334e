"""A model applied to a list of species: the mixing rule, and the checks that go with it.

    g = g_base(m) + Σ w_ca [g_ca(I) − g_base,ca(I)] + mixing terms
    w_ca = m_c m_a z_c |z_a| (z_c + |z_a|)² / (4 I²)

The sum runs over the pairs that are given to another theory than the base. g_ca(I) is that
theory's g for the pure salt at the mixture's ionic strength.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import compress

from molal.kernel.interpreter import Interpreter
from molal.model.finder import Finder
from molal.model.graph import Graph, Model
from molal.model.ledger import Check, Source, all_above
from molal.model.library import Found
from molal.model.macinnes import macinnes_shift
from molal.model.pairs import Missing, Pair, advice, resolve
from molal.model.reactions import check_notices, check_reactions
from molal.model.setup import Setup
from molal.theory.electrostatics import long_range
from molal.theory.lookup import Lookup, Range
from molal.theory.math import Value
from molal.theory.providers import Limit, Provider, SolutionTheory
from molal.theory.state import TRACE, State
from molal_schemas.quantities import ROOM_TEMPERATURE, ZERO_CELSIUS
from molal_schemas.species import Salt, Species


class _LongRange(SolutionTheory):
    """The base when the model names no solution theory."""

    name = "long-range"
    citation = "Pitzer 1974, LBL-3105, eq. 9"
    range = Range()

    def gibbs(self, state: State, lookup: Lookup) -> Value:
        return long_range(state.ionic_strength, state.water)


def _base(setup: Setup) -> SolutionTheory:
    named = [setup.activity, *(theory for theory, _ in setup.pairs.values())]
    return next(
        (one for one in map(setup.computing, named) if isinstance(one, SolutionTheory)),
        _LongRange(),
    )


class System:
    """Everything about a list of species that does not depend on their amounts."""

    def __init__(self, setup: Setup, species: Sequence[Species], rescale: bool = True) -> None:
        self.setup = setup
        self._rescale = rescale and setup.model.single_ion_scale == "macinnes"
        self.species = tuple(species)
        self.ledger = setup.new_ledger()
        self.heat_ledger = setup.new_ledger()
        """What an enthalpy provider rests on."""
        self._base = _base(setup)
        self.pairs: dict[Salt, Pair] = {}
        self.missing: dict[Salt, Missing] = {}
        self._advice: dict[Salt, str] = {}
        blank = State(dict.fromkeys(species, 0.0), setup.water(ROOM_TEMPERATURE))
        for salt in blank.salts:
            resolved = resolve(setup, salt)
            if isinstance(resolved, Pair):
                self.pairs[salt] = resolved
            else:
                self.missing[salt] = resolved
                self._check_missing(salt, resolved, alone=len(blank.salts) == 1)
        self._found = {salt: pair.found for salt, pair in self.pairs.items()}
        self.graph = Graph(len(species), self._trace)
        self._check_species(blank)

    @cached_property
    def _evaluator(self) -> tuple[Interpreter, list[Check]]:
        checks = [check for check in self.ledger.checks.values() if check.kind != "heat"]
        state = self.graph.model.state
        return self.graph.run_activities(check.applies(state) for check in checks), checks

    def evaluate(self, x: Sequence[float]) -> tuple[list[float], list[Check]]:
        """Return (ln γ_1, ..., ln γ_n, φ, ln a_w, g) at x = (m, T), and the checks that hold."""
        interpreter, checks = self._evaluator
        y, count = interpreter.one(x), len(x) + 2
        return y[:count], list(compress(checks, y[count:]))

    def standing_warnings(self) -> list[str]:
        """Return the warnings that hold whatever the amounts."""
        return [
            text for one in (self.ledger, self.heat_ledger) for text in one.standing(self.species)
        ]

    def sources(self) -> list[Source]:
        return list((self.ledger.sources | self.heat_ledger.sources).values())

    def _finder(self, provider: Provider, pairs: dict[Salt, Found], *species: Species) -> Finder:
        return Finder(self.setup, self.ledger, provider, species or self.species, pairs)

    def state(self, m: Sequence[Value], temperature: Value) -> State:
        return State(dict(zip(self.species, m, strict=True)), self.setup.water(temperature))

    def _trace(self, m: Sequence[Value], temperature: Value) -> Model:
        state, setup = self.state(m, temperature), self.setup
        g, osmotic, enthalpy = self.gibbs(state), None, None
        if setup.osmotic:
            finder = self._finder(setup.osmotic, {})
            finder.use_provider("osmotic coefficient")
            finder.warn(
                f"φ and water activity come from {setup.osmotic.name}'s own law, "
                "and need not obey Gibbs–Duhem with the activity coefficients"
            )
            osmotic = setup.osmotic.osmotic_coefficient(state, finder)
        if setup.enthalpy:
            finder = Finder(setup, self.heat_ledger, setup.enthalpy, self.species)
            finder.use_provider("enthalpy")
            finder.warn(
                f"heats come from {setup.enthalpy.name}'s own law, "
                "and need not agree with how the activity coefficients change with temperature"
            )
            enthalpy = setup.enthalpy.excess_enthalpy(state, finder)
        shift = macinnes_shift(self, state) if self._rescale else 0.0
        return Model(state, g, osmotic, enthalpy, shift)

    def gibbs(self, state: State) -> Value:
        """Return g, mol/kg, by the mixing rule."""
        base, I = self._base, state.ionic_strength
        native = {salt: pair.found for salt, pair in self.pairs.items() if pair.theory == base}
        finder = self._finder(base, native)
        for salt in native:
            finder.pair(salt)  # cited even by a theory that has no parameters to ask for
        g = base.gibbs(state, finder)
        for salt, pair in self.pairs.items():
            if salt not in native:
                z_c, z_a = salt.charges
                factor = z_c * z_a * (z_c + z_a) ** 2 / 4
                w = factor * (state.m[salt.cation] / I) * (state.m[salt.anion] / I)
                pure = state.pure(salt)
                g_base = base.gibbs(pure, self._finder(base, {}, *salt))
                g = g + w * (self._pure_gibbs(salt, pair, pure) - g_base)
        for term in self.setup.mixing:
            g = g + term.gibbs(state, self._finder(term, self._found))
        return g

    def _pure_gibbs(self, salt: Salt, pair: Pair, pure: State) -> Value:
        finder = self._finder(pair.theory, {salt: pair.found}, *salt)
        finder.pair(salt)
        if pair.curve is None:
            assert isinstance(pair.theory, SolutionTheory)
            return pair.theory.gibbs(pure, finder)
        if getattr(pair.theory, "scale", "") == "molar":
            finder.density(State.of_salt(salt, 1.0, self.setup.water(ROOM_TEMPERATURE)))  # cite it
        for index, limit in enumerate(pair.curve.limits):
            self._check_limit(salt, pair.theory.name, limit, index)
        return pair.curve.gibbs(pure.ionic_strength / salt.strength, pure.water)

    def _check_limit(self, salt: Salt, theory: str, limit: Limit, index: int) -> None:
        def exceeded(state: State) -> Value:
            return limit.exceeded(state.ionic_strength / salt.strength, state.water)

        def describe(state: State) -> str:
            return limit.describe(state.ionic_strength / salt.strength, state.water)

        major, present, key = all_above(salt, TRACE), all_above(salt), f"{salt} {index}"
        message = f"{salt} is outside the domain of {theory}"
        self.ledger.add("domain", lambda s: major(s) & exceeded(s), message, key, describe, True)
        message += ", and as a trace it gets a continued curve that cannot be trusted"
        self.ledger.add("continued", lambda s: present(s) & exceeded(s), message, key, describe)

    def missing_message(self, salt: Salt) -> str:
        """Word the refusal of a pair."""
        if salt not in self._advice:
            self._advice[salt] = advice(self.setup, salt)
        return (
            f"{self.missing[salt].reason} ({salt.cation} with {salt.anion}). {self._advice[salt]}"
        )

    def _check_missing(self, salt: Salt, missing: Missing, alone: bool) -> None:
        if self.setup.model.missing_pairs != "zero":
            self.ledger.add(
                "missing",
                all_above(salt, 0.0 if missing.refused and alone else TRACE),
                f"cannot compute {salt}",
                detail=lambda _: self.missing_message(salt),
                refuses=True,
            )
        item = f"{salt} ({salt.cation} with {salt.anion}"
        item += f"; {missing.reason})" if missing.refused else ")"
        message = "no parameters, so only the long-range term is used"
        self.ledger.add("missing", all_above(salt), message, item)

    def _check_species(self, blank: State) -> None:
        ledger = self.ledger
        for term in self.setup.mixing:
            if term.electrostatic and any(i.charge != j.charge for i, j in blank.like_pairs):
                self._finder(term, {}).use_provider("Eθ")
        ledger.cite(self.setup.water_source)
        supercooled = "water is supercooled; its properties are less certain"
        ledger.add("note", lambda s: s.water.temperature < ZERO_CELSIUS - 0.05, supercooled)
        check_reactions(self.species, ledger)
        scale = self.setup.model.single_ion_scale
        check_notices(self.setup.library.sets, self.species, scale, ledger)
        cited = {subject for subject, _ in ledger.sources}
        by_name = {one.name: one for one in self.species}
        interacting: set[str] = set()
        for record, _ in self.setup.library.terms(set(by_name)):
            subject = f"{record.term}({' '.join(record.species)})"
            if subject in cited:
                interacting.update(record.species)
            else:
                present = all_above(by_name[name] for name in record.species)
                ledger.add("note", present, "no theory in the model uses these parameters", subject)
        for neutral in blank.neutrals:
            if neutral.name not in interacting:
                message = "no interaction parameters, so taken as ideal"
                ledger.add("note", all_above([neutral]), message, neutral.name)
