"""Solves one flowsheet again and again, keeping each thread's analyses."""

from __future__ import annotations

import threading
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple, TypeVar

from thermoloop.collector import collector_paused
from thermoloop.errors import InputError, PlantError
from thermoloop.model.flowsheet import Flowsheet, is_free, normal_name
from thermoloop.solver import strategy
from thermoloop.solver.initial import initial_states
from thermoloop.solver.layout import Layout, is_setting
from thermoloop.solver.result import Result
from thermoloop.solver.size import EXTENSIVE
from thermoloop.solver.slips import bare_number_slips
from thermoloop.solver.system import System

MAX_KEPT = 32
Kept = TypeVar("Kept")


class Case(NamedTuple):
    """One instant of a plant, ready to solve."""

    layout: Layout
    given: dict[str, float]
    #: The values that differ from the plant's own, as typed.
    typed: Mapping[str, Any]
    #: The states that are arrays.
    arrays: Mapping[str, Any]
    #: Given names whose values will move, so that a 0 must not simplify the equations.
    varying: Collection[str]


class _PerThread(threading.local):
    def __init__(self) -> None:
        self.layouts: dict[str, Layout] = {}
        self.systems: dict[object, System] = {}


class Engine:
    """The flowsheet must not change afterwards."""

    def __init__(self, flowsheet: Flowsheet) -> None:
        self.flowsheet = flowsheet
        self._kept = _PerThread()
        #: For each name as typed, its normal form and whether it is a setting.
        self._names: dict[str, tuple[str, bool]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Engine, (self.flowsheet,)

    def layout(self, settings: Mapping[str, Any]) -> Layout:
        key = repr(settings) if settings else ""
        layouts = self._kept.layouts
        if key not in layouts:
            with collector_paused():
                _keep(layouts, key, Layout(self.flowsheet, settings))
        return layouts[key]

    def resolve(self, values: Mapping[str, Any]) -> tuple[Layout, dict[str, float]]:
        """The layout for these values, and all the numbers that are then given."""
        numbers: dict[str, Any] = {}
        settings: dict[str, Any] = {}
        for typed, value in values.items():
            name, sets = self._names.get(typed) or self._sort_name(typed)
            (settings if sets else numbers)[name] = value
        if settings and any(name.endswith(".fluid") for name in settings):
            # Another fluid may lack a variable that the plant gives, so such a one must be freed with the swap.
            freed = [name for name, value in numbers.items() if is_free(value) and name in self.flowsheet.given]
            settings |= {name: numbers.pop(name) for name in freed if name.partition(".")[0] in self.flowsheet.streams}
        layout = self.layout(settings)
        given = layout.given.copy()
        layout.apply(given, numbers)
        return layout, given

    def _sort_name(self, typed: object) -> tuple[str, bool]:
        if not isinstance(typed, str):
            raise InputError(f"a variable is named by text, such as 'suction.T', not by {typed!r}")
        name = normal_name(typed)
        self._names[typed] = name, is_setting(self.flowsheet, name)
        return self._names[typed]

    def case(self, values: Mapping[str, Any]) -> Case:
        """The plant with these values, and with any states at their initial values."""
        layout, given = self.resolve(values)
        arrays = initial_states(layout, given, values) if layout.states else {}
        return Case(layout, given, values, arrays, layout.states)

    def system(self, case: Case) -> System:
        layout, given, _, arrays, varying = case
        zeros = [name for name, value in given.items() if not value and name not in varying]
        key = (layout, *given, None, *zeros)
        system = self._kept.systems.get(key)
        if system is None or system.spent:
            of_components = [
                name
                for name in zeros
                if name.partition(".")[0] in layout.declarations and layout.variable(name).unit not in EXTENSIVE
            ]
            with collector_paused():
                system = _keep(self._kept.systems, key, System(layout, given, of_components))
        if arrays:
            system.live.hold_arrays(arrays)
            system.probe.hold_arrays(arrays)
        return system

    def analyse(self, case: Case) -> System:
        """The system for a case, checked and analysed but not solved."""
        try:
            system = self.system(case)
            system.holder = None
            strategy.prepare(system, case.given)
        except PlantError as error:
            raise self._with_slips(error, case) from error.__cause__
        return system

    def solve(self, case: Case, start: Result | None = None, checked: bool = True) -> Result:
        """Unless `checked`, a warm solve skips the checks of validity, as suits an integrator's trial points."""
        try:
            system = self.system(case)
            held, system.holder = system.holder, None
            if start is not None and not system.analysed:
                strategy.prepare(system, case.given)
                held = None
            x = None if start is None else start.as_start(system)
            try:
                warnings = strategy.solve(system, case.given, x, loaded=x is held, checked=checked)
            except PlantError as error:
                rescued = None if start or isinstance(error, InputError) else self._from_own_values(system, case)
                if rescued is None:
                    raise
                warnings = rescued
        except PlantError as error:
            raise self._with_slips(error, case) from error.__cause__
        result = Result(self, system, case, warnings)
        system.holder = result.as_start(system)
        return result

    def _from_own_values(self, system: System, case: Case) -> list[str] | None:
        """A plant's own values are usually an easy case, and a good start for an inverse problem."""
        if case.layout.states or not system.analysed or case.given == case.layout.given:
            return None
        try:
            own = self.solve(case._replace(given=case.layout.given, typed={}))
            system.holder = None
            x = own.as_start(system)
            return None if x is None else strategy.solve_from(system, case.given, x)
        except PlantError:
            return None

    def slips(self, layout: Layout, values: Mapping[str, Any], given: Mapping[str, float]) -> list[str]:
        return bare_number_slips(layout, {**self.flowsheet.given, **values}, given)

    def _with_slips(self, error: PlantError, case: Case) -> PlantError:
        if slips := self.slips(case.layout, case.typed, case.given):
            return InputError(f"{' '.join(slips[:3])} As given: {error}")
        return error


def _keep(kept: dict[Any, Kept], key: object, item: Kept) -> Kept:
    if len(kept) >= MAX_KEPT:
        del kept[next(iter(kept))]
    kept[key] = item
    return item
