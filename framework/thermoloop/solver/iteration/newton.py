"""Scaled, damped Newton iteration on one block, and Broyden's cheaper updates while they converge."""

from __future__ import annotations

import logging
from itertools import compress
from math import hypot

import attrs

from thermoloop.solver.iteration.block import Block, TrialError
from thermoloop.solver.iteration.broyden import MAX_LOG_STEP, accept, broyden, secant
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
MAX_BROYDEN_SIZE = 16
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
            update = secant if len(point) == 1 else broyden
            converged, point, _ = update(block, point, block.evaluate(), tolerance)
            if converged:
                return
        except TrialError:
            pass
    newton(block, point, iterations)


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
                accept(block, residuals)
                raise Stall(block, settled=linear.norm(residuals) < HOLDS)
            _remember(block, linear, scales)
            accept(block, residuals)
            return point
        found, wall = _line_search(block, point, scales, step, linear, residuals)
        if found is None:
            residuals = block.evaluate(point)
            if size < NOISE and not linear.dependent:
                accept(block, residuals)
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
            converged, point, residuals = broyden(block, point, residuals, TOLERANCE)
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
