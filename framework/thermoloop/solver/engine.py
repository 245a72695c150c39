"""Solves one flowsheet again and again, keeping each thread's analyses."""

from __future__ import annotations

import threading
from collections.abc import Mapping
from typing import Any, TypeVar

from thermoloop.errors import InputError, PlantError
from thermoloop.model.flowsheet import Flowsheet, normal_name
from thermoloop.solver import diagnosis, strategy
from thermoloop.solver.layout import Layout, is_setting
from thermoloop.solver.result import Result
from thermoloop.solver.system import System

MAX_KEPT = 32
Kept = TypeVar("Kept")


class _PerThread(threading.local):
    def __init__(self) -> None:
        self.layouts: dict[str, Layout] = {}
        self.systems: dict[object, System] = {}


class Engine:
    """The flowsheet must not change afterwards."""

    def __init__(self, flowsheet: Flowsheet) -> None:
        self.flowsheet = flowsheet
        self._kept = _PerThread()

    def __reduce__(self) -> tuple[Any, ...]:
        return Engine, (self.flowsheet,)

    def layout(self, settings: Mapping[str, Any]) -> Layout:
        key = repr(settings)
        layouts = self._kept.layouts
        return layouts.get(key) or _keep(layouts, key, Layout(self.flowsheet, settings))

    def resolve(self, values: Mapping[str, Any]) -> tuple[Layout, dict[str, float]]:
        """The layout for these values, and all the numbers that are then given."""
        numbers: dict[str, Any] = {}
        settings: dict[str, Any] = {}
        for name, value in values.items():
            if not isinstance(name, str):
                raise InputError(f"a variable is named by text, such as 'suction.T', not by {name!r}")
            name = normal_name(name)
            (settings if is_setting(self.flowsheet, name) else numbers)[name] = value
        layout = self.layout(settings)
        given = layout.given.copy()
        layout.apply(given, numbers)
        return layout, given

    def system(self, layout: Layout, given: Mapping[str, float]) -> System:
        zeros = [name for name, value in given.items() if not value]
        key = (layout, *given, None, *zeros)
        systems = self._kept.systems
        if key not in systems:
            of_components = [name for name in zeros if name.partition(".")[0] in layout.declarations]
            _keep(systems, key, System(layout, given, of_components))
        return systems[key]

    def analyse(self, values: Mapping[str, Any]) -> System:
        """The system for these values, checked and analysed but not solved."""
        layout, given = self.resolve(values)
        try:
            system = self.system(layout, given)
            system.holder = None
            strategy.prepare(system, given)
        except PlantError as error:
            raise self._with_slips(error, layout, values, given) from error.__cause__
        return system

    def slips(self, layout: Layout, values: Mapping[str, Any], given: Mapping[str, float]) -> list[str]:
        return diagnosis.bare_number_slips(layout, {**self.flowsheet.given, **values}, given)

    def solve(self, values: Mapping[str, Any], start: Result | None = None) -> Result:
        layout, given = self.resolve(values)
        try:
            system = self.system(layout, given)
            held, system.holder = system.holder, None
            if start is not None and not system.analysed:
                strategy.prepare(system, given)
            x = None if start is None else start.as_start(system)
            warnings = strategy.solve(system, given, x, loaded=x is held)
        except PlantError as error:
            raise self._with_slips(error, layout, values, given) from error.__cause__
        result = Result(self, system, given, warnings, values)
        system.holder = result.as_start(system)
        return result

    def _with_slips(
        self, error: PlantError, layout: Layout, values: Mapping[str, Any], given: Mapping[str, float]
    ) -> PlantError:
        if slips := self.slips(layout, values, given):
            return InputError(f"{' '.join(slips[:3])} As given: {error}")
        return error


def _keep(kept: dict[Any, Kept], key: object, item: Kept) -> Kept:
    if len(kept) >= MAX_KEPT:
        del kept[next(iter(kept))]
    kept[key] = item
    return item
