"""The order in which ways to solve are tried: warm, then cold, then by continuation from the start."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial

from thermoloop.collector import collector_paused
from thermoloop.errors import ConvergenceError, InfeasibleError, InputError, PlantError, listed
from thermoloop.solver import diagnosis, rescue
from thermoloop.solver.block import Block, TrialError
from thermoloop.solver.equation import StructureChanged
from thermoloop.solver.newton import Stall, log, newton, resume
from thermoloop.solver.size import EXTENSIVE, suggested_flow
from thermoloop.solver.system import System

#: Scattered starting points tried on a block that stalls; large blocks get a single one.
RESTARTS = 8
#: Further cold solves, from scattered points, when the first finds a solution that is not valid.
OTHER_ROOTS = 6
MAX_ANALYSES = 8
MAX_CONTINUATION_STEPS = 40


def solve(
    system: System, given: Mapping[str, float], start: list[float] | None, loaded: bool, checked: bool
) -> list[str]:
    """Leave a valid solution in the system and return its warnings.

    `start` is an earlier solution by slot, and `loaded` says that the system still holds it.
    """
    if start is not None:
        if not loaded:
            system.load(start)
            system.trend.forget()
        system.trend.predict(system.give(given))
        try:
            _settle(system, _warm)
            return system.validity.review(system.undetermined) if checked else []
        except (PlantError, Stall, TrialError):
            log.debug("the warm start failed; starting cold")
    system.trend.forget()
    try:
        return _solve_cold(system, given)
    except PlantError as error:
        if system.analysed and (idle := _idle_values(system, given)):
            with suppress(PlantError, Stall, TrialError):
                return _from_a_trickle(system, given, idle)
        if start is not None and not isinstance(error, InputError):
            with suppress(PlantError):
                return _continue(system, given, start)
        raise


def solve_from(system: System, given: Mapping[str, float], start: list[float]) -> list[str]:
    """Only the ways that build on an earlier solution."""
    system.load(start)
    system.give(given)
    with suppress(PlantError, Stall, TrialError):
        _settle(system, _warm)
        return system.validity.review(system.undetermined)
    return _continue(system, given, start)


def prepare(system: System, given: Mapping[str, float]) -> None:
    """Check the given values by themselves, and analyse the equations unless that is done."""
    system.give(given)
    _review_part(system, system.unknowns)
    if not system.analysed:
        with collector_paused():
            system.guess_all()
            system.analyse()


def _solve_cold(system: System, given: Mapping[str, float]) -> list[str]:
    for circuit in system.layout.circuits:
        system.layout.fluids[circuit.name].reset()
    prepare(system, given)
    _settle(system, _cold)
    try:
        return system.validity.review(system.undetermined)
    except InfeasibleError:
        for seed in range(1, OTHER_ROOTS + 1) if any(block.tears for block in system.blocks) else ():
            log.debug("that solution is not valid; looking for another")
            with suppress(PlantError):
                _settle(system, partial(_cold, seed=100 + seed))
                return system.validity.review(system.undetermined)
        raise


def _settle(system: System, sweep: Callable[[System], None]) -> None:
    """Solve all blocks, and analyse again whenever an equation turns out to read something new."""
    for _ in range(MAX_ANALYSES):
        try:
            sweep(system)
            culprit = system.unsatisfied()
            if culprit is None:
                return
            if not system.retrace():
                raise ConvergenceError(f"{culprit.name} gives different values at the same point")
        except StructureChanged:
            system.retrace()
        log.debug("an equation took another branch; analysing again")
        system.analysed = False
        system.analyse()
    raise ConvergenceError("the equations keep changing what they read")


def _warm(system: System) -> None:
    for block in system.blocks:
        if block.tears:
            resume(block)
        else:
            block.evaluate()


def _cold(system: System, seed: int = 0) -> None:
    known = set(system.given)
    for block in system.blocks:
        if log.isEnabledFor(logging.DEBUG):
            _announce(system, block)
        try:
            if block.tears:
                _solve_block(system, block, known, seed)
            else:
                block.evaluate()
        except (TrialError, Stall) as failure:
            error = _explain(system, block, known, failure)
            raise error from error.__cause__
        known.update(block.slots)


def _announce(system: System, block: Block) -> None:
    if block.tears:
        log.debug("block of %d, iterating on %s", len(block.slots), listed(system.names[s] for s in block.tears))
    else:
        log.debug("by formula: %s", listed(system.names[slot] for slot in block.slots))


def _solve_block(system: System, block: Block, known: set[int], seed: int) -> None:
    first = _guessed(system, block, known, seed)
    stalls: list[Stall] = []
    for attempt in _attempts(system, block, known, first, thorough=not seed):
        try:
            attempt()
        except Stall as stall:
            log.debug("  stalled")
            stalls.append(stall)
            if len(stalls) == 1 and system.retrace():
                raise StructureChanged from None
        else:
            return
    raise _most_telling(system, block, first, stalls)


def _most_telling(system: System, block: Block, first: list[float], stalls: list[Stall]) -> Stall:
    # The torn form's residuals are comparable between attempts, and are the ones that users can read.
    torn = [stall for stall in stalls if stall.block is block and stall.misses]
    pressures = [index for index, slot in enumerate(block.tears) if system.variables[slot].unit == "Pa"]
    # Flows vanish with the pressure, and their balances with them, which draws a search to a vacuum.
    sane = [s for s in torn if s.exhaustive or all(s.point[i] > 0.02 * first[i] for i in pressures)]
    if telling := [s for s in sane if s.exhaustive or s.settled or s.wall or s.distance[0] < 0.5]:
        return min(telling, key=lambda s: (not s.settled, not s.exhaustive, not s.wall, s.distance))
    # No search came near, so where the one from the best start led says the most.
    return (torn or stalls)[0]


def _guessed(system: System, block: Block, known: set[int], seed: int) -> list[float]:
    estimates = system.guesser.estimate(block.tears, known, seed)
    return [estimates[slot] for slot in block.tears]


def _attempts(
    system: System, block: Block, known: set[int], first: list[float], thorough: bool
) -> Iterator[Callable[[], object]]:
    yield partial(newton, block, first)
    if not thorough:
        return
    large = len(block.tears) > 30
    if len(block.tears) == 1:
        yield partial(rescue.scan, block, first, diagnosis.miss_of_given(system, block.residuals[0]))
    elif not large:
        yield partial(rescue.follow_path, block, first)
    if len(block.slots) > len(block.tears):
        untorn = system.untorn(block)
        yield partial(newton, untorn, _guessed(system, untorn, known, 0))
    for seed in range(1, 2 if large else RESTARTS + 1):
        yield partial(newton, block, _guessed(system, block, known, seed))


def _explain(system: System, block: Block, known: set[int], failure: TrialError | Stall) -> PlantError:
    """A fault in what is already solved comes first, since it may be why this block failed."""
    if isinstance(failure, TrialError):
        if system.retrace():
            raise StructureChanged
        known = known | set(block.slots[: block.equations.index(failure.equation)])
        failure = Stall(block, [], [], failure)
    _review_part(system, [slot for slot in system.unknowns if slot not in known])
    error = diagnosis.stalled(system, failure)
    if failure.misses:
        # That a search strayed to the edge of a fluid's range says nothing about the plant.
        reached = known.union(block.slots)
        try:
            _review_part(system, [slot for slot in system.unknowns if slot not in reached], fluid_ranges=False)
        except PlantError as faults:
            return diagnosis.with_nearest_faults(error, faults)
    return error


def _review_part(system: System, unknown: list[int], fluid_ranges: bool = True) -> None:
    system.live.forget(unknown)
    try:
        system.validity.review(set(unknown) | system.undetermined, fluid_ranges)
    finally:
        system.load(system.live.x, unknown)


def _continue(system: System, given: Mapping[str, float], start: list[float]) -> list[str]:
    """Step the given values from those of the start to the wanted ones."""
    initial = {name: start[system.slot[name]] for name in given}
    done, stride, last = 0.0, 0.25, start
    for _ in range(MAX_CONTINUATION_STEPS):
        share = min(done + stride, 1.0)
        system.load(last)
        system.give(given if share == 1 else {n: v + share * (given[n] - v) for n, v in initial.items()})
        try:
            _settle(system, _warm)
        except (Stall, TrialError):
            stride = (share - done) / 3
            if stride < 1e-3:
                break
            continue
        log.debug("continuation: %.1f %% of the way from the start", 100 * share)
        if share == 1:
            return system.validity.review(system.undetermined)
        done, stride, last = share, 1.5 * stride, list(system.live.x)
    raise ConvergenceError("continuation stalled")


def _idle_values(system: System, given: Mapping[str, float]) -> dict[str, float]:
    """The flows and duties that are given as 0, each with a small value to start from instead."""
    flow = suggested_flow(system.given, system.variables, system.live.x) or 1.0
    variables = {name: system.layout.variable(name) for name, value in given.items() if not value}
    return {name: flow / EXTENSIVE[v.unit] for name, v in variables.items() if v.unit in EXTENSIVE and v.default != 0}


def _from_a_trickle(system: System, given: Mapping[str, float], idle: Mapping[str, float]) -> list[str]:
    """With no flow the balances leave states open, so approach that from a small flow and keep its states."""
    solutions: list[list[float]] = []
    for share in (0.1, 1e-2, 1e-3):
        system.give({**given, **{name: share * size for name, size in idle.items()}})
        _settle(system, _warm if solutions else _cold)
        solutions.append(list(system.live.x))
    # A straight line through the last two; what has shrunk with the trickle then lands on 0.
    limits = [small - (large - small) / 9 for large, small in zip(*solutions[1:], strict=True)]
    system.load(
        [0.0 if abs(limit) < 0.05 * abs(small) else limit for limit, small in zip(limits, solutions[2], strict=True)]
    )
    system.give(given)
    _settle(system, _at_rest)
    return system.validity.review(system.undetermined)


def _at_rest(system: System) -> None:
    for block in system.blocks:
        if not block.tears:
            block.evaluate()
            continue
        untorn = system.untorn(block)
        try:
            newton(untorn, untorn.point())
        except Stall as stall:
            if not stall.settled:
                raise
