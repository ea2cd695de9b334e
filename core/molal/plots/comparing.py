"""Every theory that knows a salt."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from molal.engine import Engine
from molal.errors import MolalError
from molal.runs.measurements import Point
from molal_schemas.species import Salt


class Score(NamedTuple):
    rms: float
    answered: int


def theories_of(salt: Salt, base: Engine) -> dict[str, Engine]:
    """Return an engine for each theory that can compute the salt, with the rest of a model."""
    engines = {}
    for name in base._setup.registry.names("activity"):
        changes: dict[str, Any] = {
            "activity": name,
            "pairs": {},
            "mixing": None,
            "missing_pairs": "error",
        }
        try:
            engine = base._with(base.model.model_copy(update=changes))
            engine.compile([ion.name for ion in salt], "interpreter")
        except MolalError:
            continue
        engines[name] = engine
    return engines


def score(engine: Engine, points: Sequence[Point]) -> Score:
    """Return the weighted rms residual over the points that a theory answers."""
    squares, weights = [], []
    for point in points:
        try:
            squares.append(point.compared(engine.evaluate)[2] ** 2)
        except MolalError:
            continue
        weights.append(point.weight)
    return Score(
        float(np.sqrt(np.average(squares, weights=weights))) if any(weights) else np.inf,
        len(squares),
    )
