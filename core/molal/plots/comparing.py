"""Every theory that knows a salt."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from molal.engine import Engine, resolved_of, with_model
from molal.errors import MolalError
from molal.model.system import Resolved
from molal.runs.measurements import Point
from molal_schemas.species import Salt


class Score(NamedTuple):
    rms: float
    answered: int


def theories_of(salt: Salt, base: Engine) -> dict[str, Resolved]:
    """Return a model for each theory that can compute the salt, with the rest of another."""
    models = {}
    for name in resolved_of(base).registry.names("activity"):
        try:
            engine = with_model(base, activity=name, pairs={}, mixing=None, missing_pairs="error")
            engine.compile([ion.name for ion in salt], "interpreter")
        except MolalError:
            continue
        models[name] = resolved_of(engine)
    return models


def score(model: Resolved, points: Sequence[Point]) -> Score:
    """Return the weighted rms residual over the points that a theory answers."""
    squares, weights = [], []
    for point in points:
        try:
            squares.append(point.compared(model).residual ** 2)
        except MolalError:
            continue
        weights.append(point.weight)
    return Score(
        float(np.sqrt(np.average(squares, weights=weights))) if any(weights) else np.inf,
        len(squares),
    )
