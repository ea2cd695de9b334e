"""Engine: a model, ready to evaluate solutions."""

import pickle
import warnings
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from importlib import import_module
from math import isnan
from types import ModuleType
from typing import Any, get_args

from molal.equilibrium.blocks import as_recipe, block_of
from molal.equilibrium.mixing import mix
from molal.equilibrium.saturation import Dissolving
from molal.errors import MolalError, MolalWarning, refusing
from molal.formats.documents import Inputs
from molal.model.compiled import Backend, Kernel
from molal.model.registry import Registry
from molal.model.setup import with_theory
from molal.model.system import Resolved
from molal.properties.readings import Readings
from molal.result import OFFERED, Result
from molal_schemas import Ion, Model, Solution
from molal_schemas.base import unknown
from molal_schemas.case import DEFAULT_PROPERTIES, with_named_ions
from molal_schemas.quantities import Quantity, magnitude, quantity
from molal_schemas.species import MAX_SPECIES, Species

_WATER: dict[str, Any] = {"solutes": {}}


class Engine:
    """A model and the plugins that serve it. It is immutable, and it pickles.

    `model` is a Model or the mapping of a case file's model block. `plugins` are provider
    classes, or modules or objects with hooks, used beside the installed ones.
    """

    __slots__ = ("_kernel", "_plugins", "_resolved")

    def __init__(
        self, model: Model | Mapping[str, Any] | None = None, *, plugins: Iterable[object] = ()
    ) -> None:
        with refusing():
            checked = Model.model_validate({} if model is None else model)
        plugins = tuple(plugins)
        self._serve(checked, plugins, Registry(plugins))

    def _serve(self, model: Model, plugins: tuple[object, ...], registry: Registry) -> None:
        self._plugins, self._resolved = (
            plugins,
            Resolved(with_theory(Inputs().model(model)), registry),
        )
        self._kernel = lru_cache(maxsize=64)(self._compile)

    @property
    def model(self) -> Model:
        """The model, with the content of any parameter files in place of their names."""
        return self._resolved.model

    def __repr__(self) -> str:
        return f"<molal.Engine with activity {self.model.activity.theory}>"

    def __reduce__(self) -> tuple[Any, ...]:
        plugins = [one.__name__ if isinstance(one, ModuleType) else one for one in self._plugins]
        return _restore, (self.model.model_dump(), plugins)

    def __deepcopy__(self, _: object) -> "Engine":
        return self

    def _read(self, solution: Solution | Mapping[str, Any]) -> tuple[Solution, Readings]:
        if not isinstance(solution, Solution):
            with refusing():
                solution = Solution.model_validate(with_named_ions(solution, self.model.all_ions))
        readings = Readings(block_of(self._resolved, solution), OFFERED)
        readings.check()
        return solution, readings

    def evaluate(self, solution: Solution | Mapping[str, Any]) -> Result:
        """Return the properties of a solution. Bad input is refused with a MolalError."""
        return Result(*self._read(solution), self.evaluate)

    def _saturate(self, mineral: str, given: Any) -> tuple[float, Readings, Result]:
        solution, start = self._read(_WATER if given is None else given)
        dissolving = Dissolving(start.block, mineral)
        moles, block = dissolving.saturated()
        if isnan(moles):
            raise dissolving.refusal()
        # Any imbalance was judged in the first solution.
        changes = as_recipe(block)
        result = self.evaluate(solution.model_copy(update=changes))
        result.saturation_index(mineral)
        return float(moles), start, result

    def saturate(
        self, mineral: str, solution: Solution | Mapping[str, Any] | None = None
    ) -> Result:
        """Return a solution once a mineral has dissolved in it, or left it, to saturation."""
        return self._saturate(mineral, solution)[2]

    def solubility(
        self, mineral: str, solution: Solution | Mapping[str, Any] | None = None
    ) -> Quantity:
        """Return the moles that dissolve, per kg of water in the saturated solution.

        It is negative if the solution is supersaturated. Doubts are issued as MolalWarnings.
        """
        moles, start, saturated = self._saturate(mineral, solution)
        _issue(_warnings("molality", start) + saturated.warnings)
        return quantity(moles, "mol/kg")

    def heat_of_mixing(self, parts: Iterable[tuple[Solution | Mapping[str, Any], Any]]) -> Quantity:
        """Return ΔH of mixing solutions, each with its mass, at their common temperature.

        It is positive if the mixture takes up heat. Doubts are issued as MolalWarnings.
        """
        read = []
        for index, part in enumerate(parts):
            with refusing(index):
                if not (isinstance(part, tuple | list) and len(part) == 2):
                    raise MolalError("each part is a solution and its mass, as in (brine, '2 kg')")
                if (mass := magnitude(part[1], "kg")) <= 0:
                    raise MolalError("a mass must be above zero")
                read.append((readings := self._read(part[0])[1], mass))
                readings.value("excess_enthalpy")
        heat, mixed = mix(read)
        _issue(_warnings("excess_enthalpy", *(one for one, _ in read), mixed))
        return quantity(heat, "J")

    def evaluate_table(
        self,
        table: Any,
        properties: Sequence[str] = DEFAULT_PROPERTIES,
        minerals: Sequence[str] = (),
        **options: Any,
    ) -> Any:
        """Return a pandas DataFrame of samples with their results, warnings and errors beside them.

        The options are those of a case file's table. Notices are issued as MolalWarnings.
        """
        from molal.runs.frames import evaluate_frame

        frame, notices = evaluate_frame(self._resolved, table, properties, minerals, options)
        _issue(notices)
        return frame

    def compile(self, species: Iterable[str | Ion], backend: Backend | None = None) -> Kernel:
        """Return a kernel for these species, in this order.

        By default it runs as machine code or, if that cannot be made, on the interpreter.
        """
        if backend not in (None, *get_args(Backend)):
            raise MolalError(unknown("backend", backend, get_args(Backend)))
        if isinstance(species, str):
            raise MolalError(f"compile takes a list of species, such as [{species!r}, ...]")
        given = list(species)
        if not 0 < len(given) <= MAX_SPECIES:
            raise MolalError(f"a kernel takes from 1 to {MAX_SPECIES} species, not {len(given)}")
        with refusing():
            read = self._resolved.vocabulary.species
            found = tuple(one.species if isinstance(one, Ion) else read(one) for one in given)
        names = [one.name for one in found]
        for index, name in enumerate(names):
            if name in names[:index]:
                raise MolalError(f"{name} is listed twice")
        for rule in self._resolved.free.system(found).rules.values():
            if needed := [salt for salt in rule.missing if rule.is_needed(salt)]:
                rest = f". Also missing: {', '.join(map(str, needed[1:]))}" if needed[1:] else ""
                raise MolalError(rule.refusal(needed[0]) + rest)
        return self._kernel(found, backend)

    def _compile(self, species: tuple[Species, ...], backend: Backend | None) -> Kernel:
        recipe = Engine._compile, (self, species, backend)
        return Kernel(self._resolved.free.system(species), backend, recipe)


def resolved_of(engine: Engine) -> Resolved:
    """Return an engine's providers and parameters, for molal's own tools. This is not public."""
    return engine._resolved


def with_model(engine: Engine, **changes: Any) -> Engine:
    """Return an engine for a changed model, with the plugins and sets that are loaded already."""
    other = object.__new__(Engine)
    with refusing():
        model = engine.model.model_copy(update=changes)
    other._serve(model, engine._plugins, engine._resolved.registry)
    return other


def _restore(model: Mapping[str, Any], plugins: list[object]) -> Engine:
    return _restored(pickle.dumps((model, plugins)))


@lru_cache(maxsize=8)
def _restored(recipe: bytes) -> Engine:
    """The results that come back from another process share one engine."""
    model, plugins = pickle.loads(recipe)
    return Engine(model, plugins=[import_module(p) if isinstance(p, str) else p for p in plugins])


def _warnings(name: str, *readings: Readings) -> list[str]:
    notices = (notice for one in readings for notice in one.notices(with_notes=False)[0])
    return [notice.text for notice in notices if name in notice.properties]


def _issue(texts: Iterable[str]) -> None:
    for text in dict.fromkeys(texts):
        warnings.warn(text, MolalWarning, stacklevel=3)
