"""Solves one flowsheet again and again, keeping each thread's analyses."""

from __future__ import annotations

import threading
from collections.abc import Mapping
from functools import partial
from itertools import compress
from operator import not_
from typing import Any

import attrs

from thermoloop.collector import collector_paused
from thermoloop.errors import InputError, PlantError, concerning, misfitting
from thermoloop.model.flowsheet import Flowsheet
from thermoloop.model.names import owner_of
from thermoloop.results.result import Result
from thermoloop.solver.control.positions import ControlledCase
from thermoloop.solver.control.regimes import RegimeSearch
from thermoloop.solver.rest.resting_system import RestingSystem
from thermoloop.solver.rest.standstill import standstill, stops
from thermoloop.solver.search import strategy
from thermoloop.solver.start.earlier import last_running, start_from
from thermoloop.solver.structure.size import EXTENSIVE
from thermoloop.solver.system import System
from thermoloop.variables.given.cases import Case, Cases, keep
from thermoloop.variables.given.stride import Stride


@attrs.define
class _Sweep:
    """For `solve_next`: how values may differ from the last ones, their system, and its solution for them."""

    stride: Stride
    system: System
    solution: object


class _PerThread(threading.local):
    def __init__(self) -> None:
        self.systems: dict[object, System] = {}
        #: For the first attempt of the solve under way.
        self.rough_tolerance = 0.0
        self.sweep: _Sweep | None = None


