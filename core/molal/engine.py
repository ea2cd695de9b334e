"""Engine: a model, ready to evaluate solutions."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache, partial
from importlib import import_module
from types import ModuleType
from typing import Any, get_args

from molal.equilibrium import processes
from molal.errors import MolalError, MolalWarning, refusing
from molal.formats.documents import with_files_read
from molal.model.compiled import Backend, Kernel
from molal.model.registry import Registry
from molal.model.setup import Setup
from molal.model.system import System
from molal.properties.composition import compose
from molal.result import Result
from molal_schemas import Ion, Model, Solution
from molal_schemas.base import unknown
from molal_schemas.case import DEFAULT_PROPERTIES, with_named_ions
from molal_schemas.quantities import Quantity, quantity
from molal_schemas.species import MAX_SPECIES, Species

_WATER: dict[str, Any] = {"solutes": {}}


class Engine:
    """A model and the plugins that serve it. It is immutable, and it pickles.

    `model` is a Model or the mapping of a case file's model block. `plugins` are provider
    classes, or modules or objects with hooks, used beside the installed ones.
    """

    __slots__ = ("_kernel", "_plugins", "_setup", "_system")

    def __init__(
        self, model: Model | Mapping[str, Any] | None = None, *, plugins: Iterable[object] = ()
    ) -> None:
        with refusing():
            checked = Model.model_validate({} if model is None else model)
        self._plugins = tuple(plugins)
        self._serve(checked, Registry(self._plugins))

    def _with(self, model: Model) -> "Engine":
        """Return an engine for another model, with the plugins and sets that are loaded already."""
        other = object.__new__(Engine)
        other._plugins = self._plugins
        other._serve(model, self._setup.registry)
        return other

    def _serve(self, model: Model, registry: Registry) -> None:
        self._setup = Setup(with_files_read(model), registry)
        self._system = lru_cache(maxsize=256)(partial(System, self._setup))
        self._kernel = lru_cache(maxsize=64)(self._compile)

    @property
    def model(self) -> Model:
        """The model, with the content of any parameter files in place of their names."""
        return self._setup.model

    def __repr__(self) -> str:
        return f"<molal.Engine with activity {self.model.activity.theory}>"

    def __reduce__(self) -> tuple[Any, ...]:
        plugins = [one.__name__ if isinstance(one, ModuleType) else one for one in self._plugins]
        return _restore, (self.model.model_dump(), plugins)

    def evaluate(self, solution: Solution | Mapping[str, Any]) -> Result:
        """Return the properties of a solution, or refuse it with a MolalError."""
        if not isinstance(solution, Solution):
            with refusing():
                solution = Solution.model_validate(with_named_ions(solution, self.model.all_ions))
        return Result(solution, compose(self._setup, solution), self._system)

    def saturate(
        self, mineral: str, solution: Solution | Mapping[str, Any] | None = None
    ) -> Result:
        """Return a solution once a mineral has dissolved in it, or left it, to saturation."""
        start = self.evaluate(_WATER if solution is None else solution)
        return processes.saturate(self.evaluate, self._setup, mineral, start)[1]

    def solubility(
        self, mineral: str, solution: Solution | Mapping[str, Any] | None = None
    ) -> Quantity:
        """Return the moles that dissolve, per kg of water in the saturated solution.

        It is negative if the solution is supersaturated. Doubts are issued as MolalWarnings.
        """
        start = self.evaluate(_WATER if solution is None else solution)
        moles, saturated = processes.saturate(self.evaluate, self._setup, mineral, start)
        _issue([start, saturated])
        return quantity(moles, "mol/kg")

    def heat_of_mixing(self, parts: Iterable[tuple[Solution | Mapping[str, Any], Any]]) -> Quantity:
        """Return ΔH of mixing solutions, each with its mass, at their common temperature.

        It is positive if the mixture takes up heat. Doubts are issued as MolalWarnings.
        """
        heat, results = processes.mix(self.evaluate, parts)
        _issue(results)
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

        frame, notices = evaluate_frame(self, table, properties, minerals, options)
        for text in notices:
            warnings.warn(text, MolalWarning, stacklevel=2)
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
            read = self._setup.vocabulary.species
            found = tuple(one.species if isinstance(one, Ion) else read(one) for one in given)
        names = [one.name for one in found]
        for index, name in enumerate(names):
            if name in names[:index]:
                raise MolalError(f"{name} is listed twice")
        system = self._system(found)
        if system.missing and self.model.missing_pairs != "zero":
            first, *others = system.missing
            rest = f". Also missing: {', '.join(map(str, others))}" if others else ""
            raise MolalError(system.missing_message(first) + rest)
        return self._kernel(found, backend)

    def _compile(self, species: tuple[Species, ...], backend: Backend | None) -> Kernel:
        return Kernel(self._system(species), backend, (Engine._compile, (self, species, backend)))


def _restore(model: Mapping[str, Any], plugins: list[object]) -> Engine:
    return Engine(model, plugins=[import_module(p) if isinstance(p, str) else p for p in plugins])


def _issue(results: Iterable[Result]) -> None:
    for text in dict.fromkeys(text for result in results for text in result.warnings):
        warnings.warn(text, MolalWarning, stacklevel=3)
