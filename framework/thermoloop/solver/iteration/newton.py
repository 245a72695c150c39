"""Scaled, damped Newton iteration on one block, and Broyden's cheaper updates while they converge."""

from __future__ import annotations

import logging
import math
from collections.abc import Sequence
from itertools import compress, repeat
from math import hypot
from operator import add, mul

import attrs

from thermoloop.solver.iteration.block import Block, TrialError
from thermoloop.solver.iteration.jacobian import Jacobian

log = logging.getLogger("thermoloop.solver")
#: A block has converged when Newton's step is this small, relative to its unknowns.
TOLERANCE = 1e-9
#: If no step improves the residuals any more, one this small is put down to noise in the properties.
NOISE = 1e-6
#: Equations that depend on each other hold if their scaled residuals are below this.
HOLDS = 1e-7
MAX_ITERATIONS = 25
MAX_HALVINGS = 12
MAX_LOG_STEP = 0.7
MAX_BROYDEN_SIZE = 16
#: Broyden's method is given up at once if a step leaves this many times more to go.
WORSE = 5.0
#: A step that leaves more than this share to go is put down to a worn Jacobian.
SLOW = 0.1
#: What it costs to factor a Jacobian, in evaluations of a small block.
FACTORING = 3


@attrs.define
class Stall(Exception):
    """An iteration gave up on a block."""

    block: Block
    #: Whether its equations hold all the same, but depend on each other, so that the point is one solution of many.
    settled: bool = False


def resume(block: Block, iterations: int = MAX_ITERATIONS, tolerance: float = TOLERANCE) -> None:
    """Solve from the present values, with the Jacobian of the last solve for as long as it serves."""
    point = block.point()
    # A worn Jacobian is renewed once it has cost as many evaluations as a new one would.
    if block.memory is not None and block.wasted <= len(point) + FACTORING:
        try:
            update = _secant if len(point) == 1 else _broyden
            converged, point, _ = update(block, point, block.evaluate(), tolerance)
            if converged:
                return
        except TrialError:
            pass
    newton(block, point, iterations)


def _broyden(
    block: Block, point: list[float], residuals: list[float], tolerance: float = TOLERANCE
) -> tuple[bool, list[float], list[float]]:
    """Returns whether it converged, and its best point with the residuals. Plain lists beat numpy at this size."""
    assert block.memory is not None
    scales, inverse = block.memory
    step = [-sum(map(mul, row, residuals)) for row in inverse]
    size, patience = hypot(*step), len(step) // 2
    for _ in range(15):
        if size > MAX_LOG_STEP and any(block.by_factor):
            break
        trial = block.moved(point, step, scales)
        if size < tolerance:
            block.memory, block.refined = (scales, inverse), trial
            _accept(block, residuals)
            return True, point, residuals
        try:
            trial_residuals = block.evaluate(trial)
        except TrialError:
            break
        following = [-sum(map(mul, row, trial_residuals)) for row in inverse]
        if not (left := hypot(*following)) < 0.6 * size:
            # The update learns most from a step that disappoints, and a new Jacobian costs more than a second try.
            patience -= 1
            if patience < 0 or not left < WORSE * size:
                break
        if left > tolerance:
            block.wasted += left > SLOW * size
            # Broyden's update of the inverse, by the Sherman-Morrison formula.
            weight = 1.0 / (size * size - sum(map(mul, step, following)) or 1e-300)
            lever = [weight * sum(map(mul, step, column)) for column in zip(*inverse)]  # noqa: B905 (slow)
            inverse = [[*map(add, row, map(mul, lever, repeat(f)))] for row, f in zip(inverse, following)]  # noqa: B905
            stretch = weight * size * size
            following, left = [*map(mul, following, repeat(stretch))], abs(stretch) * left
        point, residuals, step, size = trial, trial_residuals, following, left
    block.memory = None
    return False, point, residuals


def _secant(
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


def _accept(block: Block, residuals: Sequence[float]) -> None:
    for index, equation in enumerate(block.residuals):
        equation.slack = 10.0 * abs(residuals[index])


def newton(block: Block, point: list[float], iterations: int = MAX_ITERATIONS) -> list[float]:
    """Drive the residuals to zero, and leave the block at that point. Raises Stall or TrialError."""
    block.memory, block.refined, block.wasted = None, (), 0
    residuals = block.evaluate(point)
    direction, wall, crawling = 1.0, None, 0
    for iteration in range(iterations):
        scales = block.scales(point)
        linear = Jacobian(*block.slopes(point, residuals, scales, direction), block.sizes())
        step = linear.step(residuals)
        size = max(map(abs, step))
        log.debug("    iteration %d: step %.2e", iteration + 1, size)
        if size < TOLERANCE:
            if linear.dependent:
                _accept(block, residuals)
                raise Stall(block, settled=linear.norm(residuals) < HOLDS)
            _remember(block, linear, scales)
            _accept(block, residuals)
            return point
        found, wall = _line_search(block, point, scales, step, linear, residuals)
        if found is None:
            residuals = block.evaluate(point)
            if size < NOISE and not linear.dependent:
                _accept(block, residuals)
                return point
            if direction < 0:
                raise Stall(block)
            direction = -1.0  # at a kink, the slopes on its other side may serve
            continue
        direction = 1.0
        point, residuals, share = found
        crawling = crawling + 1 if wall and share * size < 0.01 * min(size, 1) else 0
        if crawling > 2:
            break
        if share == 1 and size < 0.3 and _remember(block, linear, scales):
            converged, point, residuals = _broyden(block, point, residuals)
            if converged:
                return point
            block.evaluate(point)
    raise Stall(block)


def _remember(block: Block, linear: Jacobian, scales: list[float]) -> bool:
    """Leave the inverse with the block for Broyden's method, if that suits it."""
    if linear.dependent or len(scales) > MAX_BROYDEN_SIZE:
        return False
    block.memory = scales, linear.inverse
    return True


def _line_search(
    block: Block, point: list[float], scales: list[float], step: list[float], linear: Jacobian, misses: list[float]
) -> tuple[tuple[list[float], list[float], float] | None, TrialError | None]:
    """The first of ever shorter steps that brings the residuals, or the next Newton step, down."""
    longest = max(map(abs, compress(step, block.by_factor)), default=0.0)
    share = min(1.0, MAX_LOG_STEP / (longest or MAX_LOG_STEP), 1e3 / max(map(abs, step)))
    before, wall = (hypot(*step), linear.norm(misses)), None
    for _ in range(MAX_HALVINGS):
        trial = block.moved(point, [share * entry for entry in step], scales)
        try:
            residuals = block.evaluate(trial)
        except TrialError as error:
            wall, share = error, share / 3
            continue
        enough = 1 - 0.01 * share
        if linear.norm(residuals) < enough * before[1] or hypot(*linear.step(residuals)) < enough * before[0]:
            return (trial, residuals, share), wall
        share /= 2
    return None, wall