class Engine(Cases):
    def __init__(self, flowsheet: Flowsheet) -> None:
        super().__init__(flowsheet)
        self._kept = _PerThread()

    def system(self, case: Case) -> System:
        layout, given, _, arrays, varying = case
        zeros = [*compress(given, map(not_, given.values()))]
        if varying:
            zeros = [name for name in zeros if name not in varying or name in layout.capacities]
        key = (layout, *given, None, *zeros)
        system = self._kept.systems.get(key)
        if system is None or system.spent:
            stopped = stops(layout, given)
            of_components = [
                name
                for name in zeros
                if name not in varying
                if owner_of(name) in layout.declarations and layout.variable(name).unit not in EXTENSIVE
            ]
            with collector_paused():
                if stopped:
                    system = RestingSystem(standstill(layout, stopped), given, of_components)
                else:
                    system = System(layout, given, of_components)
                keep(self._kept.systems, key, system)
        if arrays:
            system.live.hold_arrays(arrays)
            system.probe.hold_arrays(arrays)
        return system

    def forget_solves(self) -> None:
        """Keep the analyses, but drop what else this thread's solves left, which sways the next one's rounding."""
        for system in self._kept.systems.values():
            system.holder = None
            system.forget_solves()
            system.forget_focus()

    def analyse(self, case: Case) -> System:
        """The system for a case, checked and analysed but not solved. Any actuators stand still in it."""
        if not self.flowsheet.controls:
            return self.analyse_plain(case)
        search = RegimeSearch(self, case)
        search.require_effect()
        return self.analyse_plain(search.plant.at(search.by_hand()))

    def holding(self, result: Result) -> System:
        """The system with a solution of the plant's own values in it. Any actuators stand still where they are."""
        case = self.case({})
        if self.flowsheet.controls:
            plant = ControlledCase(case)
            case = plant.at({name: result[c.actuator] for name, c in plant.controllers.items()} | plant.pinned)
            self.solve_plain(case, result, checked=False)
        return self.system(case)

    def analyse_plain(self, case: Case) -> System:
        try:
            system = self.system(case)
            system.holder = None
            strategy.prepare(system, case.given)
        except PlantError as error:
            raise self._with_slips(error, case) from error.__cause__
        return system

    def solve(self, case: Case, start: Result | None = None, checked: bool = True) -> Result:
        """Unless `checked`, a warm solve skips the checks of validity, as suits an integrator's trial points."""
        if self.flowsheet.controls:
            result = RegimeSearch(self, case).solve(start, checked)
        else:
            result = self.solve_plain(case, start, checked)
        if result.stops and start is not None and standstill(case.layout, tuple(sorted(result.stops))).is_wide:
            result.before_stop = start if start.stops < result.stops else start.before_stop
        return result

    def solve_steady(self, case: Case, start: Result | None) -> Result:
        """As `solve`, for a case just as its values were typed, after which `solve_next` may serve."""
        result = self.solve(self.started(case), start)
        if start is not None and not (self.flowsheet.controls or case.layout.states or result.stops):
            for system in self._kept.systems.values():
                if (x := result.slots_of(system)) is not None:
                    self._kept.sweep = _Sweep(Stride(case), system, x)
        return result

    def solve_next(self, values: Mapping[str, Any], start: Result) -> Result | None:
        """The short way, if `start` is the last solution and only numbers move. None says to take the long way."""
        if (sweep := self._kept.sweep) is None:
            return None
        stride, system = sweep.stride, sweep.system
        if (x := start.slots_of(system)) is None or x is not sweep.solution or system.holder is not x or system.spent:
            return None
        if (numbers := stride.numbers(values)) is None:
            return None
        system.holder = None
        try:
            warnings = strategy.solve_warm(system, numbers, x, True, True)
        except PlantError:
            return None
        if warnings is None:
            return None
        result = self._result(system, stride.case(values, numbers), warnings)
        sweep.solution = system.holder
        return result

    def solve_roughly(self, case: Case, start: Result, tolerance: float) -> Result:
        """For the inner points of an integrator's step. Whatever follows a failed first attempt is exact."""
        self._kept.rough_tolerance = tolerance
        try:
            return self.solve(case, start, checked=False)
        finally:
            self._kept.rough_tolerance = 0.0

    def solve_near(self, case: Case, start: Result | None, checked: bool) -> Result | None:
        """Only if Newton's method gets there from the start, or with none from the first guess."""
        system, _, warnings = self._warm(case, start, checked)
        if start is None:
            warnings = strategy.solve_guessed(system, case.given, checked)
        return None if warnings is None else self._result(system, case, warnings)

    def solve_plain(self, case: Case, start: Result | None, checked: bool) -> Result:
        """For a case whose controls, if any, are decided."""
        try:
            system, x, warnings = self._warm(case, start, checked)
            if warnings is None:
                warnings = strategy.solve_cold(system, case, x, partial(self._own_solution, system, case), checked)
        except PlantError as error:
            raise self._with_slips(error, case) from error.__cause__
        return self._result(system, case, warnings)

    def _warm(
        self, case: Case, start: Result | None, checked: bool
    ) -> tuple[System, list[float] | None, list[str] | None]:
        """The system, the start by its slots, and the warnings of the solution that this leads to, if it does."""
        system = self.system(case)
        held, system.holder = system.holder, None
        if start is None:
            return system, None, None
        if not system.analysed:
            strategy.prepare(system, case.given)
            held = None
        x = start_from(last_running(start, system.stops) if start.before_stop else start, system)
        if tolerance := self._kept.rough_tolerance:
            self._kept.rough_tolerance = 0.0
            if x is not None and strategy.solve_roughly(system, case.given, x, x is held, tolerance):
                return system, x, []
            held = None
        return system, x, None if x is None else strategy.solve_warm(system, case.given, x, x is held, checked)

    def _result(self, system: System, case: Case, warnings: list[str]) -> Result:
        result = Result(self, system, case, warnings)
        system.holder = result.slots_of(system)
        if system.stops:
            result.stops = system.stops
        return result

    def solutions(self, case: Case) -> list[Result]:
        """Each valid solution that a wide search finds, the likeliest first. Under controls, those of one regime."""
        if self.flowsheet.controls:
            return self._controlled_solutions(case)
        return self._plain_solutions(case)

    def _controlled_solutions(self, case: Case) -> list[Result]:
        search = RegimeSearch(self, case)
        first = search.solve(None, checked=True)
        found = self._plain_solutions(search.plant.at(search.like(first)))
        return [result for result in (search.accepted(search.like(first), other) for other in found) if result] or [
            first
        ]

    def _plain_solutions(self, case: Case) -> list[Result]:
        try:
            system = self.system(case)
            system.holder = None
            found = strategy.all_solutions(system, case, partial(self._own_solution, system, case))
        except PlantError as error:
            raise self._with_slips(error, case) from error.__cause__
        results = []
        for solution in found:
            system.load(solution.x)
            results.append(Result(self, system, case, solution.warnings))
        return results

    def _own_solution(self, system: System, case: Case) -> list[float] | None:
        """A plant's own values are usually an easy case, and a good start for an inverse problem."""
        if case.layout.states or self.flowsheet.controls or system.stops or case.given == case.layout.given:
            return None
        try:
            own = self.solve(case._replace(given=case.layout.given, typed={}), checked=False)
        except PlantError:
            return None
        system.holder = None
        return start_from(own, system)

    def _with_slips(self, error: PlantError, case: Case) -> PlantError:
        if slips := self.slips(case.layout, case.typed, case.given):
            doubted = InputError(f"{' '.join(slips[:3])} As given: {error}")
            names = (name for slip in slips for name in getattr(slip, "about", ()))
            return misfitting(concerning(doubted, *names, *error.about), error.misfit)
        return error
