"""Block: states that share their species. A single solution is a block of one, in floats."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from molal.model.ledger import Check, Ledger
from molal.model.system import Law, Resolved
from molal.theory.math import Value
from molal.theory.state import State
from molal_schemas.formulas import Vocabulary
from molal_schemas.species import Species


def anywhere(mask: Value) -> bool:
    """np.any, which is slow for one state."""
    return bool(mask.any() if type(mask) is np.ndarray else mask)


@lru_cache(maxsize=1024)
def in_order(*species: Species) -> tuple[Species, ...]:
    """Put species in their one order, so that the order of typing has no effect."""
    return tuple(sorted(set(species), key=lambda one: (one.charge <= 0, one.name)))


class Ground(NamedTuple):
    """A value that properties rest on, with its checks and the state that they are to be put to."""

    value: Any
    ledgers: tuple[Ledger, ...]
    state: State


class Block:
    """Molalities and a temperature, as floats or as arrays of one length."""

    def __init__(
        self, model: Resolved, known: Vocabulary, state: State, given: Ground | None = None
    ) -> None:
        """`given` holds the doubts about how the molalities were found."""
        self.model, self.known, self.state = model, known, state
        self.given = given or Ground(None, (), state)
        present = {
            one: m for one, m in state.m.items() if (m.any() if type(m) is np.ndarray else m)
        }
        self.present = state if len(present) == len(state.m) else State(present, state.water)
        """The state without the species that are at zero throughout. Theories see only this."""
        self._traced = self.present
        self._cache: dict[Hashable, Any] = {}

    def at(self, m: Mapping[Species, Value], temperature: Value) -> "Block":
        """Return the block of other molalities or temperatures."""
        state = State({one: m[one] for one in in_order(*m)}, self.model.water(temperature))
        return Block(self.model, self.known, state)

    def once(self, key: Hashable, compute: Callable[[], Any]) -> Any:
        if key not in self._cache:
            self._cache[key] = compute()
        return self._cache[key]

    def expect(self, traces: Iterable[Species]) -> None:
        """Say which absent species will be asked about, so that one graph serves them all."""
        self._traced = self._with(traces)

    def _with(self, traces: Iterable[Species]) -> State:
        state = self._traced
        if not (absent := [one for one in traces if one not in state.m]):
            return state
        m = {one: state.m.get(one, 0.0) for one in in_order(*state.m, *absent)}
        wider: State = self.once(tuple(m), lambda: State(m, state.water))
        return wider

    def run(self, name: str, traces: Iterable[Species] = ()) -> Ground:
        """Run a law of the System, with some species added at zero if they are absent."""
        state, cache = self._traced, self._cache
        for one in traces:
            if one not in state.m:
                state = self._with(traces)
                break
        if (found := cache.get((name, state))) is None:
            system = cache[state] = cache.get(state) or self.model.system(tuple(state.m))
            law: Law = getattr(system, name)
            if law not in cache:
                x = [*state.m.values(), state.water.temperature]
                values = dict(zip(law.values, law.run(x), strict=False))
                cache[law] = Ground(values, law.ledgers + _broken(values), state)
            found = cache[name, state] = cache[law]
        return found  # type: ignore[no-any-return]


def _broken(values: Mapping[Any, Value]) -> tuple[Ledger, ...]:
    if not anywhere(rows := values.get("phi", 1.0) <= 0):
        return ()
    ledger, text = (
        Ledger(),
        "φ is not above zero, which is impossible: the model has broken down here",
    )
    ledger.add(Check("impossible", text, when=lambda _: rows))
    return (ledger,)
