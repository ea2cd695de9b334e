"""A fit as a problem of least squares, and its solution by scipy."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from math import exp
from typing import Any

import numpy as np

from molal.engine import Engine, resolved_of, with_model
from molal.errors import MolalError, refusing
from molal.fitting.records import Key, Records
from molal.fitting.unknowns import Unknown
from molal.runs.measurements import GAMMA, Compared, Point
from molal.theory.math import Array
from molal_schemas import ParameterSet
from molal_schemas.ion import Ion
from molal_schemas.species import Salt

_STEP = 1e-5  # far above the noise of a tabulated curve
_WIDE = {
    "max_ionic_strength": "12 mol/kg",
    "min_temperature": "-30 degC",
    "max_temperature": "200 degC",
}


class Problem:
    """The unknowns that vary, and the engine and the residuals at any values of them."""

    def __init__(self, engine: Engine, points: Sequence[Point], free_standard_state: bool) -> None:
        self._engine, self.points = engine, points
        self.records = Records(resolved_of(engine))
        self.varied: dict[Unknown, float] = {}
        self.fixed: dict[Unknown, float] = {}
        measured = [point.column.of for point in points if point.kind == GAMMA]
        if free_standard_state and not measured:
            raise MolalError("only measurements of γ have a standard state to set free")
        self.offsets = list(dict.fromkeys(measured)) if free_standard_state else []

    def parameter_set(
        self, values: Iterable[float], stated: Callable[[Key], Mapping[str, Any]], **more: Any
    ) -> ParameterSet:
        chosen = [*self.fixed.items(), *zip(self.varied, map(float, values), strict=False)]
        sections = self.records.sections(chosen, stated)
        ions: list[Ion] = [
            ion for ion in self._engine.model.all_ions if ion.formula in str(sections)
        ]
        with refusing():
            return ParameterSet.model_validate(
                {"name": "the fit", "ions": ions, **sections, **more}
            )

    def compared(self, values: Array) -> list[Compared]:
        """Compute each point with these values first, and with no range in their way."""
        model, pairs = self._engine.model, dict(self._engine.model.pairs)
        for name, (theory, _) in self.records.setup.pairs.items():
            if ("pairs", theory.name, name) in self.records.records:  # keep only its options
                pairs[name] = pairs[name].model_validate(
                    {"theory": theory.name, **theory.model_dump()}
                )
        sets = [self.parameter_set(values, lambda _: _WIDE), *model.parameters]
        engine = with_model(self._engine, parameters=sets, pairs=pairs, extrapolation="warn")
        offsets = dict(zip(self.offsets, values[len(self.varied) :].tolist(), strict=True))
        rows = []
        for point in self.points:
            try:
                one = point.compared(resolved_of(engine))
            except MolalError as error:
                raise MolalError(f"row {point.row} of the data: {error}") from None
            shift = offsets.get(point.column.of, 0.0)
            rows.append(
                one._replace(computed=one.computed * exp(shift), residual=one.residual + shift)
            )
        return rows


def choose(
    problem: Problem,
    vary: Any,
    fix: Mapping[str, Any],
    bounds: Mapping[str, Sequence[Any]],
) -> None:
    """Set what is fixed and what varies, with its start and its bounds."""
    records, known = problem.records, problem.records.setup.vocabulary
    for name, value in fix.items():
        one = records.unknown(name)
        problem.fixed[one] = one.read(value)
    if not vary:
        solutes = {
            known.solute(name)[0] for point in problem.points for name in point.solution.solutes
        }
        if len(solutes) != 1 or not isinstance(salt := solutes.pop(), Salt):
            raise MolalError("name the parameters to vary, as in NaCl.beta0 or theta(Na+,K+)")
        vary = [name for name in records.usual(salt) if records.unknown(name) not in problem.fixed]
    starts = (
        vary
        if isinstance(vary, Mapping)
        else dict.fromkeys([vary] if isinstance(vary, str) else vary)
    )
    limits = {records.unknown(name): limit for name, limit in bounds.items()}
    for name, start in starts.items():
        one = records.unknown(name)
        if one in problem.fixed or one.name in (other.name for other in problem.varied):
            raise MolalError(f"{one.name} is given twice")
        low, high = (
            own if given is None else one.read(given)
            for given, own in zip(limits.pop(one, (None, None)), (one.low, one.high), strict=True)
        )
        one = one._replace(low=max(low, one.low), high=min(high, one.high))
        if not one.low < one.high or (
            start is not None and not one.low <= one.read(start) <= one.high
        ):
            raise MolalError(
                f"{one.name} must start between {one.low:g} and {one.high:g}, a lower and a "
                "higher bound"
            )
        problem.varied[one] = records.value(one) if start is None else one.read(start)
    if limits:
        raise MolalError(f"{next(iter(limits)).name} has bounds, but does not vary")
    if not problem.varied:
        raise MolalError("no parameter is left to vary")


def solve(problem: Problem, weights: Array) -> tuple[Any, Array]:
    """Return scipy's answer, in scaled variables, and their scales."""
    from scipy.optimize import least_squares

    rows = [(start, one.low, one.high, one.scale) for one, start in problem.varied.items()]
    start, low, high, scale = np.array(
        rows + [(0.0, -np.inf, np.inf, 1.0)] * len(problem.offsets)
    ).T
    scale = np.where(np.abs(start) > 10 * scale, np.abs(start), scale)
    scale = np.minimum(scale, high - low)
    low, high = low / scale + 1e-9, high / scale - 1e-9
    start = np.clip(start / scale, low, high)

    def weighted(x: Array) -> Array:
        return np.array([one.residual for one in problem.compared(x * scale)] * np.sqrt(weights))

    last = {start.tobytes(): weighted(start)}

    def residuals(x: Array) -> Array:
        if x.tobytes() not in last:
            try:
                last[x.tobytes()] = weighted(x)
            except MolalError:  # outside the theory's domain: scipy takes a shorter step
                return np.full(len(weights), np.nan)
        return last[x.tobytes()]

    def jacobian(x: Array) -> Array:
        columns = []
        for step in np.diag(np.where(x + _STEP < high, _STEP, -_STEP)):
            step = step if np.isfinite(residuals(x + step)).all() else -step
            columns.append((residuals(x + step) - residuals(x)) / step.sum())
        return np.where(np.isfinite(columns), columns, 0.0).T

    return least_squares(
        residuals,
        start,
        jacobian,
        (low, high),
        x_scale="jac",
        ftol=1e-9,
        xtol=1e-9,
        gtol=1e-12,
        max_nfev=100,
    ), scale
