"""One pass through all blocks, warm or cold, repeated if the equations turn out to read something new."""

from __future__ import annotations

import logging
from collections.abc import Callable
from functools import partial

from thermoloop.errors import ConvergenceError, listed
from thermoloop.solver.equations.equation import StructureChanged, unsatisfied
from thermoloop.solver.focus import Focus
from thermoloop.solver.iteration.block import Block, TrialError
from thermoloop.solver.iteration.newton import MAX_ITERATIONS, TOLERANCE, Stall, log, newton, resume
from thermoloop.solver.system import System

MAX_ANALYSES = 8


def settle(system: System, sweep: Callable[[System], None]) -> None:
    """Solve all blocks, and analyse again whenever an equation turns out to read something new."""
    for _ in range(MAX_ANALYSES):
        try:
            sweep(system)
            culprit = unsatisfied(system.branching)
            if culprit is None:
                return
            if not (system.retrace() | system.distrust_sums(culprit)):
                raise ConvergenceError(f"{culprit.name} gives different values at the same point")
        except StructureChanged:
            system.retrace()
        log.debug("an equation took another branch; analysing again")
        system.analysed = False
        system.analyse()
    raise ConvergenceError("the equations keep changing what they read")


def warm_pass(system: System | Focus, iterations: int = MAX_ITERATIONS, tolerance: float = TOLERANCE) -> None:
    for block in system.blocks:
        if block.tears:
            resume(block, iterations, tolerance)
        else:
            block.evaluate()


def settles(focus: Focus, tolerance: float) -> bool:
    """Whether a warm pass through it is enough, as it is unless an equation reads something new."""
    try:
        for block, withheld in focus.turns:
            if not block.tears:
                block.evaluate()
            elif withheld is None:
                resume(block, MAX_ITERATIONS, tolerance)
            else:
                with withheld:
                    resume(block, MAX_ITERATIONS, tolerance)
    except StructureChanged:
        return False
    return unsatisfied(focus.branching) is None


def cold_pass(system: System) -> None:
    """Where a block fails, a fault in what was solved before it is raised instead, since it may be the reason."""
    known = set(system.given)
    for block in system.blocks:
        if log.isEnabledFor(logging.DEBUG):
            _announce(system, block)
        try:
            if block.tears:
                estimates = system.guesser.estimate(block.tears, known)
                newton(block, [estimates[slot] for slot in block.tears])
            else:
                block.evaluate()
        except (TrialError, Stall) as failure:
            if system.retrace():
                raise StructureChanged from None
            if isinstance(failure, TrialError) and not block.tears:
                known.update(block.slots[: block.equations.index(failure.equation)])
            review_part(system, [slot for slot in system.unknowns if slot not in known])
            raise
        known.update(block.slots)


def _announce(system: System, block: Block) -> None:
    if block.tears:
        log.debug("block of %d, iterating on %s", len(block.slots), listed(system.names[s] for s in block.tears))
    else:
        log.debug("by formula: %s", listed(system.names[slot] for slot in block.slots))


def review_part(system: System, unknown: list[int]) -> None:
    system.live.forget(unknown)
    try:
        system.validity.review(set(unknown) | system.undetermined)
    finally:
        system.load(system.live.x, unknown)


def adopt(system: System) -> None:
    """Take a solution of the whole plant as that of its blocks. Raises a settled Stall if it is one of many."""
    found = list(system.live.x)
    try:
        settle(system, partial(warm_pass, iterations=4))
    except (Stall, TrialError) as failure:
        if isinstance(failure, Stall) and failure.settled:
            raise
        # A long chain of formulas can magnify rounding beyond what Newton's method can mend.
        system.load(found)
