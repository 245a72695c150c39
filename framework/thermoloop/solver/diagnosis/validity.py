"""Checks that a solution is physically possible. Nothing is clamped: a fault is an error with its numbers."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from copy import copy
from functools import partial
from operator import itemgetter
from typing import Any, Self

from thermoloop.declarations.declare import THROUGHPUT, Undetermined, Variable
from thermoloop.declarations.stream import checked_state
from thermoloop.errors import InfeasibleError, InputError, PlantError, concerning, located, remark
from thermoloop.model.flow_paths import connected_parts
from thermoloop.model.names import owner_of
from thermoloop.solver.diagnosis.curve_watch import CurveWatch
from thermoloop.solver.diagnosis.near_boiling import GivenTemperature
from thermoloop.units import bar, worded
from thermoloop.variables.attribution import blame
from thermoloop.variables.binding import Live, Probe, is_undetermined
from thermoloop.variables.layout import H, Layout, P, PressureStep
from thermoloop.variables.typical import typical

MAX_FAULTS = 3
# A value this far outside its bounds, relative to the largest in its unit, is rounding and not a fault.
ROUNDING = 1e-8
# Given values rounded to six digits can take a pressure drop of 0 this far past its bound, relative to the pressure,
# and an efficiency of 1 likewise.
SIX_DIGITS = 2e-5
NO_FLOW = 1e-8
LEAST_FLOW = 1e-11


class Validity:
    def __init__(
        self,
        layout: Layout,
        live: Live,
        names: Sequence[str],
        variables: Sequence[Variable],
        given: Collection[int],
    ) -> None:
        self._layout, self._live, self._names, self._variables = layout, live, names, variables
        root, first = live.root, layout.first_slot
        # One stream speaks for all that are in the same state by identity.
        by_state = {
            tuple(root[first[name] + P : first[name] + H + 1 + len(stream.fluid.composition)]): stream
            for name, stream in reversed(live.streams.items())
        }
        self._streams = list(by_state.values())[::-1]
        self._steps = [(root[first[s.low] + P], root[first[s.high] + P], s) for s in layout.pressure_steps()]
        part_of = connected_parts(layout.flowsheet)
        #: For each slot, the connected part of the plant that it is in. Rounding is judged within a part.
        self._part = [part_of.get(owner_of(name), -1) for name in names]
        flows: dict[int, set[int]] = {}
        for name in live.streams:
            flows.setdefault(self._part[first[name]], set()).add(root[first[name]])
        self._flows = [(sorted(slots), itemgetter(*slots)) for slots in flows.values() if len(slots) > 1]
        self._given = given
        #: Set once the equations are ordered.
        self.temperatures: Sequence[GivenTemperature] = ()
        self._curves = CurveWatch(live) if layout.scope.curves else None
        self._checks = [
            (name, method, getattr(live.components[name], method))
            for name, declared in layout.declarations.items()
            for method in declared.checks
        ]
        limits: dict[tuple[int, float, float], int] = {}
        for own_slot, variable in enumerate(variables):
            low, high = 1e-300 if variable.positive else variable.bounds[0], variable.bounds[1]
            if root[own_slot] not in given and (low is not None or high is not None):
                span = -math.inf if low is None else low, math.inf if high is None else high
                limits.setdefault((root[own_slot], *span), own_slot)
        self._limits = [(*limit, own_slot) for limit, own_slot in limits.items()]

    def narrowed(
        self, moved: set[int], kept: Collection[str], probe: Probe, reads: Callable[[Callable[[], object]], set[int]]
    ) -> Self:
        """Without the checks that find nothing in the live values, and will not while only these slots move.

        Those of the `kept` components stay. `reads` tells what a function on the probe's objects reads.
        """
        x = self._live.x

        def may_speak(check: Callable[[], Any]) -> bool:
            said = ["it raised"]

            def listen() -> None:
                try:
                    said[:] = check() or ()
                except Undetermined:
                    said.clear()

            return not moved.isdisjoint(reads(listen)) or bool(said)

        narrow = copy(self)
        narrow._steps = [
            step for step in self._steps if step[0] in moved or step[1] in moved or x[step[0]] > x[step[1]]
        ]
        narrow._checks = [
            (owner, method, check)
            for owner, method, check in self._checks
            if owner in kept or may_speak(getattr(probe.components[owner], method))
        ]
        narrow._streams = [s for s in self._streams if may_speak(partial(checked_state, probe.streams[s.name]))]
        narrow._limits = [
            limit for limit in self._limits if limit[0] in moved or not limit[1] <= x[limit[0]] <= limit[2]
        ]
        return narrow

    def review(self, unknown: Collection[int]) -> list[str]:
        """Raise the faults of the live values, or return the warnings. The live objects lack `unknown`."""
        warnings: list[str] = []
        faults: list[PlantError] = []
        x = self._live.x
        if self._flows:
            self._round_flows(unknown)
        for low, high, step in self._steps:
            if (
                x[low] > x[high] * (1 + 1e-9)
                and low not in unknown
                and high not in unknown
                and not self._is_stopped(step)
            ):
                verb, inlet, outlet = ("lower", low, high) if step.outlet == step.high else ("raise", high, low)
                fault = InfeasibleError(
                    f"it would have to {verb} the pressure, from {bar(x[inlet])} to {bar(x[outlet])}"
                )
                faults.append(located(fault, step.component))
        for owner, method, check in self._checks:
            try:
                if said := check():
                    for warning in [said] if isinstance(said, str) else said:
                        warnings.append(remark(owner, warning))
            except Exception as error:
                if not is_undetermined(error):
                    faults.append(blame(self._layout, owner, f"check '{method}'", error))
        for stream in self._streams:
            try:
                if warning := checked_state(stream):
                    warnings.append(remark(stream.name, warning))
            except PlantError as error:
                faults.append(located(error, stream.name))
            except AttributeError as error:
                if not is_undetermined(error):
                    raise
        for temperature in self.temperatures:
            if warning := temperature.warning(unknown):
                warnings.append(warning)
        for slot, least, most, _ in self._limits:
            if not least <= x[slot] <= most:
                faults += self._bound_faults(unknown)
                break
        if faults:
            raise _combined(faults)
        return warnings + self._curves.warnings() if self._curves else warnings

    def _is_stopped(self, step: PressureStep) -> bool:
        """In a circuit whose machine is stopped, each side rests at its own pressure, whichever is higher."""
        x, root, flow = self._live.x, self._live.root, self._layout.first_slot[step.outlet]
        machines = (slot for slot, variable in enumerate(self._variables) if variable.role == THROUGHPUT)
        return not x[root[flow]] and any(not x[root[s]] and self._part[s] == self._part[flow] for s in machines)

    def _round_flows(self, unknown: Collection[int]) -> None:
        """A flow that is only the rounding error of a mass balance is no flow."""
        x = self._live.x
        for slots, read in self._flows:
            if min(flows := read(x)) > NO_FLOW * max(flows) + LEAST_FLOW:
                continue
            sizes = [abs(x[slot]) for slot in slots if slot not in unknown]
            if sizes and min(sizes) < (noise := max(NO_FLOW * max(sizes), LEAST_FLOW)):
                for slot in slots:
                    if -noise < x[slot] < noise and slot not in self._given and slot not in unknown:
                        self._live.put(slot, 0.0)

    def _bound_faults(self, unknown: Collection[int]) -> Iterator[PlantError]:
        x, largest = self._live.x, dict[tuple[int, str], float]()
        for slot, variable in enumerate(self._variables):
            if slot not in unknown:
                key = self._part[slot], variable.unit
                largest[key] = max(largest.get(key, 0.0), abs(x[slot]))
        for slot, low, high, own_slot in [limit for limit in self._limits if not limit[1] <= x[limit[0]] <= limit[2]]:
            name, variable, value = self._names[own_slot], self._variables[own_slot], x[slot]
            if slot in unknown:
                continue
            margin = ROUNDING * max(
                largest.get((self._part[own_slot], variable.unit), 0.0), 0.01 * abs(typical(variable))
            )
            if not (must_be := variable.violation(value, max(margin, self._rounded_input(own_slot, unknown)))):
                self._live.put(slot, min(max(value, low), high))
            elif name.endswith(".m") and name[:-2] in self._live.streams:
                yield located(InfeasibleError(f"the flow would be negative ({value:.4g} kg/s)"), name[:-2])
            else:
                fault = InfeasibleError(f"{name} would be {worded(value, variable.unit)}, but must be {must_be}")
                yield concerning(fault, name)

    def _rounded_input(self, own_slot: int, unknown: Collection[int]) -> float:
        """How far rounded input may take a component's variable past a bound. It is 0 for those in the balances."""
        owner, unit, layout = owner_of(self._names[own_slot]), self._variables[own_slot].unit, self._layout
        if owner not in layout.declarations or unit not in ("1", "delta_Pa"):
            return 0.0
        if unit == "1":
            return SIX_DIGITS
        streams = (s for port in layout.declarations[owner].ports for s in layout.flowsheet.streams_at(owner, port))
        slots = {self._live.root[layout.first_slot[stream] + P] for stream in streams}
        return SIX_DIGITS * min((abs(self._live.x[slot]) for slot in slots if slot not in unknown), default=0.0)


def _combined(faults: Sequence[PlantError]) -> PlantError:
    """Bad input explains the rest; so does a physical fault a plugin's crash."""
    for sort in (InputError, InfeasibleError):
        if messages := list(dict.fromkeys(str(fault) for fault in faults if isinstance(fault, sort))):
            more = f" (and {len(messages) - MAX_FAULTS} more)" if len(messages) > MAX_FAULTS else ""
            names = (name for fault in faults if isinstance(fault, sort) for name in fault.about)
            return concerning(sort("; ".join(messages[:MAX_FAULTS]) + more), *names)
    return faults[0]
