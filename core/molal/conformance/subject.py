"""A provider under check: a model that uses it, and salts that it can compute."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from molal.engine import Engine, resolved_of, with_model
from molal.errors import MolalError, refusing
from molal.model.compiled import Kernel
from molal.model.registry import KINDS
from molal.result import Result
from molal.theory.lookup import Range
from molal.theory.providers import Activity, IonTheory
from molal_schemas.base import unknown
from molal_schemas.quantities import ROOM_TEMPERATURE
from molal_schemas.species import Salt

_COMMON = "NaCl KCl HCl LiCl NaNO3 CaCl2 MgCl2 BaCl2 Na2SO4 MgSO4 ZnSO4 LaCl3"


class Subject:
    """All the providers of one name."""

    def __init__(self, name: str, plugins: Iterable[object], salts: Sequence[str]) -> None:
        self.name, self._plain = name, Engine({"speciation": False}, plugins=plugins)
        self._setup = resolved_of(self._plain)
        registry = self._setup.registry
        kinds = [kind for kind in KINDS if kind != "parameter_sets"]
        self.providers = {k: registry.get(k, name) for k in kinds if name in registry.names(k)}
        if not self.providers:
            names = sorted({one for kind in kinds for one in registry.names(kind)})
            raise MolalError(unknown("theory", name, names) + registry.excuses())
        if issubclass(self.providers.get("activity", object), IonTheory):
            raise MolalError(f"{name} has no Gibbs energy, and the checks are of one")
        with refusing():
            self._given = [self._setup.vocabulary.salt(one) for one in salts]
        self._engines: dict[tuple[str, ...], Engine] = {}

    @cached_property
    def _theory(self) -> Activity:
        theory: Activity = (
            self.providers["activity"]() if "activity" in self.providers else self._setup.activity
        )
        return theory

    def _has(self, salt: Salt) -> bool:
        return not self._theory.parameters or bool(self._setup.library.pair(self._theory, salt))

    @cached_property
    def salts(self) -> list[Salt]:
        """Those given, or else common salts of two charge types, with parameters if they can be."""
        common = map(self._setup.vocabulary.salt, _COMMON.split())
        possible = [salt for salt in common if not self._theory.refusal(salt)]
        chosen = [salt for salt in possible if self._has(salt)] or possible[:1]
        if not (self._given or chosen):
            raise MolalError("it refuses every common salt; name one that it takes")
        first_of_type = {salt.charge_product: salt for salt in reversed(chosen)}
        return self._given or [first_of_type[key] for key in sorted(first_of_type)][:2]

    def engine(self, *kinds: str) -> Engine:
        """Return a model with its activity theory or mixing term, and these other providers."""
        if kinds not in self._engines:
            model: dict[str, Any] = dict.fromkeys(kinds, self.name)
            model |= {"activity": self._theory.name, "missing_pairs": "zero"}
            model["mixing"] = [self.name] if "mixing" in self.providers else []
            if parameters := self._theory.parameters:
                guessed = (salt for salt in self.salts if not self._has(salt))
                model["pairs"] = {
                    s.name: {"theory": self._theory.name, **parameters.guess(s)} for s in guessed
                }
            self._engines[kinds] = with_model(self._plain, **model)
        return self._engines[kinds]

    def stated(self, salt: Salt) -> Range:
        """Return the range of a salt, to an ionic strength of 6 at most."""
        rule = resolved_of(self.engine()).system(tuple(salt)).rule
        if salt in rule.missing:
            raise MolalError(rule.missing[salt].reason)
        stated = rule.pairs[salt].found.range
        return stated._replace(max_ionic_strength=min(stated.max_ionic_strength, 6.0))

    def result(
        self, salt: Salt, strength: float, *kinds: str, T: float = ROOM_TEMPERATURE, **more: float
    ) -> Result:
        """Evaluate a salt at an ionic strength, with any more solutes."""
        self.stated(salt)
        solutes = {salt.name: strength / salt.strength, **more}
        given = {
            "solutes": solutes,
            "units": "mol/kg",
            "temperature": f"{T} K",
            "balance": "ignore",
        }
        return self.engine(*kinds).evaluate(given)

    def lines(self) -> list[tuple[str, Kernel, list[float], Range]]:
        """For each salt and for their mixture: a kernel, molalities at I = 1, and the range."""
        lines = []
        for salts in [*([salt] for salt in self.salts), *([self.salts] if self.salts[1:] else [])]:
            m: dict[str, float] = {}
            for salt in salts:
                for ion, count in zip(salt, salt.counts, strict=True):
                    m[ion.name] = m.get(ion.name, 0.0) + count / salt.strength / len(salts)
            stated = min(map(self.stated, salts))
            kernel = self.engine().compile(m, "interpreter")
            lines.append((" + ".join(map(str, salts)), kernel, list(m.values()), stated))
        return lines
