"""Every theory, against measurements or against the default."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from molal.engine import Engine, resolved_of, with_model
from molal.equilibrium.blocks import block_of
from molal.errors import MolalError
from molal.formats.states import Column
from molal.model.system import Resolved
from molal.properties.readings import Readings
from molal.runs.measurements import GAMMA, PHI, Point
from molal.theory.providers import IonTheory
from molal_schemas import Model, Solution
from molal_schemas.model import Choice
from molal_schemas.species import Salt

DEFAULT = Model.model_validate({}).activity.theory
_MOST_SALTS = 3


def theories(base: Engine, fallback: Choice | str | None) -> dict[str, Resolved]:
    """Return a model for each theory. It keeps another's parameters, ions and transport."""
    plain = with_model(base, pairs={}, mixing=None, osmotic=None, enthalpy=None, fallback=fallback)
    models = {}
    for name in resolved_of(base).registry.names("activity"):
        with suppress(MolalError):
            models[name] = resolved_of(with_model(plain, activity=name, missing_pairs="error"))
    return {name: one for name, one in models.items() if not isinstance(one.activity, IonTheory)}


def theories_of(salt: Salt, base: Engine) -> dict[str, Resolved]:
    """Return a model for each theory that can compute a salt."""
    models = theories(base, None).items()
    return {name: model for name, model in models if not model.system(salt).rule.missing}


@dataclass
class Score:
    """How one theory meets some points. What it refuses is NaN."""

    computed: list[float] = field(default_factory=list)
    residuals: list[float] = field(default_factory=list)
    warned: int = 0
    """The number of answers that come with a warning."""
    rms: float = np.inf
    fell_back: set[Salt] = field(default_factory=set)
    refusal: str = ""
    """The first, in short."""

    @property
    def answered(self) -> int:
        return int(np.isfinite(self.residuals).sum())

    @property
    def rank(self) -> tuple[int, float]:
        return -self.answered, self.rms


def _compare(model: Resolved, point: Point, found: Score) -> tuple[float, float]:
    present = block_of(model, point.solution).present
    rule = model.system(tuple(present.m)).rule
    try:
        one = point.compared(model)
    except MolalError as error:
        lacking = [salt.name for salt in rule.missing if rule.is_needed(salt)]
        more = f" and {len(lacking) - 4} more" * (len(lacking) > 4)
        raise MolalError(f"it lacks {', '.join(lacking[:4])}{more}") if lacking else error from None
    found.fell_back |= {salt for salt, pair in rule.pairs.items() if pair.fell_back}
    found.warned += bool(one.own.notices(with_notes=False)[0])
    return one.computed, one.residual


def score(model: Resolved, points: Sequence[Point]) -> Score:
    found = Score()
    for point in points:
        try:
            computed, residual = _compare(model, point, found)
        except MolalError as error:
            computed = residual = np.nan
            found.refusal = found.refusal or error.message
        found.computed.append(computed)
        found.residuals.append(residual)
    weights = np.isfinite(found.residuals) * [point.weight for point in points]
    if weights.any():
        found.rms = float(np.average(np.nan_to_num(found.residuals) ** 2, weights=weights) ** 0.5)
    return found


def _main_salts(readings: Readings, solution: Solution) -> list[Salt]:
    """The salts that were given, or else those that the ions mostly make."""
    state, known = readings.block.totals, readings.block.known
    given = [one for name in solution.solutes if (one := known.solute(name)[0]) in state.salts]
    salts = [salt for salt in state.salts if (salt in given or not given) and state.share(salt)]
    return sorted(salts, key=state.share, reverse=True)[:_MOST_SALTS]


def points_of(model: Resolved, solution: Solution, factors: Iterable[float] = (1,)) -> list[Point]:
    """Return a model's φ and main γ± as if they were measured, in a solution and its dilutions."""
    readings = Readings(block_of(model, solution))
    readings.value(PHI)
    columns = [Column(PHI), *(Column(GAMMA, one.name) for one in _main_salts(readings, solution))]
    points = []
    for factor in factors:
        solutes = {one.name: factor * float(m) for one, m in readings.block.totals.m.items() if m}
        changes = {"solutes": solutes, "units": "mol/kg", "balance": "ignore"}
        own = Readings(block_of(model, diluted := solution.model_copy(update=changes)))
        points += [Point(0, diluted, one.property, one, own.value(*one)) for one in columns]
    return points
