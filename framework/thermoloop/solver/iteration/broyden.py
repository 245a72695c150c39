"""Broyden's method on one block, from the inverse Jacobian in its memory. Plain lists beat numpy at these sizes."""

import math
from collections.abc import Sequence
from itertools import repeat
from math import hypot
from operator import add, mul

from thermoloop.solver.iteration.block import Block, TrialError
from thermoloop.solver.iteration.jacobian import Matrix, step_by

MAX_LOG_STEP = 0.7
#: Broyden's method is given up at once if a step leaves this many times more to go.
WORSE = 5.0
#: A step that leaves more than this share to go is put down to a worn Jacobian.
SLOW = 0.1


def broyden(
    block: Block, point: list[float], residuals: list[float], tolerance: float
) -> tuple[bool, list[float], list[float]]:
    """Returns whether it converged, and its best point with the residuals."""
    assert block.memory is not None
    scales, inverse = block.memory
    step = step_by(inverse, residuals)
    size, patience = hypot(*step), len(step) // 2
    for _ in range(15):
        if size > MAX_LOG_STEP and any(block.by_factor):
            break
        trial = block.moved(point, step, scales)
        if size < tolerance:
            block.memory, block.refined = (scales, inverse), trial
            accept(block, residuals)
            return True, point, residuals
        try:
            trial_residuals = block.evaluate(trial)
        except TrialError:
            break
        following = step_by(inverse, trial_residuals)
        if not (left := hypot(*following)) < 0.6 * size:
            # The update learns most from a step that disappoints, and a new Jacobian costs more than a second try.
            patience -= 1
            if patience < 0 or not left < WORSE * size:
                break
        if left > tolerance:
            block.wasted += left > SLOW * size
            inverse, following = _updated(inverse, step, following)
            left = hypot(*following)
        point, residuals, step, size = trial, trial_residuals, following, left
    block.memory = None
    return False, point, residuals


def _updated(inverse: Matrix, step: list[float], following: list[float]) -> tuple[Matrix, list[float]]:
    """By the Sherman-Morrison formula: the inverse, and the step that it takes in place of the `following` one."""
    if len(step) == 2:
        ((a, b), (c, d)), (u, v), (f, g) = inverse, step, following
        weight = 1.0 / (u * (u - f) + v * (v - g) or 1e-300)
        first, second, stretch = weight * (u * a + v * c), weight * (u * b + v * d), weight * (u * u + v * v)
        return [[a + f * first, b + f * second], [c + g * first, d + g * second]], [stretch * f, stretch * g]
    square = sum(map(mul, step, step))
    weight = 1.0 / (square - sum(map(mul, step, following)) or 1e-300)
    lever = [weight * sum(map(mul, step, column)) for column in zip(*inverse)]  # noqa: B905 (slow)
    inverse = [[*map(add, row, map(mul, lever, repeat(f)))] for row, f in zip(inverse, following)]  # noqa: B905
    return inverse, [*map(mul, following, repeat(weight * square))]


def secant(
    block: Block, point: list[float], residuals: list[float], tolerance: float
) -> tuple[bool, list[float], list[float]]:
    """Broyden's method for one unknown, the commonest block, without the cost of lists."""
    assert block.memory is not None
    scales, ((inverse,),) = block.memory
    (value,), (residual,), by_factor = point, residuals, block.by_factor[0]
    block.memory = None
    for _ in range(15):
        step = -inverse * residual
        if -tolerance < step < tolerance:
            block.memory, block.residuals[0].slack = (scales, [[inverse]]), 10.0 * abs(residual)
            block.refined = (value + step * (value if by_factor else scales[0]),)
            return True, [value], [residual]
        if by_factor and abs(step) > MAX_LOG_STEP:
            break
        trial = value * math.exp(step) if by_factor else value + step * scales[0]
        (following,) = block.evaluate((trial,))
        if not abs(following) < 0.6 * abs(residual):
            break
        value, residual, inverse = trial, following, step / (following - residual)
    return False, [value], [residual]


def accept(block: Block, residuals: Sequence[float]) -> None:
    for index, equation in enumerate(block.residuals):
        equation.slack = 10.0 * abs(residuals[index])
