"""Newton's method on the rows of a block. Each row goes its own way, and ends checked or as NaN."""

from collections.abc import Callable
from functools import partial
from math import log

import numpy as np

from molal.equilibrium.equations import Equations
from molal.kernel.graph import Repeated
from molal.model.network import Network
from molal.theory.math import Array

TOLERANCE = 2e-11
"""Of every equation, each of which is the logarithm of a ratio."""
_ROWS = 4096  # at a time, to keep their Jacobians small
_STRONG, _MOST = log(0.1), log(20.0)

Step = Callable[[Array, Array, Array], Array]
"""From the unknowns, the residuals and the Jacobian of some rows."""


def _steps(jacobian: Array, residuals: Array) -> Array:
    """A row whose Jacobian is singular gets NaN."""
    try:
        return np.asarray(np.linalg.solve(jacobian, -residuals[..., None])[..., 0], float)
    except np.linalg.LinAlgError:
        if len(jacobian) == 1:
            return np.full_like(residuals, np.nan)
        parts = zip(np.array_split(jacobian, 2), np.array_split(residuals, 2), strict=True)
        return np.concatenate([_steps(*part) for part in parts])


def newton(function: Repeated, x: Array, n: int, step: Step, tolerance: float, most: int) -> Array:
    """Return x with its first n columns solved for."""
    x, rows, found = x.copy(), np.arange(len(x)), np.full_like(x, np.nan)
    for _ in range(most):
        y = function(x)
        size = np.abs(y[:, :n]).max(axis=1)
        if not (going := size > tolerance).all():  # NaN neither goes on nor is solved
            found[rows[size <= tolerance]] = x[size <= tolerance]
            if not going.any():
                break
            x, y, rows = x[going], y[going], rows[going]
        x[:, :n] += step(x[:, :n], y[:, :n], y[:, n:].reshape(-1, n, n))
    return found


def _ideal_step(plain: Array, _: Array, residuals: Array, jacobian: Array) -> Array:
    """While a complex holds far more than there is, the plain balances are mended each alone."""
    step = _steps(jacobian, residuals)
    step /= np.maximum(np.abs(step).max(axis=1, keepdims=True) / 4, 1.0)
    if not (far := np.abs(own := residuals * plain).max(axis=1, keepdims=True) > 1.5).any():
        return step
    return np.where(far, -0.7 * own / np.maximum(jacobian.diagonal(0, 1, 2), 0.3), step)


def _real_step(x: Array, residuals: Array, jacobian: Array) -> Array:
    """No ln m moves by more than 4, nor rises by more than 0.5 above 0.1 mol/kg."""
    step = _steps(jacobian, residuals)
    rise = step / (0.5 + np.maximum(_STRONG - x, 0.0))
    longest: Array = np.maximum(np.abs(step) / 4, rise).max(axis=1, keepdims=True)
    return step / np.maximum(longest, 1.0)


def _solve(equations: Equations, network: Network, guess: Array, targets: Array, T: Array) -> Array:
    n, count = len(network.species), targets.shape[1]
    rest = np.concatenate([targets, np.ones((len(T), 1)), T[:, None]], axis=1)
    ideal = newton(
        equations.ideal,
        np.hstack([guess, rest]),
        count,
        partial(_ideal_step, equations.plain),
        1e-2,
        60,
    )
    masters = np.where(ideal[:, :1] == ideal[:, :1], ideal[:, :count], guess)
    ln_m = network.ln_k_rows(T) + masters[:, :-1] @ network.nu[:, :-1].T
    start = np.concatenate([np.minimum(ln_m, _MOST), masters[:, -1:], rest], axis=1)
    found = newton(equations.real, start, n + 1, _real_step, TOLERANCE, 60)
    if len(lost := np.flatnonzero(np.isnan(found[:, 0]))):
        x = start[lost]
        for part in (0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 1.0):  # bring the theory in by degrees
            x[:, -2] = part
            x = newton(equations.real, x, n + 1, _real_step, TOLERANCE if part == 1 else 1e-3, 40)
        found[lost] = x
    return np.exp(found[:, : n + 1])


def solve(equations: Equations, network: Network, guess: Array, targets: Array, T: Array) -> Array:
    """Return each row's molalities and kg of water. `guess` is ln m of the masters, and ln W."""
    if len(T) <= _ROWS:
        return _solve(equations, network, guess, targets, T)
    parts = (slice(start, start + _ROWS) for start in range(0, len(T), _ROWS))
    return np.concatenate([_solve(equations, network, guess[k], targets[k], T[k]) for k in parts])
