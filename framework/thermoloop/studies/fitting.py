"""Least squares on a model that has no value in places, and how well the data determine its parameters."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from thermoloop.errors import listed
from thermoloop.studies.search import Vector

#: Predictions over their uncertainties; NaN where the model has no value.
Model = Callable[[Vector], Vector]

#: Of a parameter's scale. Wide enough for the noise of an integrator, and central.
DIFFERENCE_STEP = 1e-3
#: A change of the predictions below this share of them is the solver's noise.
NOISE = 1e-8
#: With the Jacobian's columns of length 1, a singular value below this is that of a combination with no effect.
SINGULAR = 1e-4
#: The others can mimic all but this share of a parameter's effect: for two, a correlation of 0.995.
ENTANGLED = 0.1


class Fit(NamedTuple):
    x: Vector
    scale: Vector
    converged: bool


class Precision(NamedTuple):
    """Infinite for a parameter that the data leave open."""

    errors: Vector
    half_widths: Vector
    correlation: Vector
    warnings: list[str]


def scales(model: Model, x: Vector, low: Vector, high: Vector) -> Vector:
    """A size for each parameter: its own, or from 0 a hundred times the first step that shows in the predictions."""
    base = model(x)
    found = np.abs(x)
    for index in np.flatnonzero(found == 0):
        found[index] = 1.0
        for step in 10.0 ** np.arange(-8, 8, 2):
            trial = x.copy()
            trial[index] = step if step <= high[index] else max(-step, low[index])
            change = np.linalg.norm(model(trial) - base)
            if change > 1e-4 * np.linalg.norm(base):
                found[index] = 100 * step
            if not change <= 1e-4 * np.linalg.norm(base):
                break
    return np.asarray(np.minimum(found, high - low))


def jacobian(model: Model, x: Vector, scale: Vector, low: Vector, high: Vector) -> Vector:
    """By central differences; one-sided at a bound, and for the rows that have no value on one side."""
    base = model(x)
    columns = []
    for step in np.diag(DIFFERENCE_STEP * scale):
        below, above = np.maximum(x - step, low), np.minimum(x + step, high)
        values = [model(point) for point in (below, above)]
        lower, upper = (np.where(np.isnan(value), base, value) for value in values)
        width = (x - below).sum() * ~np.isnan(values[0]) + (above - x).sum() * ~np.isnan(values[1])
        change = upper - lower
        is_noise = np.linalg.norm(change) <= NOISE * np.linalg.norm(base)
        columns.append(np.zeros_like(base) if is_noise else change / np.where(width, width, math.inf))
    return np.column_stack(columns)


def least_squares(model: Model, target: Vector, x: Vector, scale: Vector, low: Vector, high: Vector) -> Fit:
    from scipy import optimize

    # scipy sizes its first step by the start's distance from 0, so each parameter starts at 1.
    def parameters(z: Vector) -> Vector:
        return np.clip(x + (z - 1) * scale, low, high)

    def slopes(z: Vector) -> Vector:
        return jacobian(model, parameters(z), np.maximum(np.abs(parameters(z)), 0.01 * scale), low, high) * scale / size

    size = float(np.linalg.norm(model(x) - target)) or 1.0
    with np.errstate(all="ignore"):
        found = optimize.least_squares(
            lambda z: (model(parameters(z)) - target) / size,
            np.ones(len(x)),
            jac=slopes,
            bounds=(1 + (low - x) / scale, 1 + (high - x) / scale),
            ftol=1e-8,
            xtol=1e-7,
            gtol=1e-12,
            max_nfev=60 + 20 * len(x),
        )
    fitted = parameters(found.x)
    return Fit(fitted, np.maximum(np.abs(fitted), 0.01 * scale), found.status > 0)


def precision(names: Sequence[str], slopes: Vector, residuals: Vector, confidence: float) -> Precision:
    """From the model made linear at the fit, with the scatter of the residuals and Student's t."""
    from scipy.special import stdtrit

    lengths = np.linalg.norm(slopes, axis=0)
    idle = lengths == 0
    lengths[idle] = 1.0
    _, singular, directions = np.linalg.svd(slopes / lengths, full_matrices=False)
    kept = singular > SINGULAR
    lost = directions[~kept]
    undetermined = np.linalg.norm(lost, axis=0) > 0.01
    inverse = (directions[kept].T / singular[kept] ** 2) @ directions[kept]
    spread = np.sqrt(np.diag(inverse))
    freedom = len(residuals) - int(kept.sum())
    scatter = math.sqrt(residuals @ residuals / freedom) if freedom else math.inf
    with np.errstate(all="ignore"):
        errors = np.where(undetermined, math.inf, scatter * spread / lengths)
        correlation = np.where(undetermined[:, None] | undetermined, math.nan, inverse / np.outer(spread, spread))

    def among(mask: Vector) -> str:
        return listed(name for name, chosen in zip(names, mask, strict=True) if chosen)

    warnings = []
    if idle.any():
        warnings.append(f"the measurements do not depend on {among(idle)} here, so they cannot fix it")
    if (tied := undetermined & ~idle).any():
        warnings.append(f"the data cannot tell {among(tied)} apart: other values fit as well. Fit fewer of them")
    if (close := ~undetermined & (spread > 1 / ENTANGLED)).any():
        close |= (np.abs(correlation[close]) > 0.95).any(axis=0)
        warnings.append(f"the data can hardly tell {among(close)} apart: a change in one is made up by the others")
    if not freedom:
        warnings.append("there are only as many readings as parameters, so nothing shows how certain the fit is")
    t = float(stdtrit(freedom, (1 + confidence) / 2)) if freedom else 1.0
    return Precision(errors, t * errors, correlation, warnings)
